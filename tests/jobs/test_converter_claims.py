import pytest
from django.utils import timezone

from confirm_app import jobs
from confirm_app.actions.processing import convert, measure
from confirm_app.jobs import heartbeats
from confirm_app.jobs.worker import own_jobs
from confirm_app.models import Heartbeat
from tests.support.vendor_files import stand_in


@pytest.mark.django_db
def test_a_worker_leaves_conversions_to_one_that_has_a_converter(monkeypatch):
    def handlers():
        heartbeats.beat(Heartbeat.Kind.WORKER, 1)
        return [job.handler for job in own_jobs("bulk")]

    jobs.enqueue(convert, 1)
    jobs.enqueue(measure, 1)
    monkeypatch.setenv("MSCONFIRM_CONVERTER", "no-such-program {input} {output}")
    assert handlers() == [convert.__name__, measure.__name__]  # alone, it is the one to say what to install
    found = [{"words": ["msconvert"]}]
    Heartbeat.objects.create(name="worker@other:1", kind="worker", slots=1, converters=found, seen_at=timezone.now())
    assert handlers() == [measure.__name__]
    monkeypatch.setenv("MSCONFIRM_CONVERTER", stand_in())
    assert handlers() == [convert.__name__, measure.__name__]
