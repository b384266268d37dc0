"""Who may approve a version, what they are shown, and what renaming and retiring leave as it is."""

import json

import pytest
from msgspec.structs import replace

from confirm_app import jobs
from confirm_app.actions import signoff
from confirm_app.actions.batches import create_batch, reprocess_batch
from confirm_app.actions.method_approval import approve_version, require_approved_methods
from confirm_app.actions.method_upkeep import rename_method, set_method_retired, set_version_retired
from confirm_app.actions.methods import add_method_version
from confirm_app.actions.reports import export_report
from confirm_app.audit import triggers
from confirm_app.audit.method_records import method_faults
from confirm_app.audit.records import record_faults
from confirm_app.errors import Conflict, Forbidden, Refused, Stale
from confirm_app.models import AuditEvent, Batch, Method, MethodApproval, MethodVersion, SitePolicy
from confirm_app.queries.method_approval import VersionReview
from tests.support.batches import approved, simulated_batch, submitted
from tests.support.reports import content, differences, reopen, report_text, unpacked
from tests.support.users import PASSWORD, give_second_factor, make_user
from tests.views.methods.builders import plain_method, saved


def approve(actor, version, **options):
    return approve_version(actor=actor, version=version, **{"password": PASSWORD} | options)


def fresh(version):
    return MethodVersion.objects.get(pk=version.pk)


def followed(actor, version, definition):
    return add_method_version(actor=actor, method=version.method, definition=definition)


@pytest.fixture
def batch(analyst):
    return simulated_batch(analyst, samples=2, analytes=1)[0]


def test_a_version_is_unapproved_then_approved_then_retired(analyst, supervisor):
    version = saved(analyst)
    assert fresh(version).state == "unapproved"
    approve(supervisor, version)
    assert fresh(version).state == "approved"
    assert fresh(followed(analyst, version, plain_method(3))).state == "unapproved"
    event = AuditEvent.objects.get(action="method.approved")
    assert (event.actor, event.after["digest"]) == (supervisor, version.digest)
    set_version_retired(actor=supervisor, version=version, retired=True, why="Replaced.")
    assert fresh(version).state == "retired"
    set_version_retired(actor=supervisor, version=version, retired=False, why="Needed again.")
    assert fresh(version).state == "approved" and list(method_faults()) == []


def test_only_a_supervisor_who_did_not_write_it_signs_and_only_once(analyst, supervisor):
    version, other = saved(supervisor), make_user("supervisor")
    for user in (supervisor, analyst, make_user("admin"), make_user("lims")):
        with pytest.raises(Forbidden):
            approve(user, version)
    code = give_second_factor(other)
    for credentials in ({"password": "wrong", "code": code()}, {}):
        with pytest.raises(Forbidden):
            approve(other, version, **credentials)
    assert not MethodApproval.objects.exists()
    assert approve(make_user("supervisor"), version).name == "supervisor3"
    with pytest.raises(Conflict, match="supervisor3 has already approved"):
        approve(make_user("supervisor"), version)


def test_a_colleagues_edit_does_not_let_supervisors_approve_their_own_change(analyst, supervisor):
    first = saved(analyst, plain_method(ions=3))
    approve(supervisor, first)
    followed(supervisor, first, plain_method(ions=2))
    with pytest.raises(Forbidden, match="a change that you made in version 2"):
        approve(supervisor, followed(analyst, first, plain_method(analytes=3, ions=2)))
    assert approve(supervisor, followed(analyst, first, plain_method(analytes=3, ions=3))).compared_with == 1


def test_the_differences_are_from_the_last_approved_version_and_a_newer_one_stops_the_signature(analyst, supervisor):
    first = saved(analyst, plain_method(1, ions=4))
    second, third = (followed(analyst, first, plain_method(1, ions=ions)) for ions in (3, 2))
    approve(supervisor, first)
    shown = VersionReview(fresh(third))
    assert [one.before for one in shown.differences] == ["300 > 114", "300 > 121"]
    seen = shown.seen
    approve(supervisor, second)
    with pytest.raises(Stale):
        approve(supervisor, third, seen=seen)
    assert [one.before for one in VersionReview(fresh(third)).differences] == ["300 > 114"]
    set_version_retired(actor=supervisor, version=second, retired=True, why="An ion is missing.")
    assert VersionReview(fresh(third)).baseline == first


