"""The administrator's pages for users."""

from typing import Any, NamedTuple

from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django_otp.plugins.otp_totp.models import TOTPDevice

from confirm_app.actions import accounts, logins
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent, Role, User
from confirm_app.permissions import Permission
from confirm_app.queries.news import seen_of, with_seen
from confirm_app.views.accounts.forms import ChangeUserForm, NewUserForm, posted
from confirm_app.views.seen import keeps_reason, seen_in
from confirm_app.web.access import actor_of, allow, show_refusal


class Step(NamedTuple):
    """Something to do to an account, after giving a reason."""

    route: str
    label: str
    effect: str


_NEW_LINK = Step(
    "user_reset_password",
    "New password link",
    "Their password and earlier links stop working, and they are logged out.",
)
_NO_CODE = Step("user_reset_second_factor", "Remove second factor", "They can then log in with the password alone.")
_DEACTIVATE = Step(
    "user_deactivate",
    "Deactivate",
    "Their password and tokens stop working, and they are logged out. Their records are kept.",
)
_REACTIVATE = Step("user_reactivate", "Reactivate", "They will need a new password link, or a new token.")
_LINK_STANDS = "This does not cancel their one-time link. If it went to the wrong address, use New password link."


@allow(Permission.ADMINISTER, methods=("GET", "POST"))
def user_list(request: HttpRequest) -> HttpResponse:
    form = NewUserForm(posted(request))
    if form.is_valid():
        try:
            user = accounts.create_user(actor=actor_of(request), **form.cleaned_data)
            messages.success(request, f"The account {user.username} is created.")
            if user.role != Role.LIMS:
                _show_link_once(request, user)
            return redirect("user_detail", user.pk)
        except Refused as error:
            show_refusal(request, error, form)
    users = User.objects.annotate(with_second_factor=Exists(TOTPDevice.objects.filter(user=OuterRef("pk"))))
    context = {"form": form, "accounts": users.order_by("-is_active", "username"), "locked": logins.locked_names()}
    return render(request, "accounts/user_list.html", context)


@allow(Permission.ADMINISTER, methods=("GET", "POST"))
def user_detail(request: HttpRequest, user_id: int) -> HttpResponse:
    user = _user_or_404(user_id)
    form = ChangeUserForm(posted(request), initial=_particulars(user))
    if form.is_valid():
        try:
            accounts.change_user(actor=actor_of(request), user=user, **form.cleaned_data)
            messages.success(request, "Saved.")
            if "email" in form.changed_data and _awaits_password(user):
                messages.info(request, _LINK_STANDS)
            return redirect("user_detail", user.pk)
        except Refused as error:
            show_refusal(request, error, form)
            form.catch_up(error, lambda: _particulars(_user_or_404(user_id)))
    context = {
        "account": user,
        "form": form,
        "link": _link_to_show(request, user),
        "locked": logins.locked_names() & {user.username},
        "steps": _steps(user) if user != actor_of(request) else [],
        "events": AuditEvent.objects.filter(subject=f"user:{user.pk}").reverse()[:15],
    }
    return render(request, "accounts/user_detail.html", context)


@allow(Permission.ADMINISTER, methods=("POST",))
@keeps_reason
def set_active(request: HttpRequest, user_id: int, active: bool) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    accounts.set_active(user=user, active=active, **_step_arguments(request))
    return _done(request, user, f"{user.username} is {'active again' if active else 'deactivated'}.")


@allow(Permission.ADMINISTER, methods=("POST",))
def unlock(request: HttpRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    accounts.unlock(actor=actor_of(request), user=user)
    return _done(request, user, f"{user.username} is unlocked.")


@allow(Permission.ADMINISTER, methods=("POST",))
@keeps_reason
def reset_password(request: HttpRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    accounts.reset_password(user=user, **_step_arguments(request))
    _show_link_once(request, user)
    return redirect("user_detail", user.pk)


@allow(Permission.ADMINISTER, methods=("POST",))
@keeps_reason
def reset_second_factor(request: HttpRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    accounts.reset_second_factor(user=user, **_step_arguments(request))
    return _done(request, user, f"The second factor of {user.username} is removed.")


def _user_or_404(user_id: int) -> User:
    return get_object_or_404(with_seen(User.objects.all()), pk=user_id)


def _particulars(user: User) -> dict[str, object]:
    return {"full_name": user.full_name, "email": user.email, "role": user.role, "seen": seen_of(user)}


def _step_arguments(request: HttpRequest) -> dict[str, Any]:
    return {"actor": actor_of(request), "why": request.POST.get("why", ""), "seen": seen_in(request)}


def _steps(user: User) -> list[Step]:
    if not user.is_active:
        return [_REACTIVATE]
    if user.role == Role.LIMS:
        return [_DEACTIVATE]
    return [_NEW_LINK, _NO_CODE, _DEACTIVATE] if user.has_second_factor else [_NEW_LINK, _DEACTIVATE]


def _awaits_password(user: User) -> bool:
    return user.is_active and user.role != Role.LIMS and not user.has_usable_password()


def _show_link_once(request: HttpRequest, user: User) -> None:
    """Only a mark, since a session is stored unencrypted."""
    request.session[f"password_link:{user.pk}"] = True


def _link_to_show(request: HttpRequest, user: User) -> str:
    marked = request.session.pop(f"password_link:{user.pk}", False)
    return request.build_absolute_uri(accounts.password_link(user)) if marked and _awaits_password(user) else ""


def _done(request: HttpRequest, user: User, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("user_detail", user.pk)
