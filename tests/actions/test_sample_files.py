"""Files that are attached to a sample."""

import hashlib
import io
import os

import pytest

from confirm_app import storage
from confirm_app.actions.sample_files import attach_to_sample, withdraw_sample_file
from confirm_app.audit.verification import all_faults
from confirm_app.errors import Conflict, Forbidden, Refused
from confirm_app.models import AuditEvent, SampleFile
from confirm_app.operations.backup.writing import back_up
from confirm_app.operations.housekeeping import tidy_up
from confirm_app.queries.samples import whole_sample
from confirm_app.readers import limits
from tests.support.batches import simulated_batch, submitted
from tests.support.users import make_user

FORM = b"A simulated custody form"
SHA256 = hashlib.sha256(FORM).hexdigest()


@pytest.fixture
def sample(analyst, settings, tmp_path):
    settings.FILES_DIR = tmp_path / "files"
    return simulated_batch(analyst, samples=1, analytes=1)[0].samples.get()


def attach(actor, sample, content=FORM, name="C:\\Scans\\custody.pdf"):
    return attach_to_sample(actor=actor, sample=sample, upload=(name, io.BytesIO(content)), description="Page 1")


@pytest.mark.django_db(transaction=True)
def test_a_file_is_kept_under_its_hash_audited_backed_up_and_verified(analyst, sample, tmp_path):
    file = attach(analyst, sample)
    assert (file.name, file.sha256, file.size) == ("custody.pdf", SHA256, len(FORM))
    assert AuditEvent.objects.get(action="sample.file_attached", subject=sample.subject).after["sha256"] == SHA256
    withdraw_sample_file(actor=analyst, file=file, why="Another person's")
    assert not whole_sample(sample).files.exists() and list(all_faults()) == []
    back_up(tmp_path / "backup")
    assert (tmp_path / "backup" / "files" / SHA256[:2] / SHA256).read_bytes() == FORM
    storage.local_path(SHA256).write_bytes(b"Altered")
    assert list(all_faults()) == [f"The attached file custody.pdf ({SHA256}) has changed."]


def test_what_is_refused_is_named_and_leaves_nothing_behind(analyst, sample, monkeypatch):
    monkeypatch.setattr(limits, "LIMITS", limits.Limits(attachment_bytes=len(FORM)))
    attach(analyst, sample)
    with pytest.raises(Refused, match=r"custody\.pdf: .* limit of 24 \(MSCONFIRM_MAX_ATTACHMENT_BYTES\)"):
        attach(analyst, sample, FORM + b".")
    with pytest.raises(Refused, match=r"custody\.pdf: The file is empty"):
        attach(analyst, sample, b"")
    with pytest.raises(Conflict, match=r"already attached .* as custody\.pdf"):
        attach(analyst, sample, name="copy.pdf")
    with pytest.raises(Forbidden):
        attach(make_user("auditor"), sample, b"Other")
    for mark in storage.store().root.glob("provisional/*.mark"):
        os.utime(mark, (0, 0))
    tidy_up()
    assert SampleFile.objects.count() == 1
    assert storage.exists(SHA256) and not storage.exists(hashlib.sha256(b"").hexdigest())


def test_once_results_are_signed_only_a_supervisor_withdraws_a_file(analyst, supervisor, sample):
    submitted(analyst, sample.batch)
    file = attach(analyst, sample)
    with pytest.raises(Forbidden, match="only a supervisor"):
        withdraw_sample_file(actor=analyst, file=file, why="Mistaken")
    withdraw_sample_file(actor=supervisor, file=file, why="Mistaken")
    with pytest.raises(Conflict, match="already been withdrawn"):
        withdraw_sample_file(actor=supervisor, file=file, why="Mistaken")