def test_the_report_says_who_had_approved_the_version_when_it_was_issued(analyst, supervisor, batch):
    first, second = batch.injections.filter(role="sample")
    approved(analyst, supervisor, batch, [first])
    approve(make_user("supervisor", "second"), batch.method_version)
    approved(analyst, supervisor, batch)
    assert "Nobody has approved this version" in report_text(analyst, batch, first.name)
    assert "Method approval Approved by second, 20" in report_text(analyst, batch, second.name)


def test_the_approval_is_in_the_package(analyst, supervisor, batch, tmp_path):
    approve(supervisor, batch.method_version)
    approved(analyst, supervisor, batch)
    files = unpacked(analyst, batch)
    assert "method.approved" in [json.loads(line)["action"] for line in files["audit.jsonl"].splitlines()]
    assert differences(files, tmp_path) == []
    digest, lines = batch.method_version.digest.encode(), files["audit.jsonl"].splitlines(keepends=True)
    files["audit.jsonl"] = b"".join(
        each.replace(digest, b"0" * 64) if b"method.approved" in each else each for each in lines
    )
    assert "approval of a method" in " ".join(differences(files, tmp_path, renew_manifest=True))


def test_renaming_leaves_what_is_signed_and_what_is_issued(analyst, supervisor, batch, tmp_path):
    first, second = batch.injections.filter(role="sample")
    approved(analyst, supervisor, batch, [first])
    jobs.run_pending()
    issued = content(export_report(actor=analyst, report=batch.reports.get()))
    rename_method(actor=analyst, method=batch.method_version.method, name="Steroids", why="A better name.")
    batch = Batch.objects.get(pk=batch.pk)
    assert content(export_report(actor=analyst, report=batch.reports.get())) == issued
    assert approved(analyst, supervisor, batch).content.method == "Method 1, version 1"
    text = report_text(analyst, batch, second.name)
    assert "Method 1, version 1" in text and "Steroids" not in text
    assert differences(unpacked(analyst, batch), tmp_path) == [] and list(record_faults()) == []

    reopen(supervisor, batch)
    approved(analyst, supervisor, batch)
    assert "Steroids, version 1" in report_text(analyst, batch, second.name)
    assert differences(unpacked(analyst, batch), tmp_path) == [] and list(record_faults()) == []


def test_a_batch_that_awaits_approval_can_be_approved_after_a_renaming(analyst, supervisor, batch):
    submission = submitted(analyst, batch)
    rename_method(actor=analyst, method=batch.method_version.method, name="Steroids", why="A better name.")
    signed = signoff.approve(actor=supervisor, submission=submission, digest=submission.digest, password=PASSWORD)
    assert signed.state == "approved"


def test_a_name_must_be_free_and_the_former_one_must_be_the_one_that_was_seen(analyst, supervisor):
    version, _ = saved(analyst), saved(analyst, name="Taken")
    for name, refusal in (("Taken", Conflict), (" ", Refused), ("Two\nlines", Refused)):
        with pytest.raises(refusal):
            rename_method(actor=analyst, method=version.method, name=name, why="To test.")
    rename_method(actor=supervisor, method=version.method, name="Theirs", why="To test.")
    with pytest.raises(Stale, match="Theirs"):
        rename_method(actor=analyst, method=version.method, name="Mine", why="To test.", seen_name="Screen")
    assert Method.named("Screen") == Method.named("Theirs") == version.method and Method.named("Mine") is None
    approve(supervisor, version)
    with pytest.raises(Forbidden, match="only a supervisor"):
        rename_method(actor=analyst, method=version.method, name="Mine", why="To test.")
    with pytest.raises(Forbidden, match="only a supervisor"):
        set_method_retired(actor=analyst, method=version.method, retired=True, why="To test.")


