"""Files, rows and drafts that were sent by mistake."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from confirm_app.actions.files import add_files
from confirm_app.audit.records import record_faults
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent, Batch
from tests.support.batch_pages import JSON, as_upload, form_values, logged_in, text
from tests.support.batches import batch_from, processed, submitted
from tests.support.users import make_user
from tests.views.intake.test_files import send
from tests.views.intake.test_setup import TABLE, opened, save

NOTES = rb"{\rtf1\ansi The column was changed.}"


def page_of(client, batch):
    return text(client.get(f"{batch.path}injections/"))


def test_a_draft_shows_damaged_files_and_takes_whole_copies_in_their_place(client, draft, folder):
    whole = (folder / "reference.mzML").read_bytes()
    for name, content in {"cut.mzML": whole[:-40], "empty.mzML": b"", "text.CDF": NOTES}.items():
        assert send(client, draft, name, content).json()["received"][0]["kind"] == "damaged"
    page = page_of(client, draft)
    assert "cut.mzML: The file is cut short" in page and "empty.mzML: The file is empty" in page
    assert "text.CDF: This is not mzML" in page and "3 files cannot be read" in page
    send(client, draft, "cut.mzML", whole)
    assert list(draft.injections.values_list("status", flat=True)) == ["uploaded", "failed", "failed"]
    assert not list(record_faults())


def test_a_damaged_file_keeps_a_batch_from_starting_at_once(client, version, folder):
    (folder / "blank_1.mzML").write_bytes(b"")
    files = [as_upload(path) for path in (folder / "sequence.csv", *folder.glob("*.mzML"))]
    client.post("/batches/new/", {"name": "New", "method_version": version.pk, "start": "on", "files": files})
    assert Batch.objects.get().status == "draft"


def test_a_started_batch_gets_no_injection_from_a_foreign_or_damaged_file(client, analyst, folder):
    batch, cut = batch_from(analyst, folder), (folder / "reference.mzML").read_bytes()[:9000]
    send(client, batch, "notes.rtf", NOTES)
    assert "holds no data: notes.rtf" in client.get(batch.path).text
    assert "cut.mzML: The file is cut short" in send(client, batch, "cut.mzML", cut).json()["error"]
    form = {"files": SimpleUploadedFile("cut.mzML", cut), "why": "Mixed up"}
    refusal = client.post(f"/injections/{batch.injections.first().pk}/replace/", form, headers=JSON)
    assert "cut short" in refusal.json()["error"]
    batch.refresh_from_db()
    assert (batch.status, batch.injections.count()) == ("in_review", 5)


def test_without_a_person_damaged_files_are_listed_and_guesses_are_used(analyst, folder):
    batch = batch_from(analyst, folder)
    uploads = [("notes.rtf", SimpleUploadedFile("a", NOTES)), ("Std 2.mzML", as_upload(folder / "reference.mzML"))]
    add_files(actor=analyst, batch=batch, uploads=uploads)
    added = processed(batch).injections.filter(order__gt=5).values_list("role", "status")
    assert list(added) == [("sample", "failed"), ("reference", "done")]


@pytest.mark.parametrize(("role", "verdict"), [("reference", "identified"), ("sample", "inconclusive")])
def test_a_guessed_reference_counts_only_once_it_is_confirmed(client, analyst, folder, role, verdict):
    content = (folder / "reference.mzML").read_bytes()
    (folder / "sample_001.mzML").write_bytes(content)
    (folder / "reference.mzML").write_bytes(b"")
    batch = batch_from(analyst, folder)
    send(client, batch, "Std 2.mzML", content)
    send(client, batch, "Urine 9.mzML", content)  # the batch is judged again meanwhile
    assert processed(batch).results.get(injection__name="Sample 001").verdict == "inconclusive"
    assert "Std 2 looks like a reference" in text(client.get(batch.path))
    with pytest.raises(Refused, match="Confirm the guessed roles first: Std 2"):
        submitted(analyst, batch)
    form = opened(client, batch) | {f"role-{batch.injections_and_held.get(name='Std 2').pk}": role}
    save(client, batch, form, do="confirm", why="" if role == "reference" else "A client's standard")
    assert processed(batch).results.get(injection__name="Sample 001").verdict == verdict
    assert batch.results.filter(injection__name="Std 2").exists() and not list(record_faults())
    assert "Guessed role of Std 2: not in use → confirmed" in text(client.get(f"{batch.path}signoff/submit/"))


def test_an_injection_is_withdrawn_once_however_often_it_is_asked(client, analyst, folder):
    batch = batch_from(analyst, folder)
    address = f"/injections/{batch.injections.first().pk}/withdraw/"
    form = form_values(client.get(address), "//main//form") | {"why": "Of <b>Monday's</b> run"}
    assert [client.post(address, dict(form)).status_code for _ in range(2)] == [302, 302]
    assert AuditEvent.objects.filter(action="injection.withdrawn").count() == 1
    assert "Of <b>Monday's</b> run" in page_of(client, processed(batch))
    assert "Withdrawn after the batch was started" in text(client.get(batch.path))


def test_a_row_with_a_typo_takes_a_file_that_is_there(client, filled, folder):
    worklist = (folder / "sequence.csv").read_text().replace("sample_001.mzML", "sampel_001.mzML")
    send(client, filled, "sequence.csv", worklist.encode())
    row = filled.injections.get(status="awaiting")
    page = save(client, filled, opened(client, filled) | {f"file-{row.pk}": "reference.mzML"}, do="save")
    assert page.status_code == 400 and form_values(page, TABLE)[f"file-{row.pk}"] == "reference.mzML"
    save(client, filled, opened(client, filled) | {f"file-{row.pk}": "sample_001.mzML"}, do="start")
    linked = processed(filled).injections.get(file_name="sample_001.mzML")
    assert (linked.pk, linked.name, linked.order, linked.status) == (row.pk, "Sample 001", row.order, "done")
    assert filled.injections.count() == 5 and not list(record_faults())


def test_a_draft_is_discarded_on_record_but_not_after_a_colleagues_work_or_the_start(client, analyst, filled, folder):
    form = form_values(client.get(f"{filled.path}injections/"), "//form[contains(@action, 'discard')]")
    colleague = logged_in(type(client)(), make_user("supervisor"))
    send(colleague, filled, "sequence.csv", (folder / "sequence.csv").read_bytes())
    assert client.post(f"{filled.path}discard/", form).status_code == 409
    assert [client.post(f"{filled.path}discard/").url for _ in range(2)] == ["/", "/"]
    assert not Batch.objects.exists() and not list(record_faults())
    assert "Discarded the draft Draft" in text(colleague.get(f"/audit/?batch={filled.pk}"))
    assert client.post(f"{batch_from(analyst, folder).path}discard/").status_code == 409
