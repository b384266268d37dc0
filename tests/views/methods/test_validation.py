"""From stored batches to a signed validation report."""

import hashlib
from statistics import fmean

import pytest
from django.urls import reverse
from lxml import html
from msgspec.structs import replace
from pytest import approx

from confirm_app import storage
from confirm_app.actions.files import replace_file
from confirm_app.actions.injections import update_injections
from confirm_app.actions.point_exclusions import exclude_point, include_point
from confirm_app.actions.validation_reports import export_validation, export_validation_draft
from confirm_app.actions.withdrawing import withdraw_injection
from confirm_app.audit.verification import all_faults
from confirm_app.engine.method import Level
from confirm_app.engine.performance.lacking import Lacking
from confirm_app.errors import Conflict, Forbidden, Refused, Stale
from confirm_app.models import ValidationReport
from confirm_app.operations.database import referenced_files
from confirm_app.queries.snapshot import Altered
from confirm_app.queries.validation.study import study_of
from confirm_app.simulation.assay import AssayVial
from tests.support.batches import corrected, processed, result_of, simulated_batch
from tests.support.reports import content, text_of
from tests.support.signing import file_of, new_version, shown, text_in
from tests.support.trends import trend_method
from tests.support.users import PASSWORD, make_user
from tests.support.validation import CURVE, batch_ids, qcs, run_of, signed_validation

pytestmark = pytest.mark.django_db

BLANK, NEGATIVE = AssayVial("Blank", "blank"), AssayVial("Negative", "negative_control")


def draft(actor, method):
    return text_of(export_validation_draft(actor=actor, method=method, batch_ids=batch_ids(method)))


def test_the_figures_are_those_of_the_controls_alone(analyst):
    # 0.7 times the cut-off is 1.4 times the lowest calibrator, and 3.5 % of the highest.
    carried = AssayVial("Wash", "wash", cases={"Morphine": "under_cutoff"})
    tainted = AssayVial("Tainted", "negative_control", cases={"Morphine": "over_cutoff"})
    wrong = AssayVial("Wrong", "positive_control", "QC high", cases={"Morphine": "wrong_ratio"})
    first = run_of(analyst, [*CURVE, BLANK, NEGATIVE, *qcs(3), wrong], 1)
    version = first.method_version
    second = run_of(analyst, [*CURVE, carried, NEGATIVE, *qcs(1)], 2, version)
    third = run_of(analyst, [*CURVE, NEGATIVE, *qcs(2), BLANK], 3, version)
    run_of(analyst, [CURVE[0], tainted, BLANK, NEGATIVE], 4, version)
    [morphine] = study_of(version.method, batch_ids(version.method)).analytes
    low, high = morphine.levels
    assert (low.nominal, low.identified, low.count, low.replicates) == (450, 6, 6, [3, 1, 2])
    assert (high.identified, high.count, type(high.share), type(high.bias)) == (0, 1, Lacking, Lacking)
    assert high.shortfalls == {"ion_ratio": 1}
    of_qcs = {"analyte": "Morphine", "injection__level": "QC low"}
    means = [fmean(b.results.filter(**of_qcs).values_list("concentration", flat=True)) for b in (first, second, third)]
    assert low.bias.percent == approx(100 * (fmean(means) / 450 - 1))
    assert 0.2 < low.precision.within_run < 4  # the simulation scatters by 1.4 %
    assert (morphine.selectivity.count, morphine.selectivity.with_signal, morphine.selectivity.identified) == (5, 1, 1)
    assert (morphine.carry_over.count, morphine.carry_over.with_signal) == (3, 1)
    assert morphine.carry_over.of_previous_percent == approx(3.5, rel=0.35)  # recoveries differ by up to 30 %
    assert morphine.carry_over.of_lowest_percent == approx(140, rel=0.35)
    assert {level for each in morphine.scatters for level in each.outside} == {"QC high"}
    assert [type(curve.limits) is Lacking for curve in morphine.curves] == [False] * 3 + [True] * (
        len(morphine.curves) - 3
    )
    text = draft(analyst, version.method)
    for words in ("Signal in 1 of 5 negative controls, identified in 1", "1 of 3 blanks after 6,000 ng/mL", "DRAFT"):
        assert words in text


def test_a_method_without_levels_or_controls_says_what_it_needs(analyst):
    batch, _ = simulated_batch(analyst, samples=1, analytes=1)
    text = draft(analyst, batch.method_version.method)
    for needed in ("positive controls whose levels give an amount", "5 negative controls", "3 blanks directly after"):
        assert f"Not enough data: it needs {needed}" in text
    assert "LOD," not in text


def test_versions_are_pooled_by_amount_and_never_across_units(analyst):
    first = run_of(analyst, [CURVE[0], *qcs(1)], 1)
    method, definition = first.method_version.method, first.method_version.definition
    levels = [Level("QC low", {"Morphine": 500}) if each.name == "QC low" else each for each in definition.levels]
    run_of(analyst, [CURVE[0], *qcs(2)], 2, new_version(analyst, first, levels=levels))
    study = study_of(method, batch_ids(method))
    assert [(level.nominal, level.count) for level in study.analytes[0].levels] == [(450, 1), (500, 2)]
    assert "The figures combine versions 1, 2" in draft(analyst, method)
    analytes = [replace(each, unit="mg/L") if each.is_target else each for each in definition.analytes]
    last = run_of(analyst, [CURVE[0], *qcs(3)], 3, new_version(analyst, first, analytes=analytes))
    study = study_of(method, [first.pk, last.pk])
    assert [level.count for level in study.analytes[0].levels] == [3]
    assert [each.reason for each in study.omissions] == [
        "The analyte has another unit in this batch's version of the method."
    ]
    assert [name for _, name in study.passed_over] == ["Run 2"]
    copy = run_of(analyst, [CURVE[0], *qcs(3)], 3, last.method_version)
    with pytest.raises(Refused, match="would count twice"):
        study_of(method, [last.pk, copy.pk])


