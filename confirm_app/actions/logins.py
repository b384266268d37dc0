"""Proving who one is: logging in, and again for a signature. django-axes counts failures; django-otp checks codes.

Call these outside a transaction: a failure is recorded and then raised, and a rollback would lose the record.
"""

from typing import NoReturn

from axes.handlers.proxy import AxesProxyHandler
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib import auth
from django.contrib.auth.signals import user_login_failed
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django_otp.plugins.otp_totp.models import TOTPDevice

from confirm_app import audit
from confirm_app.actions.notifications import notify
from confirm_app.errors import Conflict, Forbidden, Refused
from confirm_app.models import Role, User

_LOGIN, _CONFIRMATION = "login.failed", "login.confirmation_failed"
_WRONG_CODE = "The code is wrong or has been used. Wait for the next one."


def check_password(*, username: str, password: str, request: HttpRequest) -> User:
    """The first step of a login. The answer does not tell whether the account exists."""
    user = User.objects.filter(username__iexact=User.normalize_username(username)).first()
    name = user.username if user else username.lower()[:150]
    if is_locked(name):
        _fail(_LOGIN, user, "the account is locked", _locked_message(), request)
    if user is None or not _password_fits(user, password):
        if user is None:
            auth.authenticate(_attempt(), username=name, password=password)  # takes as long, and counts alike
        cause = "wrong password" if user is None or user.is_active else "the account is deactivated"
        _fail(_LOGIN, user, cause, "The user name or password is wrong.", request, counted_name=name)
    if user.role == Role.LIMS:
        _fail(_LOGIN, user, "a LIMS account", "A LIMS account works only through the API, with a token.", request)
    return user


def log_in(*, user: User, request: HttpRequest, code: str = "") -> None:
    """The second step, for a user whose password was right."""
    if is_locked(user.username):
        _fail(_LOGIN, user, "the account is locked", _locked_message(), request)
    _check_code(_LOGIN, user, code, request)
    forget_failures(user)
    request.session.clear_expired()
    # The event comes first, so that there is no session without one.
    audit.record(user, "login.succeeded", "Logged in", subject=f"user:{user.pk}", after=_origin(request))
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")


def log_out(*, actor: User, request: HttpRequest) -> None:
    auth.logout(request)
    audit.record(actor, "login.ended", "Logged out", subject=f"user:{actor.pk}")


def reauthenticate(*, actor: User, password: str, code: str = "", request: HttpRequest | None = None) -> None:
    """Raises Forbidden unless the password is right, and the code too where the actor has a second factor."""
    if actor.api_token is not None or actor.role == Role.LIMS:
        raise Forbidden("Only a person who is logged in to the site can sign.")
    if is_locked(actor.username):
        _fail(_CONFIRMATION, actor, "the account is locked", _locked_message(), request)
    if not _password_fits(actor, password):
        message = "The password is wrong."
        _fail(_CONFIRMATION, actor, "wrong password", message, request, "password", counted_name=actor.username)
    _check_code(_CONFIRMATION, actor, code, request)
    forget_failures(actor)


def is_locked(username: str) -> bool:
    return bool(AxesProxyHandler.is_locked(_attempt(), {"username": username}))


def locked_names() -> set[str]:
    counted = AccessAttempt.objects.filter(username__in=User.objects.values("username"))
    return {name for name in counted.values_list("username", flat=True) if name and is_locked(name)}


def forget_failures(user: User) -> None:
    AxesProxyHandler.reset_attempts(username=user.username)


def devices_of(user: User) -> QuerySet[TOTPDevice]:
    return TOTPDevice.objects.filter(user=user)


def add_second_factor(*, actor: User, key: str, password: str, code: str) -> None:
    """Starts asking for codes, once one code has shown that the user's app holds the key."""
    if actor.has_second_factor:
        raise Conflict("You already have a second factor.")
    reauthenticate(actor=actor, password=password)
    with transaction.atomic():
        if not TOTPDevice.objects.create(user=actor, name="authenticator", key=key).verify_token(_digits(code)):
            raise Refused("The code is not correct. Check the clock of the device that shows it.", "code")
        audit.record(actor, "user.second_factor_added", "Set up a second factor", subject=f"user:{actor.pk}")


def remove_second_factor(*, actor: User, password: str, code: str) -> None:
    if not actor.has_second_factor:
        raise Conflict("You have no second factor.")
    reauthenticate(actor=actor, password=password, code=code)
    with transaction.atomic():
        audit.delete_sealed(devices_of(actor))
        audit.record(actor, "user.second_factor_removed", "Removed their second factor", subject=f"user:{actor.pk}")


def _attempt() -> HttpRequest:
    """An empty request for django-axes, which would otherwise store the posted form and replace our response."""
    return HttpRequest()


def _password_fits(user: User, password: str) -> bool:
    return auth.authenticate(_attempt(), username=user.username, password=password) is not None


def _digits(code: str) -> str:
    return "".join(code.split())


def _check_code(action: str, user: User, code: str, request: HttpRequest | None) -> None:
    with transaction.atomic():  # the row lock lets a code serve only once
        device = devices_of(user).select_for_update().first()
        if device is None or device.verify_token(_digits(code)):
            return
    user_login_failed.send(__name__, credentials={"username": user.username}, request=_attempt())
    cause, message = ("wrong code", _WRONG_CODE) if code else ("no code", "Enter the code from your authenticator app.")
    _fail(action, user, cause, message, request, "code", counted_name=user.username)


def _fail(
    action: str,
    user: User | None,
    cause: str,
    message: str,
    request: HttpRequest | None,
    field: str = "",
    counted_name: str = "",
) -> NoReturn:
    """Records the failure, and the lockout if counting it against `counted_name` has brought one on."""
    subject = f"user:{user.pk}" if user else ""
    if user is None:  # what was typed is not kept, since it is often a password in the wrong box
        summary = "Failed login with an unknown user name"
    else:
        summary = f"Failed {'login' if action == _LOGIN else 'confirmation of identity'} as {user.username}: {cause}"
    audit.record(user if action == _CONFIRMATION else None, action, summary, subject=subject, after=_origin(request))
    if counted_name and is_locked(counted_name):
        message, field = _locked_message(), ""
        if user is not None:
            _report_lockout(user)
    raise Forbidden(message, field)


@transaction.atomic
def _report_lockout(user: User) -> None:
    summary = f"The account {user.username} was locked after {settings.AXES_FAILURE_LIMIT} failed attempts"
    audit.record(None, "login.locked", summary, subject=f"user:{user.pk}")
    notify(User.objects.filter(role=Role.ADMIN), summary + ".", reverse("user_detail", args=[user.pk]))


def _locked_message() -> str:
    minutes = settings.AXES_COOLOFF_TIME.total_seconds() / 60
    return f"Too many failed attempts. Wait {minutes:.0f} minutes, or ask an administrator to unlock the account."


def _origin(request: HttpRequest | None) -> dict[str, str] | None:
    if request is None:
        return None
    # Behind the proxy, the last address in the header is the one that the proxy itself saw.
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")[-1].strip() if settings.BEHIND_TLS else ""
    return {"address": forwarded[:45] or request.META.get("REMOTE_ADDR", "")}
