import pytest

from confirm_app import jobs
from confirm_app.actions.notifications import notify
from confirm_app.models import Notification, User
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
