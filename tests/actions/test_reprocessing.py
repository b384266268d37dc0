import dataclasses

import pytest
from msgspec.structs import replace

from confirm_app import jobs
from confirm_app.actions.batches import describe_batch, reprocess_batch
from confirm_app.actions.demo import HISTORY_METHOD, load_demo
from confirm_app.actions.methods import add_method_version, create_method
from confirm_app.actions.processing import judge, measure
from confirm_app.audit.records import record_faults
from confirm_app.engine.errors import InputError
from confirm_app.engine.standards import STANDARDS
from confirm_app.engine.table import LeftOut
from confirm_app.errors import Conflict, Stale
from confirm_app.models import Batch, Revision, User
from confirm_app.queries.samples import whole_sample
from tests.support.batches import approved, corrected, processed, result_of, review_all


def reprocessed(actor, batch, **changes):
    version = batch.method_version
    version = add_method_version(actor=actor, method=version.method, definition=replace(version.definition, **changes))
    return reprocess_batch(actor=actor, batch=batch, method_version=version, why="A new version")


def test_another_standard_is_applied_without_reading_a_file(analyst, demo):
    reprocessed(analyst, demo, standard="rti-screening")
    assert not demo.injections.exclude(status="done")
    result = result_of(processed(demo), "SIM-1001", "Clenbuterol")
    assert [revision.outcome.verdict for revision in result.revisions.order_by("number")] == [
        "identified",
        "inconclusive",
    ]
    assert [result.pk, "identified", "inconclusive"] in demo.changes.latest("pk").moved
    assert not list(record_faults())


def test_a_new_edition_leaves_earlier_results_as_they_were(analyst, demo, monkeypatch):
    reissued = dataclasses.replace(STANDARDS["wada-td2023idcr"], id="reissued", edition="Later", reading_version=7)
    monkeypatch.setitem(STANDARDS, reissued.id, reissued)
    earlier = Revision.objects.filter(number=1).order_by("pk")
    before = [(revision.digest, bytes(revision.data)) for revision in earlier.all()]

    reprocessed(analyst, demo, standard=reissued.id)
    revisions = result_of(processed(demo), "SIM-1001", "Clenbuterol").revisions.order_by("number")
    assert [revision.outcome.judgement.criteria_version for revision in revisions] == [
        "TD2023IDCR version 1.0, reading 1",
        "Later, reading 7",
    ]
    assert [(revision.digest, bytes(revision.data)) for revision in earlier.all()] == before
    assert not list(record_faults())


def test_judging_again_with_nothing_changed_keeps_revisions_and_reviews(analyst, demo):
    review_all(analyst, demo)
    before = Revision.objects.count(), list(demo.results.values_list("review"))
    processed(reprocess_batch(actor=analyst, batch=demo, why="To see"))
    assert (Revision.objects.count(), list(demo.results.values_list("review"))) == before


def test_an_analyte_that_leaves_the_method_keeps_its_history(analyst, demo):
    gone = result_of(demo, "SIM-1004", "Salbutamol")
    reprocessed(analyst, demo, analytes=demo.method_version.definition.analytes[2:])
    assert not processed(demo).results.filter(analyte="Salbutamol") and gone.revisions.count() == 1
    assert result_of(demo, "SIM-1001", "Clenbuterol").verdict == "identified"
    assert not list(record_faults())


def test_a_decision_survives_unless_its_ions_change(analyst, demo):
    corrected(analyst, result_of(demo, "SIM-1004", "Salbutamol"), left_out=[LeftOut(1, "Interference")])
    corrected(analyst, result_of(demo, "SIM-1001", "Clenbuterol"), hold="withheld")
    first, *others = demo.method_version.definition.analytes
    reprocessed(analyst, demo, analytes=[replace(first, ions=first.ions[::-1]), *others])
    assert not result_of(processed(demo), "SIM-1004", "Salbutamol").manual
    assert result_of(demo, "SIM-1001", "Clenbuterol").decision.hold == "withheld"
    assert "Salbutamol in SIM-1004" in demo.changes.latest("pk").comment


def test_a_late_worker_changes_nothing_that_was_approved(analyst, supervisor, demo):
    approved(analyst, supervisor, demo)
    before = list(demo.results.values()), list(demo.injections.values())
    jobs.enqueue(measure, demo.injections.first().pk, batch_id=demo.pk)
    jobs.enqueue(judge, demo.pk, batch_id=demo.pk)
    assert processed(demo).status == "approved"
    assert (list(demo.results.values()), list(demo.injections.values())) == before


def test_the_reference_material_reaches_the_checks(analyst, demo):
    def material_status():
        checks = result_of(processed(demo), "SIM-1001", "Clenbuterol").current.outcome.judgement.checks
        return next(check.status for check in checks if check.kind == "reference_material")

    reprocessed(analyst, demo, standard="aorc-2016")
    assert material_status() == "warning"
    describe_batch(
        actor=analyst, batch=demo, material_kind="spiked_matrix", material_source="In house", material_lot="7"
    )
    assert material_status() == "pass"


def test_method_versions_are_checked_and_never_overwritten(analyst, demo):
    first = demo.method_version
    method, changed = first.method, replace(first.definition, standard="aorc-2016")
    with pytest.raises(Conflict, match="already a method"):
        create_method(actor=analyst, name=method.name, definition=changed)
    with pytest.raises(InputError, match="Salbutamol-d3"):
        add_method_version(actor=analyst, method=method, definition=replace(changed, analytes=changed.analytes[:1]))
    assert add_method_version(actor=analyst, method=method, definition=changed, based_on=1).number == 2
    with pytest.raises(Stale):
        add_method_version(actor=analyst, method=method, definition=first.definition, based_on=1)
    assert method.versions.get(number=1).text == first.text


def test_the_demonstration_is_loaded_once_and_its_logins_work(db):
    load_demo()
    logins = load_demo()
    identifying, quantifying, of_a, of_b = map(processed, Batch.objects.order_by("pk")[:4])
    assert Batch.objects.filter(method_version__method__name=HISTORY_METHOD, simulated=True).count() == 8
    assert all(batch.simulated and batch.status == "in_review" for batch in (identifying, quantifying))
    assert {*quantifying.results.filter(analyte="Oxazepam").values_list("finding", flat=True)} == {"", "invalid"}
    assert quantifying.results.filter(finding="positive").exists()
    a, b = (whole_sample(batch.samples.first()) for batch in (of_a, of_b))
    assert (a.pair.b, len(a.injections), len(a.reinjections), a.conflicts) == (b.head, 4, 1, [])
    for morphine in (a.conclusion("Morphine"), b.conclusion("Morphine")):  # simulated at 4.2 times 300 ng/mL
        assert (morphine.finding, len(morphine.used)) == ("positive", 3)
        assert morphine.concentration == pytest.approx(1260, rel=0.05)
    assert [User.objects.get(username=name).check_password(password) for name, password in logins] == [True, True]
