"""Tampering with what is stored, behind the actions' back."""

from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.models import F

from confirm_app import encoding, storage
from confirm_app.audit import triggers
from confirm_app.audit.records import record_faults
from confirm_app.models import Batch, Change, Injection, MethodVersion, Result, Revision, Signature, Submission
from tests.support.batches import approved, corrected, result_of, submitted


def rewrite_outcome(result, with_digests):
    text = encoding.unpack(result.current.data).replace(b'"identified"', b'"not_detected"')
    Revision.objects.filter(pk=result.current.pk).update(data=encoding.pack(text))
    if with_digests:
        Revision.objects.filter(pk=result.current.pk).update(digest=encoding.digest(text))
        Result.objects.filter(pk=result.pk).update(digest=encoding.digest(text), verdict="not_detected")


def set_on(model, **values):
    return lambda result: model.objects.update(**values)


TAMPERING = {
    "outcome": (lambda result: rewrite_outcome(result, False), "no longer matches its digest"),
    "outcome and its digests": (lambda result: rewrite_outcome(result, True), "does not match the audit trail"),
    "damaged outcome": (set_on(Revision, data=b"\0\0\0\1x"), "no longer matches its digest"),
    "verdict": (lambda r: Result.objects.filter(pk=r.pk).update(verdict="not_detected"), "differs from its latest"),
    "hidden result": (lambda r: Result.objects.filter(pk=r.pk).update(retired=True), "one result for each"),
    "revision removed": (lambda result: result.current.delete(), "does not match the audit trail"),
    "reason": (set_on(Change, comment="Something else"), "does not match the audit trail"),
    "sample's name": (lambda r: Injection.objects.filter(pk=r.injection_id).update(name="X"), "has changed since its"),
    "reviewer": (set_on(Result, reviewed_by=None), "no longer what was signed"),
    "method": (set_on(MethodVersion, text='{"standard":"aorc-2016","analytes":[]}'), "no longer matches its digest"),
    "signer": (set_on(Signature, name="Somebody else"), "signature"),
    "signing time": (set_on(Signature, at=F("at") - timedelta(days=1)), "signature"),
    "signature removed": (lambda result: Signature.objects.last().delete(), "no longer stored"),
    "signed content": (set_on(Submission, data=encoding.pack(b"{}")), "no longer matches its signed digest"),
    "unlocked": (set_on(Injection, signoff="in_review"), "does not record that"),
}


@pytest.mark.parametrize("kind", TAMPERING)
def test_tampering_is_found(analyst, supervisor, demo, kind):
    corrected(analyst, result_of(demo, "SIM-1002", "Trimetazidine"), hold="reinject")
    approved(analyst, supervisor, demo)
    assert not list(record_faults())
    tamper, expected = TAMPERING[kind]
    connection.check_constraints()
    with triggers.lifted():
        tamper(result_of(demo, "SIM-1001", "Clenbuterol"))
    assert any(expected in fault for fault in record_faults())


def test_an_approval_that_nobody_signed_is_found(analyst, demo):
    submitted(analyst, demo)
    Batch.objects.update(status="approved")
    Injection.objects.update(signoff="approved")
    Submission.objects.update(state="approved")
    assert "does not record that" in next(record_faults())


def test_verify_audit_names_a_changed_raw_file(demo, capsys):
    injection = demo.injections.get(name="SIM-1001")
    path = storage.local_path(injection.sha256)
    original = path.read_bytes()
    path.chmod(0o600)
    try:
        path.write_bytes(original + b" ")
        with pytest.raises(SystemExit, match="1"):
            call_command("verify_audit")
    finally:
        path.write_bytes(original)
    assert injection.file_name in "".join(capsys.readouterr())
