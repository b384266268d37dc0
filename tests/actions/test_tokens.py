import pytest
from django.core import serializers
from django.utils import timezone

from confirm_app import audit
from confirm_app.actions.tokens import authenticate_token, create_token, revoke_token
from confirm_app.errors import Conflict, Forbidden, Refused
from confirm_app.models import ApiToken, AuditEvent, User
from tests.support.users import make_user

pytestmark = pytest.mark.django_db


def issue(role="lims", **options):
    return create_token(actor=None, user=make_user(role), name="Link", **options)


def test_the_secret_is_stored_nowhere():
    _, secret = issue()
    assert secret[12:] not in serializers.serialize("json", [*ApiToken.objects.all(), *AuditEvent.objects.all()])


def test_the_trail_names_the_token_that_acted():
    token, secret = issue(scopes=["read"])
    found = authenticate_token(secret)
    assert (found.allows("read"), found.allows("submit")) == (True, False)
    assert audit.record(found.user, "test", "Sent").token == f"Link ({secret[:12]})"
    assert audit.record(User.objects.get(), "test", "Sent").token == ""
    assert ApiToken.objects.get(pk=token.pk).last_used_at is not None


@pytest.mark.parametrize(
    "spoil",
    [
        lambda token: ApiToken.objects.update(expires_at=timezone.now()),
        lambda token: revoke_token(actor=token.user, token=token),
        lambda token: User.objects.update(is_active=False),
    ],
    ids=["expired", "revoked", "deactivated"],
)
def test_a_token_stops_working(spoil):
    token, secret = issue()
    assert authenticate_token(secret) == token
    spoil(token)
    assert authenticate_token(secret) is None


def test_other_secrets_open_nothing():
    token, secret = issue()
    assert [authenticate_token(text) for text in ("", secret[:-1], token.prefix, token.digest, "\ud800\0")] == [
        None
    ] * 5


def test_nobody_gets_a_token_in_another_persons_name():
    admin, analyst, lims = make_user("admin"), make_user("analyst"), make_user("lims")
    create_token(actor=admin, user=lims, name="Link")
    for actor, user in [(admin, analyst), (analyst, lims), (analyst, admin)]:
        with pytest.raises(Forbidden):
            create_token(actor=actor, user=user, name="Link")


@pytest.mark.parametrize("options", [{"scopes": []}, {"scopes": ["sign"]}, {"scopes": ["submit"]}, {"days": 731}])
def test_scopes_and_life_are_limited(options):
    with pytest.raises(Refused):
        issue("auditor", **options)


def test_the_owner_or_an_administrator_revokes_once():
    token, _ = issue()
    with pytest.raises(Forbidden):
        revoke_token(actor=make_user("supervisor"), token=token)
    revoke_token(actor=make_user("admin"), token=token)
    with pytest.raises(Conflict):
        revoke_token(actor=token.user, token=token)
