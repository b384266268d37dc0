"""Who may open a view, and how a refusal reaches them.

Every view wears `@allow(permission)`, `@signed_in` or `@public`, which leave a `Rule` in its `access` attribute.
They also make a repeated post harmless: see `web.once`.

A view may simply let `Refused` and `InputError` escape. A script gets `{"error", "field", "kind", "faults"}` with
the status of `status_of`; a posted form returns to its page with a message; anything else gets an error page. To keep
what was typed, catch `REFUSALS` instead, call `show_refusal`, and draw the form again.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar, cast

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotAllowed, JsonResponse
from django.shortcuts import redirect, render
from django.utils.cache import add_never_cache_headers
from django.utils.http import url_has_allowed_host_and_scheme

from confirm_app.engine.errors import InputError
from confirm_app.errors import Conflict, Forbidden, Overtaken, Refused, Stale
from confirm_app.models import Role, User
from confirm_app.permissions import Permission, may
from confirm_app.storage.disk import DiskFull, StoreUnavailable
from confirm_app.web.once import answer_once, note_refusal

View = TypeVar("View", bound=Callable[..., HttpResponseBase])
REFUSALS = (Refused, InputError)


@dataclass(frozen=True)
class Rule:
    methods: tuple[str, ...]
    permission: Permission | None = None
    needs_login: bool = True


def allow(permission: Permission, methods: Sequence[str] = ("GET",)) -> Callable[[View], View]:
    return lambda view: _guarded(view, Rule(tuple(methods), permission))


def signed_in(view: Any = None, *, methods: Sequence[str] = ("GET",)) -> Any:
    """For every person who is logged in: `@signed_in`, or `@signed_in(methods=("POST",))`."""
    rule = Rule(tuple(methods))
    return _guarded(view, rule) if view else lambda view: _guarded(view, rule)


def public(view: Any = None, *, methods: Sequence[str] = ("GET",)) -> Any:
    """For anybody: `@public`, or `@public(methods=("GET", "POST"))`."""
    rule = Rule(tuple(methods), needs_login=False)
    return _guarded(view, rule) if view else lambda view: _guarded(view, rule)


def actor_of(request: HttpRequest) -> User:
    return cast(User, request.user)


def wants_json(request: HttpRequest) -> bool:
    return (
        request.content_type == "application/json"
        or request.headers.get("Accept", "").startswith("application/json")
        or request.headers.get("Sec-Fetch-Dest") == "empty"  # what browsers send with fetch and XMLHttpRequest
    )


def status_of(error: Refused | InputError) -> int:
    statuses = {Forbidden: 403, Conflict: 409, DiskFull: 507, StoreUnavailable: 503}
    return next((status for kind, status in statuses.items() if isinstance(error, kind)), 400)


def show_refusal(request: HttpRequest, error: Refused | InputError, form: BaseForm | None = None) -> None:
    """Puts the refusal at its field of a bound form, or with no form at the top of the next page."""
    note_refusal(request)
    if form is None:
        messages.error(request, str(error))
    else:
        field = getattr(error, "field", "")
        form.add_error(field if field in form.fields else None, str(error))


def local_address(request: HttpRequest, address: str | None) -> str:
    """The address if it leads to this site, else an empty string."""
    return address if address and url_has_allowed_host_and_scheme(address, {request.get_host()}) else ""


def _guarded(view: View, rule: Rule) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        def answer() -> HttpResponseBase:
            try:
                return view(request, *args, **kwargs)
            except REFUSALS as error:
                return _answer_refusal(request, error)

        response = _turn_away(request, rule)
        if response is None:
            posted = request.method == "POST"
            response = answer_once(request, answer, has_page="GET" in rule.methods) if posted else answer()
        if not response.has_header("Cache-Control"):
            add_never_cache_headers(response)  # or Back would show results after a logout
        return response

    # Django's LoginRequiredMiddleware still closes any view that has no rule.
    vars(guarded).update(access=rule, login_required=False)
    return cast(View, guarded)


def _turn_away(request: HttpRequest, rule: Rule) -> HttpResponseBase | None:
    if rule.needs_login:
        if not request.user.is_authenticated:
            return _ask_for_login(request)
        if actor_of(request).role == Role.LIMS:
            return _refusal_response(request, Forbidden("A LIMS account works only through the API."))
        if rule.permission and not may(actor_of(request), rule.permission):
            return _refusal_response(request, Forbidden(f"Your role does not allow you to {rule.permission}."))
    if ("GET" if request.method == "HEAD" else request.method) not in rule.methods:
        return HttpResponseNotAllowed(rule.methods)
    return None


def _ask_for_login(request: HttpRequest) -> HttpResponse:
    if wants_json(request):
        return JsonResponse({"error": "You are logged out. Log in again.", "kind": "logged_out"}, status=401)
    if request.method == "POST":  # its address may not answer GET, so come back to the page that held the form
        return redirect_to_login(local_address(request, request.headers.get("Referer")) or "/")
    return redirect_to_login(request.get_full_path())


def _answer_refusal(request: HttpRequest, error: Refused | InputError) -> HttpResponse:
    page = local_address(request, request.headers.get("Referer"))
    if request.method == "POST" and page and not wants_json(request):
        show_refusal(request, error)
        return redirect(page)
    return _refusal_response(request, error)


def _refusal_response(request: HttpRequest, error: Refused | InputError) -> HttpResponse:
    status = status_of(error)
    if not wants_json(request):
        template = "403.html" if status == 403 else "components/refused.html"
        return render(request, template, {"exception": str(error)}, status=status)
    kinds = {Stale: "stale", Conflict: "conflict", Forbidden: "forbidden", InputError: "input", Refused: "refused"}
    body = {
        "error": str(error),
        "field": getattr(error, "field", ""),
        "kind": next(kind for refusal, kind in kinds.items() if isinstance(error, refusal)),
        "faults": [fault._asdict() for fault in getattr(error, "faults", ())],
    }
    if isinstance(error, Overtaken):
        body["seen"] = error.seen
    return JsonResponse(body, status=status)