def test_every_way_of_leaving_a_control_out_is_listed_and_keeps_its_author_from_approving(analyst, supervisor):
    batch = run_of(analyst, [*CURVE, *qcs(5)], 1)
    method, injections = batch.method_version.method, {each.name: each for each in batch.injections.all()}
    exclude_point(actor=supervisor, result=result_of(batch, "QC low 1", "Morphine"), reason="Spiked twice")
    exclude_point(actor=analyst, result=result_of(batch, "QC low 4", "Morphine"), measure="area", reason="Dirty source")
    corrected(analyst, result_of(batch, "Cal 3", "Morphine"), excluded=True)
    withdraw_injection(actor=analyst, injection=injections["QC low 2"], why="Empty vial")
    processed(batch)
    update_injections(actor=analyst, batch=batch, changes={injections["QC low 3"].pk: {"role": "sample"}}, why="No QC")
    other = run_of(analyst, qcs(1) + CURVE[:1], 2, batch.method_version)
    processed(batch)
    upload = file_of(other, "Cal 1", "again.mzML")
    replace_file(actor=analyst, injection=injections["Cal 1"], upload=upload, why="Injected again")
    processed(batch)
    [morphine] = study_of(method, [batch.pk]).analytes
    assert (morphine.levels[0].count, morphine.curves[0].calibrators) == (2, 5)
    with pytest.raises(Forbidden, match="someone else must sign"):
        signed_validation(supervisor, method)
    text = text_of(
        export_validation(actor=analyst, report=signed_validation(make_user("supervisor", "second"), method))
    )
    for words in ("Spiked twice", "Dirty source", "Cal 3", "Empty vial", "No QC", "Injected again"):
        assert words in text


def test_a_signed_report_is_stored_verified_and_shows_later_changes(client, analyst, supervisor):
    batch = run_of(analyst, [CURVE[0], *qcs(2), AssayVial("Sample", "sample", cases={"Morphine": "over_cutoff"})], 1)
    method = batch.method_version.method
    address = reverse("method_validation", args=[method.pk])
    assert "Only a supervisor" in shown(client, analyst, f"{address}?batch={batch.pk}", "signing")
    client.force_login(supervisor)
    [form] = html.fromstring(client.get(f"{address}?batch={batch.pk}&share=90").text).xpath("//form[@id='signing']")
    fields = dict(form.form_values()) | {"conclusion": "Fit for <urine>."}
    refused = client.post(
        form.action, {"digest": fields["digest"], "batch": batch.pk, "conclusion": "Kept", "password": "x"}
    )
    assert (refused.status_code, "Kept" in text_in(refused, "conclusion")) == (403, True)
    for _ in range(2):
        assert client.post(form.action, fields | {"password": PASSWORD}).status_code == 302
    report = ValidationReport.objects.get()
    download = export_validation(actor=analyst, report=report)
    assert hashlib.sha256(content(download)).hexdigest() == report.sha256 in referenced_files()
    text = text_of(export_validation(actor=analyst, report=report))
    assert all(words in text for words in ("Fit for <urine>.", report.name, report.digest, "90 % identified"))
    assert "DRAFT" not in text
    assert list(all_faults()) == []

    corrected(analyst, result_of(batch, "Sample", "Morphine"), no_peak=True)
    exclusion = exclude_point(actor=analyst, result=result_of(batch, "QC low 1", "Morphine"), reason="Bubble")
    assert "Changed in Run 1" in shown(client, analyst, address, "reports")
    include_point(actor=analyst, exclusion=exclusion, why="It was none")
    assert "Unchanged" in shown(client, analyst, address, "reports")
    corrected(analyst, result_of(batch, "QC low 1", "Morphine"), no_peak=True)
    download = export_validation(actor=analyst, report=report)
    assert download.name.endswith("_RESULTS_CHANGED.pdf")
    assert hashlib.sha256(content(download)).hexdigest() == report.sha256
    with pytest.raises(Stale):
        signed_validation(supervisor, method, digest=report.digest, required_percent=90)
    signed_validation(supervisor, method)
    with pytest.raises(Conflict, match="already signed"):
        signed_validation(supervisor, method)

    path = storage.local_path(report.sha256)
    path.chmod(0o644)
    path.write_bytes(b"another")
    assert [fault for fault in all_faults() if f"validation report {report}" in fault]
    with pytest.raises(Altered):
        export_validation(actor=analyst, report=report)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("share=95", "Choose between 1 and"),
        ("batch=x", "by its number"),
        ("batch=77", "Batch 77 is not a batch of"),
        ("batch=77&share=nan", "must be a number"),
        ("batch=77&share=101", "from 50 to 100"),
    ],
)
def test_a_bad_choice_is_explained(client, analyst, query, words):
    method = trend_method(analyst)
    client.force_login(analyst)
    page = client.get(f"{reverse('method_validation', args=[method.pk])}?{query}")
    assert (page.status_code, words in page.text) == (400, True)
