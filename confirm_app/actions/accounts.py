"""Creating and changing users. Each change holds the audit chain's lock, which puts them all in one order."""

from typing import Any

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import default_token_generator
from django.core import signing
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse

from confirm_app import audit
from confirm_app.actions import logins, tokens
from confirm_app.actions.logins import reauthenticate
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.errors import Conflict, Forbidden, Refused
from confirm_app.models import Role, User
from confirm_app.permissions import Permission, require
from confirm_app.queries import news

_FIRST_ADMIN = "first administrator"
_SPENT_LINK = "This link has been used or has expired."


def create_user(
    *, actor: User | None, username: str, role: str, password: str | None = None, full_name: str = "", email: str = ""
) -> User:
    """With no actor, the caller is a command on the server. With no password, hand out `password_link`."""
    if actor is not None:
        require(actor, Permission.ADMINISTER)
    user = User(username=User.normalize_username(username.strip()), role=role, full_name=full_name, email=email)
    user.set_unusable_password()
    _validate(user)
    if password is not None:
        _choose_password(user, password)
    with transaction.atomic():
        audit.lock_chain()
        if User.objects.filter(username__iexact=user.username).exists():
            raise Conflict(f"The user name {user.username} is taken.", "username")
        user.save()
        summary = f"Created the account {user.username} with the role {user.get_role_display()}"
        audit.record(actor, "user.created", summary, subject=f"user:{user.pk}", after=_particulars(user))
    return user


def first_admin_link() -> str | None:
    """The path at which the first administrator is created, until there is one."""
    if User.objects.filter(role=Role.ADMIN).exists():
        return None
    return reverse("first_admin", args=[signing.dumps(0, salt=_FIRST_ADMIN)])


def opens_first_admin(key: str) -> bool:
    try:
        signing.loads(key, salt=_FIRST_ADMIN, max_age=settings.PASSWORD_RESET_TIMEOUT)
    except signing.BadSignature:
        return False
    return not User.objects.filter(role=Role.ADMIN).exists()


@transaction.atomic
def create_first_admin(*, key: str, username: str, password: str, full_name: str = "", email: str = "") -> User:
    audit.lock_chain()
    if not opens_first_admin(key):
        raise Forbidden(_SPENT_LINK)
    return create_user(
        actor=None, username=username, role=Role.ADMIN, password=password, full_name=full_name, email=email
    )


@transaction.atomic
def change_user(
    *, actor: User, user: User, role: str, full_name: str, email: str, why: str, seen: int | None = None
) -> None:
    user = _administered(actor, user)
    before = _particulars(user)
    if role != user.role and user.pk == actor.pk:
        raise Forbidden("Another administrator must change your role.", "role")
    if (role == Role.LIMS) != (user.role == Role.LIMS):
        raise Refused("A person's account cannot become a LIMS account, nor the reverse. Create a new one.", "role")
    user.role, user.full_name, user.email = role, full_name, email
    _validate(user)
    after = _particulars(user)
    if after == before:
        return
    refuse_unseen(news.about_subject(f"user:{user.pk}", seen))
    user.save(update_fields=["role", "full_name", "email"])
    action, summary = "user.changed", f"Changed the account {user.username}"
    if role != before["role"]:
        action = "user.role_changed"
        summary = f"Changed the role of {user.username} from {Role(before['role']).label} to {Role(role).label}"
    audit.record(actor, action, summary, subject=f"user:{user.pk}", before=before, after=after, why=_reason(why))


@transaction.atomic
def set_active(*, actor: User, user: User, active: bool, why: str, seen: int | None = None) -> None:
    user = _administered(actor, user, seen)
    if user.pk == actor.pk:
        raise Forbidden("Another administrator must deactivate your account.")
    if user.is_active == active:
        raise Conflict(f"{user.username} is already {'active' if active else 'deactivated'}.")
    user.is_active = active
    if not active:
        user.set_unusable_password()  # ends sessions and links for good, also should the account be reactivated
    user.save(update_fields=["is_active", "password"])
    verb = "reactivated" if active else "deactivated"
    audit.record(
        actor,
        f"user.{verb}",
        f"{verb.capitalize()} the account {user.username}",
        subject=f"user:{user.pk}",
        before={"active": not active},
        after={"active": active},
        why=_reason(why),
    )
    if not active:
        for token in user.tokens.filter(revoked_at=None):
            tokens.revoke_token(actor=actor, token=token, why="The account was deactivated.")


