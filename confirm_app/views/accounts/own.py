"""One's own password, second factor and notifications."""

from base64 import b32encode

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.debug import sensitive_post_parameters
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from confirm_app.actions import accounts, logins, notifications
from confirm_app.errors import Refused
from confirm_app.permissions import Permission, may
from confirm_app.views.accounts.forms import ChangePasswordForm, IdentityForm, posted
from confirm_app.web.access import actor_of, local_address, show_refusal, signed_in

_PROPOSED_KEY = "proposed_second_factor"


@signed_in(methods=("GET", "POST"))
@sensitive_post_parameters()
def account(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    has_second_factor = actor.has_second_factor
    form = ChangePasswordForm(posted(request), with_code=has_second_factor)
    if form.is_valid():
        typed = form.cleaned_data
        try:
            accounts.change_password(
                actor=actor, current=typed["password"], password=typed["new_password"], code=typed.get("code", "")
            )
            update_session_auth_hash(request, actor)
            messages.success(request, "Your password is changed. Other browsers have been logged out.")
            return redirect("account")
        except Refused as error:
            show_refusal(request, error, form)
    permissions = [permission.value for permission in Permission if may(actor, permission)]
    context = {"form": form, "has_second_factor": has_second_factor, "permissions": permissions}
    return render(request, "accounts/account.html", context)


@signed_in(methods=("GET", "POST"))
@sensitive_post_parameters()
def second_factor(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    key = "" if actor.has_second_factor else request.session.setdefault(_PROPOSED_KEY, default_key())
    if request.POST.get("turn") == ("off" if key else "on"):  # or a second tab would undo what the first has done
        messages.warning(request, f"The second factor is already {request.POST['turn']}. Nothing was changed.")
        return redirect("account")
    form = IdentityForm(posted(request), with_code=True)
    if form.is_valid():
        try:
            if key:
                logins.add_second_factor(actor=actor, key=key, **form.cleaned_data)
            else:
                logins.remove_second_factor(actor=actor, **form.cleaned_data)
            request.session.pop(_PROPOSED_KEY, None)
            messages.success(request, f"The second factor is {'on' if key else 'off'}.")
            return redirect("account")
        except Refused as error:
            show_refusal(request, error, form)
    offer = _for_the_app(TOTPDevice(user=actor, key=key)) if key else {}
    return render(request, "accounts/second_factor.html", {"form": form, **offer})


@signed_in(methods=("GET", "POST"))
def notification_list(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    if request.method == "POST":
        notifications.mark_read(actor=actor)
        return redirect("notification_list")
    page = Paginator(actor.notifications.all(), 50).get_page(request.GET.get("page"))
    return render(request, "accounts/notification_list.html", {"notifications": page})


@signed_in
def notification_open(request: HttpRequest, notification_id: int) -> HttpResponse:
    notification = get_object_or_404(actor_of(request).notifications, pk=notification_id)
    notifications.mark_read(actor=actor_of(request), ids=[notification.pk])
    return redirect(local_address(request, notification.path) or "/")


def _for_the_app(device: TOTPDevice) -> dict[str, str]:
    import segno

    letters = b32encode(device.bin_key).decode()
    return {
        "qr_code": segno.make(device.config_url).svg_data_uri(scale=4, light="#fff"),
        "key": " ".join(letters[start : start + 4] for start in range(0, len(letters), 4)),
    }