def test_what_is_retired_gets_no_new_batch_version_or_approval(analyst, supervisor, batch):
    first = batch.method_version
    second = followed(analyst, first, replace(first.definition, standard="aorc-2016"))
    set_version_retired(actor=analyst, version=second, retired=True, why="A mistake.")
    assert first.method.version_in_use() == first
    with pytest.raises(Conflict, match="retired"):
        reprocess_batch(actor=analyst, batch=batch, why="To test.", method_version=second)
    with pytest.raises(Stale, match="saved version 2"):
        set_method_retired(actor=analyst, method=first.method, retired=True, why="Not used.", seen_latest=1)
    set_method_retired(actor=analyst, method=first.method, retired=True, why="Not used.")
    for refused in (
        lambda: create_batch(actor=analyst, name="New", method_version=first),
        lambda: followed(analyst, first, plain_method()),
        lambda: approve(supervisor, first),
        lambda: saved(analyst, name=first.method.name),
        first.method.version_in_use,
    ):
        with pytest.raises(Conflict, match="retired"):
            refused()
    assert "Nobody has approved this version. It is now retired." in report_text(analyst, batch)
    reprocess_batch(actor=analyst, batch=batch, why="Its own version still serves.")
    set_method_retired(actor=analyst, method=first.method, retired=False, why="Used again.")
    assert (fresh(first).state, fresh(second).state) == ("unapproved", "retired")


def test_a_new_site_requires_approval_and_only_the_administrator_changes_that(supervisor):
    assert SitePolicy.current().approved_methods_only
    with pytest.raises(Forbidden):
        require_approved_methods(actor=supervisor, required=False, why="To test.")
    admin = make_user("admin")
    require_approved_methods(actor=admin, required=False, why="We approve methods on paper.")
    event = AuditEvent.objects.last()
    assert (event.actor, event.after, event.why) == (
        admin,
        {"approved_methods_only": False},
        "We approve methods on paper.",
    )
    assert not SitePolicy.current().approved_methods_only
    with pytest.raises(Conflict, match="already"):
        require_approved_methods(actor=admin, required=False, why="A second click.")


def forge_approval():
    version = MethodVersion.objects.get(number=2)
    MethodApproval.objects.create(version=version, signer=version.created_by, name="Nobody", digest=version.digest)


TAMPERING = {
    "signer": (lambda: MethodApproval.objects.update(name="Another"), "approval of Renamed, version 1 does not match"),
    "moved": (
        lambda: MethodApproval.objects.update(version=MethodVersion.objects.get(number=2)),
        "version 2 does not match",
    ),
    "removed": (lambda: MethodApproval.objects.all().delete(), "no longer stored"),
    "forged": (forge_approval, "approval of Renamed, version 2 does not match"),
    "name": (lambda: Method.objects.update(name="Other"), "another name"),
    "retired": (lambda: Method.objects.update(retired=True), "The retired versions"),
    "reinstated": (lambda: Method.objects.update(retired_versions=[]), "The retired versions"),
    "policy": (lambda: SitePolicy.objects.update(approved_methods_only=False), "requires approved methods"),
}


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("case", TAMPERING)
def test_verify_audit_finds_a_change_behind_the_actions_back(analyst, supervisor, case):
    version, admin = saved(analyst), make_user("admin")
    approve(supervisor, version)
    set_version_retired(actor=supervisor, version=followed(analyst, version, plain_method(3)), retired=True, why="No.")
    rename_method(actor=supervisor, method=version.method, name="Renamed", why="To test.")
    for required in (False, True):
        require_approved_methods(actor=admin, required=required, why="To test.")
    assert list(record_faults()) == []
    tamper, fault = TAMPERING[case]
    with triggers.lifted():
        tamper()
    assert fault in " ".join(record_faults())
