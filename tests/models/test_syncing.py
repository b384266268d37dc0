import pytest
from django.db import connection

from confirm_app import audit, jobs
from confirm_app.actions.processing import measure
from confirm_app.models.syncing import redone_if_lost
from confirm_app.simulation import write_batch
from tests.support.batches import batch_from

pytestmark = pytest.mark.skipif(connection.vendor != "sqlite", reason="only SQLite's commits are left unsynced")
AT_CHECKPOINTS, AT_EVERY_COMMIT = 1, 2  # SQLite's numbers for NORMAL and FULL


def syncs():
    with connection.cursor() as cursor:
        return cursor.execute("PRAGMA synchronous").fetchone()[0]


@pytest.fixture(autouse=True)
def _synced_as_in_a_site(transactional_db):
    usual = syncs()
    connection.connection.execute(f"PRAGMA synchronous={AT_EVERY_COMMIT}")
    yield
    connection.connection.execute(f"PRAGMA synchronous={usual}")


def test_commits_are_synced_again_after_an_error():
    with pytest.raises(ZeroDivisionError), redone_if_lost():
        assert syncs() == AT_CHECKPOINTS
        raise ZeroDivisionError
    assert syncs() == AT_EVERY_COMMIT


def test_candidates_may_be_lost_to_a_power_cut_but_no_event_and_no_result(analyst, tmp_path, monkeypatch):
    write_batch(tmp_path, samples=1, analytes=1)
    (tmp_path / "sample_001.mzML").write_bytes(b"")
    batch_from(analyst, tmp_path, process=False)
    seen, record, insert_rows = set(), audit.record, measure.insert_rows

    def recording(actor, action, *details, **named):
        seen.add((action, syncs()))
        return record(actor, action, *details, **named)

    def inserting(model, columns, rows):
        rows = list(rows)
        seen.update(("candidates", syncs()) for _ in rows)
        insert_rows(model, columns, rows)

    monkeypatch.setattr(audit, "record", recording)
    monkeypatch.setattr(measure, "insert_rows", inserting)
    jobs.run_pending()
    assert seen == {
        ("candidates", AT_CHECKPOINTS),
        ("injection.failed", AT_EVERY_COMMIT),
        ("batch.processed", AT_EVERY_COMMIT),
    }
