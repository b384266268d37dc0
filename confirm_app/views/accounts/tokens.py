"""The page of API tokens: one's own, or for an administrator everybody's."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app.actions import tokens
from confirm_app.errors import Refused
from confirm_app.models import ApiToken, User
from confirm_app.permissions import Permission, may
from confirm_app.views.accounts.forms import TokenForm, posted
from confirm_app.web.access import actor_of, show_refusal, signed_in


@signed_in(methods=("GET", "POST"))
def token_list(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    holders, secret = tokens.token_holders(actor), ""
    form = TokenForm(posted(request), holders=holders, initial={"user": request.GET.get("user", actor.pk)})
    if form.is_valid():
        try:
            # Shown in this very answer, since a redirect would have to store the secret on its way.
            _, secret = tokens.create_token(actor=actor, **form.cleaned_data)
            form = TokenForm(holders=holders)
        except Refused as error:
            show_refusal(request, error, form)
    page = Paginator(_visible(actor), 50).get_page(request.GET.get("page"))
    return render(request, "accounts/token_list.html", {"form": form, "tokens": page, "secret": secret})


@signed_in(methods=("POST",))
def token_revoke(request: HttpRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(_visible(actor_of(request)), pk=token_id)
    tokens.revoke_token(actor=actor_of(request), token=token)
    messages.success(request, f"The token {token.name} is revoked.")
    return redirect("token_list")


def _visible(actor: User) -> QuerySet[ApiToken]:
    every = ApiToken.objects.select_related("user")
    return every if may(actor, Permission.ADMINISTER) else every.filter(user=actor)