@transaction.atomic
def unlock(*, actor: User, user: User) -> None:
    user = _administered(actor, user)
    logins.forget_failures(user)
    audit.record(actor, "user.unlocked", f"Unlocked the account {user.username}", subject=f"user:{user.pk}")


@transaction.atomic
def reset_second_factor(*, actor: User, user: User, why: str, seen: int | None = None) -> None:
    user = _administered(actor, user, seen)
    if user.pk == actor.pk:
        raise Forbidden("Remove your own second factor on your account page.")
    if not user.has_second_factor:
        raise Conflict(f"{user.username} has no second factor.")
    audit.delete_sealed(logins.devices_of(user))
    summary = f"Removed the second factor of {user.username}"
    audit.record(actor, "user.second_factor_removed", summary, subject=f"user:{user.pk}", why=_reason(why))


@transaction.atomic
def reset_password(*, actor: User, user: User, why: str, seen: int | None = None) -> str:
    """Ends the user's password, sessions and earlier links, and returns the path of a new link."""
    user = _administered(actor, user, seen)
    if user.pk == actor.pk:
        raise Forbidden("Change your own password on your account page.")
    if user.role == Role.LIMS or not user.is_active:
        raise Conflict(f"{user.username} cannot log in, and so has no password.")
    user.set_unusable_password()
    user.save(update_fields=["password"])
    summary = f"Withdrew the password of {user.username} and issued a link to set a new one"
    audit.record(actor, "user.password_reset", summary, subject=f"user:{user.pk}", why=_reason(why))
    return password_link(user)


def password_link(user: User) -> str:
    """The path at which the user sets a password. It stops working when the password changes."""
    return reverse("set_password", args=[user.pk, default_token_generator.make_token(_without_email(user))])


def user_of_link(user_id: int, key: str) -> User | None:
    user = User.objects.filter(pk=user_id, is_active=True).exclude(role=Role.LIMS).first()
    forms = [_without_email(user), user] if user else []  # the second is for the links of version 1.0
    return user if any(default_token_generator.check_token(form, key) for form in forms) else None


def _without_email(user: User) -> User:
    """Django's keys end when the address changes. The site never mails a link, so that is no cause to end one."""
    return User(pk=user.pk, password=user.password, last_login=user.last_login)


@transaction.atomic
def set_password(*, user_id: int, key: str, password: str) -> User:
    audit.lock_chain()
    user = user_of_link(user_id, key)
    if user is None:
        raise Forbidden(_SPENT_LINK)
    _choose_password(user, password)
    user.save(update_fields=["password"])
    logins.forget_failures(user)
    audit.record(user, "user.password_set", "Set a password from a one-time link", subject=f"user:{user.pk}")
    return user


def change_password(*, actor: User, current: str, password: str, code: str = "") -> None:
    _check_strength(actor, password)
    reauthenticate(actor=actor, password=current, code=code)
    actor.set_password(password)
    with transaction.atomic():
        audit.record(actor, "user.password_changed", "Changed their password", subject=f"user:{actor.pk}")
        actor.save(update_fields=["password"])


def _administered(actor: User, user: User, seen: int | None = None) -> User:
    """Reads both afresh under the lock, so that two administrators cannot remove each other at one moment."""
    audit.lock_chain()
    require(User.objects.get(pk=actor.pk), Permission.ADMINISTER)
    refuse_unseen(news.about_subject(f"user:{user.pk}", seen))
    return User.objects.get(pk=user.pk)


def _particulars(user: User) -> dict[str, Any]:
    return {"username": user.username, "role": user.role, "full_name": user.full_name, "email": user.email}


def _reason(why: str) -> str:
    if not why.strip():
        raise Refused("Give a reason.", "why")
    return why.strip()


def _validate(user: User) -> None:
    try:
        user.clean_fields()
    except ValidationError as error:
        field, messages = next(iter(error.message_dict.items()))
        raise Refused(f"{field.replace('_', ' ').capitalize()}: {' '.join(messages)}", field) from error


def _check_strength(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refused(" ".join(error.messages), "new_password") from error


def _choose_password(user: User, password: str) -> None:
    _check_strength(user, password)
    user.set_password(password)
