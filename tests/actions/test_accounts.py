from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from confirm_app.actions import accounts
from confirm_app.actions.tokens import authenticate_token, create_token
from confirm_app.errors import Forbidden, Refused
from confirm_app.models import AuditEvent, User
from tests.support.users import PASSWORD, make_user

pytestmark = pytest.mark.django_db


def change_role(actor, user, role, why="New duties"):
    accounts.change_user(actor=actor, user=user, role=role, full_name="", email="", why=why)


@pytest.mark.parametrize("role", ["analyst", "supervisor", "auditor", "lims"])
def test_only_an_administrator_manages_users(role):
    actor, user = make_user(role), make_user("analyst", "other")
    for attempt in [
        lambda: accounts.create_user(actor=actor, username="new", role="admin"),
        lambda: change_role(actor, user, "supervisor"),
        lambda: accounts.set_active(actor=actor, user=user, active=False, why="x"),
        lambda: accounts.reset_password(actor=actor, user=user, why="x"),
        lambda: accounts.reset_second_factor(actor=actor, user=user, why="x"),
        lambda: accounts.unlock(actor=actor, user=user),
    ]:
        with pytest.raises(Forbidden, match="administer"):
            attempt()


def test_a_role_change_is_recorded_with_before_after_and_why():
    change_role(make_user("admin"), make_user("analyst"), "supervisor")
    event = AuditEvent.objects.get(action="user.role_changed")
    assert (event.who, event.before["role"], event.after["role"]) == ("admin", "analyst", "supervisor")
    assert event.why == "New duties"


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [("analyst", "supervisor", " "), ("lims", "supervisor", "x"), ("analyst", "lims", "x"), ("analyst", "king", "x")],
)
def test_refused_role_changes_change_nothing(old, new, why):
    user = make_user(old)
    with pytest.raises(Refused):
        change_role(make_user("admin"), user, new, why)
    assert User.objects.get(pk=user.pk).role == old


def test_an_administrator_cannot_make_themselves_a_signer_or_leave():
    admin = make_user("admin")
    with pytest.raises(Forbidden, match="Another administrator"):
        change_role(admin, admin, "supervisor")
    with pytest.raises(Forbidden, match="Another administrator"):
        accounts.set_active(actor=admin, user=admin, active=False, why="Leaving")


@pytest.mark.django_db(transaction=True)
def test_two_administrators_cannot_remove_each_other():
    def deactivate(actor, user):
        try:
            accounts.set_active(actor=actor, user=user, active=False, why="Left")
        except Forbidden:
            pass
        finally:
            connection.close()

    admins = [make_user("admin"), make_user("admin")]
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(deactivate, admins, admins[::-1]))
    assert User.objects.filter(is_active=True).count() == 1


def test_reactivation_revives_no_password_or_token():
    admin, user = make_user("admin"), make_user("analyst")
    _, secret = create_token(actor=user, user=user, name="script")
    for active in (False, True):
        accounts.set_active(actor=admin, user=user, active=active, why="Leave")
    user.refresh_from_db()
    assert user.is_active
    assert not user.check_password(PASSWORD)
    assert authenticate_token(secret) is None


def test_users_are_never_deleted():
    with pytest.raises(Forbidden, match="never deleted"):
        make_user("analyst").delete()
