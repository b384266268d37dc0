from datetime import timedelta

import pytest
from django.utils import timezone

from confirm_app import jobs
from confirm_app.actions.notifications import notify
from confirm_app.errors import Refused
from confirm_app.models import Job, Notification, User
from confirm_app.operations import health
from tests.support.processes import free_port
from tests.support.users import make_user

pytestmark = pytest.mark.django_db


def test_each_active_person_is_told_once():
    analyst, gone = make_user("analyst"), make_user("analyst")
    gone.is_active = False
    notify([analyst, analyst, gone, make_user("lims")], "Batch 1 was returned.", "/batches/1/")
    assert [notification.user for notification in Notification.objects.all()] == [analyst]


@pytest.mark.parametrize("host", ["", "localhost"])
def test_mail_goes_through_a_job_where_it_is_configured(settings, mailoutbox, host):
    settings.EMAIL_HOST = host
    make_user("analyst")
    User.objects.filter(pk=make_user("supervisor").pk).update(email="supervisor@example.org")
    notify(User.objects.all(), "Batch A\nB awaits approval.", "/batches/1/")
    assert mailoutbox == []
    jobs.run_pending()
    expected = (
        ["supervisor@example.org"],
        "MS Confirm: Batch A B awaits approval.",
        f"Batch A\nB awaits approval.\n\n{settings.SITE_URL}/batches/1/\n",
    )
    assert [(mail.to, mail.subject, mail.body) for mail in mailoutbox] == ([expected] if host else [])


def told_while_the_server_is_down(settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    user = make_user("supervisor")
    user.email = "supervisor@example.org"
    user.save()
    notify([user], "Batch 1 awaits approval.", "/batches/1/")
    return user


def test_mail_waits_for_a_server_that_is_down(settings, mailoutbox, client):
    working = settings.EMAIL_BACKEND
    client.force_login(told_while_the_server_is_down(settings))
    waiting = Job.objects.filter(state="waiting")
    for _ in range(settings.JOB_ATTEMPTS + 1):
        waiting.update(not_before=None)
        assert jobs.run_pending() == 1
    jobs.leases.sweep()
    assert waiting.get().not_before > timezone.now() + timedelta(seconds=30)
    assert f"127.0.0.1:{settings.EMAIL_PORT} cannot be reached" in client.get("/status/").text

    settings.EMAIL_BACKEND = working
    jobs.run_pending(include_delayed=True)
    assert len(mailoutbox) == 1
    assert ("Mail", "ok", "The last mail was accepted.") in health.parts()


def test_mail_is_given_up_after_days(settings):
    told_while_the_server_is_down(settings)
    Notification.objects.update(created_at=timezone.now() - timedelta(days=4))
    with pytest.raises(Refused, match="cannot be reached"):
        jobs.run_pending()
