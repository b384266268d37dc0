"""What the pages of a sample share."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app import audit
from confirm_app.errors import Refused
from confirm_app.models import Sample
from confirm_app.queries.samples import WholeSample, whole_sample
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import REFUSALS, show_refusal, status_of

Choice = TypeVar("Choice")


def row_or_404(pk: int) -> Sample:
    return get_object_or_404(Sample, pk=pk)


def sample_context(row: Sample) -> dict[str, Any]:
    """`seen` is read first, so that it is never newer than the sample."""
    seen = audit.head().sequence
    return {"seen": seen, "sample": whole_sample(row)}


def form_page(
    request: HttpRequest,
    row: Sample,
    template: str,
    act: Callable[[], str],
    context: Callable[[WholeSample], Mapping[str, Any]],
) -> HttpResponse:
    """`act` carries a post out and says what it did. A refused form is drawn from the sample as it now is."""
    status = 200
    if request.method == "POST":
        try:
            messages.success(request, act())
        except REFUSALS as error:
            show_refusal(request, error)
            status = status_of(error)
        else:
            return redirect("sample_detail", row.pk)
    shared = sample_context(row)
    return render(request, template, {**shared, **context(shared["sample"])}, status=status)


def chosen(value: str | None, choices: Mapping[int, Choice], refusal: str) -> Choice:
    """The record whose id was sent."""
    for pk, choice in choices.items():
        if str(pk) == value:
            return choice
    raise Refused(refusal)


def sent_sample(request: HttpRequest) -> Sample:
    value = request.POST.get("other", "")
    if other := Sample.objects.filter(pk=value).first() if is_whole_number(value) else None:
        return other
    raise Refused("Choose the other sample.", "other")
