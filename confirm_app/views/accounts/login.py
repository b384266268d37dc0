"""Logging in and out, and the one-time links."""

import time

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters

from confirm_app.actions import accounts, logins
from confirm_app.actions.notifications import unread
from confirm_app.errors import Refused
from confirm_app.models import User
from confirm_app.views.accounts.forms import CodeForm, FirstAdminForm, LoginForm, NewPasswordForm, posted
from confirm_app.web.access import actor_of, local_address, public, show_refusal, signed_in, wants_json
from confirm_app.web.once import run_again_if_repeated

_AWAITING_CODE = "awaiting_code"
_CODE_WAIT_S = 300


@public(methods=("GET", "POST"))
@sensitive_post_parameters()
def login(request: HttpRequest) -> HttpResponse:
    form = LoginForm(posted(request))
    destination = local_address(request, request.GET.get("next"))
    destination = destination if "/" in destination else "/"  # `redirect` would take a bare word for a route's name
    if form.is_valid():
        try:
            user = logins.check_password(request=request, **form.cleaned_data)
            run_again_if_repeated(request)
            if user.has_second_factor:
                request.session[_AWAITING_CODE] = [user.pk, user.get_session_auth_hash(), time.time(), destination]
                return redirect("login_code")
            logins.log_in(user=user, request=request)
            return redirect(destination)
        except Refused as error:
            show_refusal(request, error, form)
    context = {"form": form, "no_users": not User.objects.exists()}
    return render(request, "accounts/login.html", context)


@public(methods=("GET", "POST"))
@sensitive_post_parameters()
def login_code(request: HttpRequest) -> HttpResponse:
    user_id, password_hash, since, destination = request.session.get(_AWAITING_CODE, [None, "", 0, ""])
    user = User.objects.filter(pk=user_id, is_active=True).first()
    if user is None or user.get_session_auth_hash() != password_hash or abs(time.time() - since) > _CODE_WAIT_S:
        return redirect("login")
    form = CodeForm(posted(request))
    if form.is_valid():
        try:
            logins.log_in(user=user, request=request, code=form.cleaned_data["code"])
            request.session.pop(_AWAITING_CODE, None)
            return redirect(destination)
        except Refused as error:
            show_refusal(request, error, form)
    return render(request, "accounts/login_code.html", {"form": form})


@signed_in(methods=("POST",))
def logout(request: HttpRequest) -> HttpResponse:
    logins.log_out(actor=actor_of(request), request=request)
    messages.info(request, "You are logged out.")
    return redirect("login")


@signed_in
def session(request: HttpRequest) -> HttpResponse:
    """Open pages ask this whether they are still logged in, and so report typing as activity."""
    actor = actor_of(request)
    return JsonResponse({"user": actor.pk, "unread": unread(actor).count()})


@public(methods=("GET", "POST"))
@sensitive_post_parameters()
def first_admin(request: HttpRequest, key: str) -> HttpResponse:
    if not accounts.opens_first_admin(key):
        return _spent_link(request)
    form = FirstAdminForm(posted(request))
    if form.is_valid():
        values = {name: form.cleaned_data[name] for name in ("username", "full_name", "email")}
        try:
            user = accounts.create_first_admin(key=key, password=form.cleaned_data["new_password"], **values)
            logins.log_in(user=user, request=request)
            messages.success(
                request, "You are the administrator. Now add an analyst, who can upload and review batches."
            )
            return redirect("user_list")
        except Refused as error:
            show_refusal(request, error, form)
    return render(request, "accounts/first_admin.html", {"form": form})


@public(methods=("GET", "POST"))
@sensitive_post_parameters()
def set_password(request: HttpRequest, user_id: int, key: str) -> HttpResponse:
    user = accounts.user_of_link(user_id, key)
    if user is None:
        return _spent_link(request)
    form = NewPasswordForm(posted(request))
    if form.is_valid():
        try:
            accounts.set_password(user_id=user_id, key=key, password=form.cleaned_data["new_password"])
            messages.success(request, f"Your password is set. Log in as {user.username}.")
            return redirect(settings.LOGIN_URL)
        except Refused as error:
            show_refusal(request, error, form)
    return render(request, "accounts/set_password.html", {"form": form, "account": user})


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Django's answer to a failed CSRF check, in words for people."""
    message = "The page is out of date, or the browser refuses cookies. Go back, reload it and try again."
    if wants_json(request):
        return JsonResponse({"error": message, "kind": "forbidden"}, status=403)
    return render(request, "403.html", {"exception": message}, status=403)


def _spent_link(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/spent_link.html", status=404)
