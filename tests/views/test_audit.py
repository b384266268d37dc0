import csv
import io
from datetime import UTC, datetime
from unittest.mock import patch

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from confirm_app import audit
from confirm_app.audit import triggers
from confirm_app.models import AuditEvent
from tests.support.batches import simulated_batch
from tests.support.users import make_user


@pytest.fixture(autouse=True)
def analyst(db, client, settings):
    settings.TIME_ZONE = "Europe/Paris"
    client.force_login(make_user("auditor"))
    user = make_user("analyst")
    with patch("django.utils.timezone.now", return_value=datetime(2024, 7, 1, 22, 30, tzinfo=UTC)):
        audit.record(user, "a.b", "Moved <b>", batch_id=1, before={"end_min": 1}, after={"end_min": 2}, why="=1+1")
    audit.record(None, "c.d", "Judged", batch_id=2, subject="batch:2")
    return user


def shown(client, **filters):
    return [event.sequence for event in client.get("/audit/", filters).context["events"]]


def test_filters(client, analyst):
    assert shown(client) == [2, 1]
    assert shown(client, actor=analyst.pk) == shown(client, action="a.b") == shown(client, q="moved analyst") == [1]
    assert shown(client, batch=2) == shown(client, subject="batch:2") == [2]


def test_days_are_the_laboratorys(client):
    assert shown(client, since="2024-07-02", until="2024-07-02") == [1]
    assert shown(client, until="2024-07-01") == []
    assert shown(client, since="0001-01-01", until="9999-12-31") == [2, 1]


@pytest.mark.parametrize("filters", [{"batch": "9" * 30}, {"since": "soon"}, {"q": "\0"}, {"actor": "x"}])
def test_an_unreadable_filter_shows_and_exports_nothing(client, filters):
    assert shown(client, **filters) == []
    assert client.get("/audit/export/", filters).status_code == 400


def test_events_are_in_plain_words(client):
    page = client.get("/audit/").text
    assert "Moved &lt;b&gt;" in page
    assert "End min: 1 → 2" in page


def test_an_altered_event_is_marked_on_its_page(client):
    assert "Matches its hash" in client.get("/audit/1/").text
    with triggers.lifted():
        AuditEvent.objects.filter(sequence=1).update(after_json="{oops")
    assert "Does not match its hash" in client.get("/audit/1/").text


def test_an_export_follows_the_filters_and_is_recorded(client):
    content = client.get("/audit/export/", {"batch": 1}).getvalue().decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(content))
    assert (row["time_utc"], row["time_laboratory"]) == ("2024-07-01T22:30:00.000+00:00", "2024-07-02 00:30:00+02:00")
    assert (row["login"], row["why"], row["after"]) == ("analyst", "'=1+1", '{"end_min":2}')
    event = AuditEvent.objects.last()
    assert (event.action, event.who, event.after["filters"]) == ("audit.exported", "auditor", {"batch": "1"})


def test_xlsx_export(client):
    sheet = load_workbook(io.BytesIO(client.get("/audit/export/", {"format": "xlsx"}).getvalue())).active
    assert [row[0] for row in sheet.values] == ["sequence", 1, 2]


def test_queries_do_not_grow_with_the_trail(client, analyst, django_assert_max_num_queries):
    with CaptureQueriesContext(connection) as few:
        client.get("/audit/")
    count = len(few)
    for _ in range(120):
        audit.record(analyst, "a.b", "More", before=1, after=2)
    with django_assert_max_num_queries(count):
        assert "101–122 of 122" in client.get("/audit/?page=2").text


def test_a_batch_is_shown_and_found_by_its_name(client, analyst):
    batch, _ = simulated_batch(analyst, name="Race meeting", process=False)
    event = audit.record(analyst, "a.b", "Commented", batch_id=batch.pk)
    assert shown(client, q="meeting commented") == [event.sequence]
    assert "All events of Race meeting" in client.get(f"/audit/{event.sequence}/").text
