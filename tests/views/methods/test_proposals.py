"""Analytes and times from a reference injection."""

import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from confirm_app import jobs
from confirm_app.models import AuditEvent, Job
from tests.support.batches import simulated_batch
from tests.views.methods.builders import Editor, saved


@pytest.fixture(autouse=True)
def logged_in(client, analyst):
    client.force_login(analyst)


def ask(editor, **fields):
    return editor.client.post(f"{editor.url}proposal/", fields, headers={"Accept": "application/json"}).json()


def outcome(editor):
    jobs.run_pending()
    return editor.client.get(f"{editor.url}proposal/").json()


def test_missing_times_from_a_batchs_reference(client, analyst):
    batch, _ = simulated_batch(analyst, samples=1, analytes=2, process=False)
    Job.objects.all().delete()
    editor = Editor(client, batch.method_version)
    reference = batch.injections.get(role="reference").pk
    assert "already has a retention time" in ask(editor, purpose="times", injection=reference)["error"]
    true_min = editor.content["analytes"][0].pop("rt_min")
    editor.content["analytes"].append({"name": "Absent", "ions": [{"precursor_mz": "999", "mz": "55"}]})
    editor.keep()
    assert ask(editor, purpose="times", injection=reference)["state"] == "reading"
    assert Job.objects.get().queue == "interactive"
    found, absent = outcome(editor)["found"]
    assert found["analyte"]["rt_min"] == pytest.approx(true_min, abs=0.05)
    apex_x, apex_y = max((point for outline in found["outlines"] for point in outline), key=lambda point: point[1])
    assert (apex_x, apex_y) == (pytest.approx(50, abs=3), 100)
    assert "rt_min" not in absent["analyte"]
    assert Editor(client, url=editor.url).content == editor.content


def test_an_unreadable_file_is_named(client, analyst):
    editor = Editor(client, saved(analyst))
    ask(editor, purpose="analytes", file=SimpleUploadedFile("notes.mzML", b"not a run"))
    failed = outcome(editor)
    assert failed["state"] == "failed" and "notes.mzML" in failed["error"]


def test_dismissing_withdraws_the_job(client, analyst):
    editor = Editor(client, saved(analyst))
    assert "Choose a data file" in ask(editor, purpose="analytes", injection="x")["error"]
    ask(editor, purpose="analytes", file=SimpleUploadedFile("a.mzML", b"x"))
    assert ask(editor, dismiss="yes") == {"state": "none"}
    assert jobs.run_pending() == 0


def test_the_upload_and_the_request_are_audited(client, analyst):
    ask(Editor(client, saved(analyst)), purpose="analytes", file=SimpleUploadedFile("run.mzML", b"abc"))
    file = {"file": "run.mzML", "sha256": hashlib.sha256(b"abc").hexdigest()}
    assert AuditEvent.objects.get(action="method.file_uploaded").after == file
    assert AuditEvent.objects.get(action="method.proposal_asked").after == file
