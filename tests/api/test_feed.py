import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.db import connection, transaction

from confirm_app.actions import events, signoff
from confirm_app.actions.batches import create_batch
from confirm_app.actions.guards import lock_batch
from confirm_app.models import Amendment, MethodVersion
from tests.support.api import fields_at_fault
from tests.support.batches import approved
from tests.support.users import PASSWORD


def test_approvals_and_amendments_in_their_order(api, demo, analyst, supervisor):
    assert api.read("feed/") == {"next": None, "results": [], "cursor": "0"}
    urgent = demo.injections.get(name="SIM-1001")
    submission = approved(analyst, supervisor, demo, [urgent])
    page = api.read("feed/", cursor="0")
    (entry,) = page["results"]
    assert (entry["type"], entry["data"]["digest"]) == ("batch.approved", submission.digest)
    assert (entry["data"]["status"], [i["id"] for i in entry["data"]["injections"]]) == ("in_review", [urgent.pk])
    assert api.read("feed/", cursor=page["cursor"]) == page | {"results": []}

    signoff.amend(actor=supervisor, batch=demo, reason="Wrong vial", password=PASSWORD)
    approved(analyst, supervisor, demo)
    amended, again = api.every("feed/", cursor=page["cursor"], page_size=1)
    assert (amended["type"], amended["data"]["reason"]) == ("batch.amended", "Wrong vial")
    assert (again["type"], again["data"]["status"]) == ("batch.approved", "approved")
    assert [entry["data"]["batch"] for entry in api.every("feed/", type="batch.processed")] == [demo.pk]


def test_a_cursor_from_before_a_restore_is_refused(api):
    assert fields_at_fault(api.get("feed/?cursor=5"), 409) == ["cursor"]


@pytest.mark.django_db(transaction=True)
def test_nothing_is_skipped_or_repeated_while_others_write(api, method, supervisor):
    """On PostgreSQL the writers' transactions overlap. They linger before committing, and some roll back."""
    version = MethodVersion.objects.get()
    batches = [create_batch(actor=supervisor, name=str(seed), method_version=version) for seed in range(4)]

    def write(batch):
        chance, committed = random.Random(batch.name), []
        for _ in range(15):
            with suppress(InterruptedError), transaction.atomic():
                amendment = Amendment.objects.create(batch=lock_batch(batch), reason="Test", opened_by=supervisor)
                events.amendment_opened(amendment)
                time.sleep(chance.random() / 50)
                if chance.random() < 0.2:
                    raise InterruptedError
                committed.append(amendment.pk)
        connection.close()
        return committed

    seen, cursor = [], "0"
    with ThreadPoolExecutor(4) as pool:
        writers = [pool.submit(write, batch) for batch in batches]
        while True:
            finished = all(writer.done() for writer in writers)
            page = api.read("feed/", cursor=cursor, page_size=3)
            seen, cursor = seen + page["results"], page["cursor"]
            if finished and not page["results"]:
                break
            time.sleep(0.005)
    committed = sorted(pk for writer in writers for pk in writer.result())
    assert sorted(entry["data"]["amendment"] for entry in seen) == committed and 30 < len(committed) < 60
    assert [entry["sequence"] for entry in seen] == list(range(1, len(committed) + 1))
