"""What a page had seen when it sent a form, and keeping what was typed when that proves out of date."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, cast

from django import forms
from django.http import HttpRequest, HttpResponseBase, QueryDict

from confirm_app.errors import Overtaken, Refused
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import View

KEPT_REASON = "kept_reason"


def seen_in(request: HttpRequest) -> int | None:
    """See `queries.news`. Pages always send it; a script need not."""
    text = request.POST.get("seen", "")
    if text and not is_whole_number(text):
        raise Refused("The page sent an invalid value for 'seen'. Load the page again.", "seen")
    return int(text) if text else None


class SeenForm(forms.Form):
    """A form that is filled in with stored values. It also sends back what they were."""

    seen = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0, max_value=2**53)

    def __init__(self, data: QueryDict | None = None, **options: Any) -> None:
        super().__init__(None if data is None else data.copy(), **options)
        for name in self.initial.keys() - {"seen"}:
            self.fields[name].show_hidden_initial = True

    def catch_up(self, error: Exception, stored: Callable[[], Mapping[str, Any]]) -> None:
        """After news: a field that was not edited takes its stored value, so that saving again undoes nothing."""
        if not isinstance(error, Overtaken):
            return
        data, edited = cast(QueryDict, self.data), self.changed_data
        for name, value in stored().items():
            data[self.add_initial_prefix(name)] = str(value)
            if name not in edited:
                data[name] = str(value)
        data["seen"] = str(error.seen)


def keeps_reason(view: View) -> View:
    """For a form whose refusal leads back to its page. There, `{% kept_reason %}` gives the reason that was typed."""

    @wraps(view)
    def keeping(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            return view(request, *args, **kwargs)
        except Refused:
            request.session[KEPT_REASON] = [request.path, request.POST.get("why") or request.POST.get("reason", "")]
            raise

    return cast(View, keeping)
