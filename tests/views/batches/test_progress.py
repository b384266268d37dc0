from django.utils import timezone

from confirm_app.models import Heartbeat, Job
from confirm_app.simulation import write_batch
from tests.support.batch_pages import as_upload, map_of, query_count, text, texts
from tests.support.batches import batch_from, processed, simulated_batch


def test_progress_is_shown_file_by_file_until_the_batch_is_judged(client, analyst):
    batch, _ = simulated_batch(analyst, samples=1, process=False)
    batch.injections.filter(order=1).update(status="done")
    batch.injections.filter(order=2).update(status="processing")
    states = texts(client.get(batch.path), "//ol[@class='file-tiles']//span[contains(@class, 'badge')]")
    assert states == ["✓Read", "↻Reading", "…Waiting", "…Waiting", "…Waiting"]
    assert "1 of 5 files done" in client.get(f"{batch.path}progress/").json()["html"]
    assert client.get(f"{batch.path}progress/?state=processing").json() == {"reload": True}
    batch.injections.update(status="queued")
    assert client.get(f"{processed(batch).path}progress/").json() == {"reload": True}


def test_a_waiting_batch_says_why(client, analyst):
    batch, _ = simulated_batch(analyst, process=False)
    assert "no worker is running" in text(client.get(batch.path))
    Heartbeat.objects.create(name="worker@here:1", kind="worker", slots=1, seen_at=timezone.now())
    assert not texts(client.get(batch.path), "//div[@class='notice warning']")
    Job.objects.update(cause="The worker ran out of memory.")
    assert "ran out of memory. It will be tried again." in text(client.get(batch.path))


def test_a_failed_batch_names_the_cause_and_can_be_mended(client, analyst, tmp_path):
    write_batch(tmp_path, samples=1, analytes=1)
    good = as_upload(tmp_path / "reference.mzML")
    for path in tmp_path.glob("*.mzML"):
        path.write_bytes(b"")
    batch = batch_from(analyst, tmp_path)
    page = client.get(batch.path)
    assert "No file could be read. negative_control.mzML" in text(page) and text(page).count("Replace the file") == 5
    client.post(f"/injections/{batch.injections.last().pk}/replace/", {"files": good})
    assert map_of(client.get(processed(batch).path))["Reference", "Simulated 001"] == "Measured"


def test_polling_takes_no_more_queries_for_more_files(client, analyst):
    small, large = (simulated_batch(analyst, samples=size, analytes=1, process=False)[0] for size in (1, 9))
    assert query_count(client, f"{small.path}progress/") == query_count(client, f"{large.path}progress/")
