"""Issuing, checking and revoking API tokens."""

import hashlib
import secrets
from collections.abc import Iterable
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from confirm_app import audit
from confirm_app.errors import Conflict, Forbidden, Refused
from confirm_app.models import ApiToken, Role, Scope, User
from confirm_app.permissions import Permission, may, require

DEFAULT_DAYS = 365
LONGEST_DAYS = 730
_LAST_USE_PRECISION = timedelta(minutes=5)  # so that reading through the API seldom writes


def scopes_for(user: User) -> list[str]:
    return [Scope.READ.value, Scope.SUBMIT.value] if may(user, Permission.UPLOAD) else [Scope.READ.value]


def token_holders(actor: User) -> QuerySet[User]:
    """For whom the actor may issue a token. Never for another person, in whose name it would act."""
    holders = Q(pk=actor.pk) | Q(role=Role.LIMS) if may(actor, Permission.ADMINISTER) else Q(pk=actor.pk)
    return User.objects.filter(holders, is_active=True)


@transaction.atomic
def create_token(
    *, actor: User | None, user: User, name: str, scopes: Iterable[str] | None = None, days: int = DEFAULT_DAYS
) -> tuple[ApiToken, str]:
    """Returns the token and its secret, which is kept nowhere. The scopes default to all that the role allows."""
    audit.lock_chain()
    if actor is not None and not token_holders(actor).filter(pk=user.pk).exists():
        raise Forbidden(
            "You can issue a token only for yourself. An administrator can also issue one for an active LIMS account.",
            "user",
        )
    chosen = scopes_for(user) if scopes is None else sorted(set(map(str, scopes)))
    if not chosen or not set(chosen) <= set(scopes_for(user)):
        raise Refused(
            f"Choose among the scopes that {user.username} may have: {', '.join(scopes_for(user))}.", "scopes"
        )
    if not 1 <= len(name.strip()) <= 100:
        raise Refused("Give the token a name of up to 100 characters.", "name")
    if not 1 <= days <= LONGEST_DAYS:
        raise Refused(f"A token lasts from 1 to {LONGEST_DAYS} days.", "days")
    secret = "msc_" + secrets.token_hex(32)
    token = ApiToken.objects.create(
        user=user,
        name=name.strip(),
        prefix=secret[:12],
        digest=_digest(secret),
        scopes=chosen,
        expires_at=timezone.now() + timedelta(days=days),
    )
    after = {"scopes": chosen, "expires_at": token.expires_at}
    summary = f"Issued the API token {token} for {user.username}"
    audit.record(actor, "token.issued", summary, subject=f"token:{token.pk}", after=after)
    return token, secret


@transaction.atomic
def revoke_token(*, actor: User, token: ApiToken, why: str = "") -> None:
    if token.user_id != actor.pk:
        require(actor, Permission.ADMINISTER)
    audit.lock_chain()
    if not audit.update_sealed(ApiToken.objects.filter(pk=token.pk, revoked_at=None), revoked_at=timezone.now()):
        raise Conflict("The token has already been revoked.")
    summary = f"Revoked the API token {token} of {token.user.username}"
    audit.record(actor, "token.revoked", summary, subject=f"token:{token.pk}", why=why)


def authenticate_token(secret: str) -> ApiToken | None:
    """The usable token with this secret. Act as its `user`, who carries it into the audit trail."""
    token = ApiToken.objects.select_related("user").filter(digest=_digest(secret), user__is_active=True).first()
    if token is None or not token.is_usable:
        return None
    now = timezone.now()
    if token.last_used_at is None or abs(now - token.last_used_at) > _LAST_USE_PRECISION:
        token.last_used_at = now
        token.save(update_fields=["last_used_at"])
    token.user.api_token = token
    return token


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
