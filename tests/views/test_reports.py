import hashlib

import pytest
from django.urls import reverse

from confirm_app.models import AuditEvent
from tests.support.batches import approved, simulated_batch
from tests.support.reports import reopen
from tests.support.users import make_user


@pytest.fixture
def batch(analyst):
    return simulated_batch(analyst, samples=2, analytes=1)[0]


def test_every_download_is_in_the_audit_trail_with_its_hash(client, analyst, supervisor, batch):
    approved(analyst, supervisor, batch)
    client.force_login(auditor := make_user("auditor"))
    routes = {
        "batch_pdf": (batch.pk, b"%PDF"),
        "sample_pdf": (batch.injections.get(name="Sample 001").pk, b"%PDF"),
        "report_pdf": (batch.reports.first().pk, b"%PDF"),
        "batch_csv": (batch.pk, b"\xef\xbb\xbfbatch,"),
        "batch_xlsx": (batch.pk, b"PK"),
        "batch_package": (batch.pk, b"PK"),
    }
    for route, (pk, start) in routes.items():
        response = client.get(reverse(route, args=[pk]))
        data, event = b"".join(response.streaming_content), AuditEvent.objects.last()
        assert data.startswith(start) and int(response["Content-Length"]) == len(data)
        assert (event.action, event.actor, event.batch_id) == ("report.exported", auditor, batch.pk)
        assert event.after["sha256"] == hashlib.sha256(data).hexdigest()
        assert event.after["file"] in response["Content-Disposition"]


def test_the_tab_follows_drafts_issue_and_amendment(client, analyst, supervisor, batch, django_assert_max_num_queries):
    client.force_login(analyst)

    def counts():
        with django_assert_max_num_queries(14):
            page = client.get(reverse("batch_reports", args=[batch.pk])).text
        return [page.count(text) for text in ("Draft PDF", "Report PDF", "Under amendment", "Superseded by version 2")]

    assert counts() == [3, 0, 0, 0]
    approved(analyst, supervisor, batch)
    assert counts() == [0, 3, 0, 0]
    reopen(supervisor, batch, "Sample 001")
    assert counts() == [2, 1, 2, 0]
    approved(analyst, supervisor, batch)
    assert counts() == [0, 3, 0, 2]


def test_an_unprocessed_batch_says_what_to_wait_for(client, analyst):
    batch, _ = simulated_batch(analyst, samples=1, analytes=1, process=False)
    client.force_login(analyst)
    assert "once the batch has been processed" in client.get(reverse("batch_reports", args=[batch.pk])).text
    assert client.get(reverse("batch_package", args=[batch.pk])).status_code == 409
    assert not AuditEvent.objects.filter(action="report.exported").exists()
