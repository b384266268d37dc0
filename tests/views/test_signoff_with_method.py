"""Approving a batch on a site that requires approved methods, and signing both on one page."""

import re

import pytest
from django.urls import reverse
from msgspec.structs import replace

from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.method_approval import approve_version
from confirm_app.actions.method_upkeep import set_version_retired
from confirm_app.actions.methods import add_method_version
from confirm_app.audit.records import record_faults
from confirm_app.errors import Conflict
from confirm_app.models import Batch, MethodApproval, SitePolicy
from tests.support.batches import approved, processed, simulated_batch, submitted
from tests.support.reports import reopen, report_text
from tests.support.users import PASSWORD, make_user


@pytest.fixture
def batch(analyst, supervisor, client):
    SitePolicy.objects.create()
    client.force_login(supervisor)
    return simulated_batch(analyst, samples=1, analytes=1)[0]


def page_of(client, batch):
    return client.get(reverse("batch_signoff", args=[batch.pk])).text


def sign(client, submission, **changes):
    """Sends the approval form as the page has it, with every box ticked."""
    form = page_of(client, submission.batch).partition('/approve/"')[2].partition("</form>")[0]
    fields = dict(re.findall(r'name="(\w+)" value="([^"]*)"', form)) | {"password": PASSWORD} | changes
    return client.post(reverse("submission_approve", args=[submission.pk]), fields)


def without_last_ion(actor, batch):
    old = batch.method_version.definition
    analytes = [replace(one, ions=one.ions[:-1]) if one.is_target else one for one in old.analytes]
    method = batch.method_version.method
    version = add_method_version(actor=actor, method=method, definition=replace(old, analytes=analytes))
    return processed(reprocess_batch(actor=actor, batch=batch, why="One ion less.", method_version=version))


def status(batch):
    return Batch.objects.get(pk=batch.pk).status


def test_the_batch_waits_for_its_method_and_one_signature_approves_both(client, analyst, supervisor, batch):
    approve_version(actor=supervisor, version=batch.method_version, password=PASSWORD)
    submission = submitted(analyst, without_last_ion(analyst, batch))
    assert "Ion removed" in page_of(client, batch).partition('id="method-review"')[2]
    refused = sign(client, submission, method_seen="")
    assert refused.status_code == 409 and "version 2 is not approved yet" in refused.text
    assert sign(client, submission, digest="other").status_code == 409
    assert sign(client, submission, password="wrong").status_code == 403
    assert (status(batch), MethodApproval.objects.count()) == ("submitted", 1)
    assert sign(client, submission).status_code == 302
    assert (status(batch), MethodApproval.objects.count()) == ("approved", 2)
    assert "Method approval Approved by supervisor" in report_text(analyst, Batch.objects.get())
    assert list(record_faults()) == []


def test_the_author_of_the_method_cannot_sign_both(client, analyst, supervisor, batch):
    old = batch.method_version
    version = add_method_version(
        actor=supervisor, method=old.method, definition=replace(old.definition, standard="aorc-2016")
    )
    submission = submitted(
        analyst, processed(reprocess_batch(actor=analyst, batch=batch, why="AORC.", method_version=version))
    )
    assert "Sign and approve" not in page_of(client, batch)
    assert sign(client, submission, digest=submission.digest, method_seen=f"{version.digest}:1").status_code == 403
    assert not MethodApproval.objects.exists()


def test_where_it_is_not_required_the_batch_is_approved_and_the_report_says_so(client, analyst, batch):
    SitePolicy.objects.update(approved_methods_only=False)
    submission = submitted(analyst, batch)
    assert "the report will say that nobody approved it" in page_of(client, batch)
    assert sign(client, submission, method_seen="").status_code == 302
    assert "Nobody has approved this version" in report_text(analyst, Batch.objects.get())


def test_a_retired_version_serves_only_to_amend_what_was_approved_with_it(analyst, supervisor, batch):
    approve_version(actor=supervisor, version=batch.method_version, password=PASSWORD)
    approved(analyst, supervisor, batch, list(batch.injections.filter(role="sample")))
    set_version_retired(actor=supervisor, version=batch.method_version, retired=True, why="Replaced.")
    reopen(supervisor, batch)
    second = make_user("supervisor")
    assert approved(analyst, second, batch, list(batch.injections.filter(role="sample"))).state == "approved"
    with pytest.raises(Conflict, match="is retired"):
        approved(analyst, second, batch)
