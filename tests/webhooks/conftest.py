import pytest

from confirm_app.actions.webhooks import add_webhook
from confirm_app.models.feed import FeedEntry
from tests.support.receiver import receiving
from tests.support.users import make_user


@pytest.fixture
def admin(db):
    return make_user("admin")


@pytest.fixture
def receiver(settings):
    with receiving() as receiver:
        settings.WEBHOOK_HOSTS = [receiver.host]
        yield receiver


@pytest.fixture
def webhook(admin, receiver):
    return add_webhook(actor=admin, name="LIMS", url=receiver.url, events=FeedEntry.Type.values)
