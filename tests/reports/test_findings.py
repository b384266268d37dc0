"""Reports and tables of a quantitative batch. In it, the run of Amphetamine is rejected for its high QC."""

import io
import re

import numpy as np
import pytest
from openpyxl import load_workbook

from confirm_app.actions.reports import export_table
from confirm_app.engine.method import Analyte
from confirm_app.engine.quantifying.runs import assess
from confirm_app.engine.quantities import RunPoint
from confirm_app.queries.snapshot import Snapshot, basis_of
from confirm_app.reports.pdf import amounts, curves, runs
from confirm_app.reports.pdf.subject import Subject
from tests.reports.test_tables import rows_of
from tests.support.assays import assay_batch
from tests.support.batches import approved, corrected, result_of
from tests.support.reports import content, report_text
from tests.support.rulings import excluded, waived
from tests.support.signing import edited, first_page, new_version, reprocessed

_PAIR = "Morphine", "Morphine-d3"


def test_a_samples_report_leads_with_its_finding_and_prints_the_run(analyst, supervisor):
    batch = assay_batch(analyst, analyte_fields={"uncertainty_percent": 15.0})
    edited(analyst, batch, {"Sample 001": {"dilution": 2.0, "cutoff_factor": 1.5}})
    excluded(analyst, batch, "Cal 3", why="Cracked, like the vial of Sample 002.")
    approved(analyst, supervisor, batch)
    first, text = first_page(analyst, batch, "Sample 001"), report_text(analyst, batch, "Sample 001")
    value, spread = re.search(r"Findings Positive: Morphine, ([\d,]+) ± (\d+) ng/mL", first).groups()
    assert float(value.replace(",", "")) == pytest.approx(2 * 4.2 * 300, rel=0.06)
    assert float(spread) == pytest.approx(0.15 * 2 * 4.2 * 300, rel=0.06)
    assert "Dilution 2 Cut-off factor 1.5" in first
    assert "Rejected run. Amphetamine: The QC “QC high” is outside ±20 % of its value." in first
    assert f"identified at {value} ng/mL, which reaches the cut-off of 450 ng/mL" in text
    assert "Linear, weighted 1/x: y =" in text and "Range: 150 to 6,000 ng/mL" in text
    assert re.search(r"Calibrator excluded\. Reference \(injection 3\), level Cal 3, by .*\[another sample\]", text)
    assert re.search(r"Positive control \(injection 9\) QC low 450 ", text)
    assert "Limits used: calibrators ±20 %; at least 75 % of them in use; at least 3 levels" in text
    assert "Sample 002" not in text and "Sample_002" not in text and "Cal_1" not in text
    assert "run page" not in text and "is rejected. “Calibration and run acceptance” shows why." in text


def test_a_samples_report_draws_the_positive_control_and_the_internal_standard(analyst):
    batch = assay_batch(analyst, samples=1)
    own, standard = report_text(analyst, batch, "Sample 001").split("Internal standard Morphine-d3, in the same")
    titles = r"Negative control \(injection 8\).*Sample 001.*Reference \(inj.*Positive control \(injection 9\).*"
    drug, labelled = (next(a for a in batch.method_version.definition.analytes if a.name == name) for name in _PAIR)
    assert re.search(titles + drug.ions[0].label, own.partition("Chromatograms are not smoothed")[2])
    assert re.search(titles + labelled.ions[0].label, standard.partition("Amphetamine")[0])


def test_an_accepted_run_is_on_the_first_page_of_every_report(analyst, supervisor):
    batch = assay_batch(analyst)
    waived(supervisor, batch, why="Sample 002 cannot be taken again.")
    approved(analyst, supervisor, batch)
    for sample, named in ((None, "Sample 002"), ("Sample 001", "[another sample]"), ("Sample 002", "Sample 002")):
        first = first_page(analyst, batch, sample)
        assert "Rejected run, accepted by a supervisor. Amphetamine: The QC “QC high” is outside" in first
        assert re.search(f"Reason given by {supervisor.display_name}.*: {re.escape(named)} cannot be taken", first)
    assert "Sample 002" not in report_text(analyst, batch, "Sample 001")


def test_the_batchs_report_has_one_row_for_a_rejected_run_and_marks_what_is_no_result(analyst):
    batch = assay_batch(analyst, samples=6, analyte_fields={"uncertainty_percent": 15.0})
    text = report_text(analyst, batch)
    assert "Findings 2 positive, 1 unconfirmed, 7 invalid, 2 negative" in text
    table = text.partition("Concentrations include")[2].partition("Blanks and controls")[0]
    assert table.count("Amphetamine") == 1 and "All samples Amphetamine Invalid" in table
    assert re.search(
        r"Sample 004 Morphine Unconfirmed \d{3} ng/mL \(unidentified peak\) 300 ng/mL Not identified", table
    )
    assert "Sample 005 Morphine Positive > 6,000 ng/mL" in table
    assert re.search(r"Amphetamine Invalid \d+ ng/mL Not valid", report_text(analyst, batch, "Sample 002"))


def test_a_large_batch_gives_a_sample_one_row_for_each_finding(analyst, monkeypatch):
    monkeypatch.setattr(amounts, "MAX_BATCH_ROWS", 3)
    text = report_text(analyst, assay_batch(analyst, analytes=3))
    assert re.search(
        r"Sample 001 Positive Identified Morphine: 1,\d{3} ng/mL Sample 001 Negative Not detected Amph", text
    )
    assert "All samples Invalid Benzoylecgonine" in text


def test_a_samples_curve_shows_no_other_sample(analyst):
    batch = assay_batch(analyst)
    snapshot = Snapshot(basis_of(batch))

    def diamonds(name):
        subject = Subject(snapshot, name and batch.injections.get(name=name).number)
        morphine = list(runs.run_blocks(subject, ()))[1]
        return sum(block["svg"].count("l4 4l-4 4") for block in morphine["blocks"] if block["kind"] == "drawing")

    assert [diamonds(name) for name in ("Sample 001", "Sample 002", "Sample 003", None)] == [1, 0, 1, 2]


def test_a_one_point_calibration_is_drawn_straight_over_its_whole_range():
    analyte = Analyte("Analyte", [], 1.0, curve="through_zero", lloq=10.0, uloq=100.0)
    drawn = curves.curve(assess(analyte, [RunPoint(1, "calibrator", "Cut-off", 50.0, 1.0)]), [], None)
    line = max(re.findall(r'd="M([\d. ]+)"', drawn["svg"]), key=len)
    x, y = np.array(line.split(), dtype=float).reshape(-1, 2).T
    assert y == pytest.approx(np.interp(x, x[[0, -1]], y[[0, -1]]), abs=0.2) and y[0] > y[-1]


def test_a_sample_outside_the_failed_bracket_is_told_so(analyst):
    batch = assay_batch(analyst, qc_bracketing=True)
    edited(analyst, batch, {"Sample 001": {"order": 9}, "QC low": {"order": 10}})
    assert "This sample is not affected." in first_page(analyst, batch, "Sample 001")
    assert "This sample is not affected." not in first_page(analyst, batch, "Sample 002")


def test_a_run_without_a_curve_and_an_analyte_without_levels_are_printed(analyst):
    batch = assay_batch(analyst)
    levels = batch.method_version.definition.levels
    levels = [type(level)(level.name, level.amounts | {"Amphetamine": None}) for level in levels]
    reprocessed(analyst, batch, new_version(analyst, batch, levels=levels))
    for number in range(1, 6):
        corrected(analyst, result_of(batch, f"Cal {number}", "Morphine"), no_peak=True)
    for sample in (None, "Sample 002"):
        text = report_text(analyst, batch, sample)
        assert "No curve could be fitted" in text and "There is no curve for this analyte" in text
        assert "Amphetamine Identified" in text.partition("Analytes without a curve")[2]


@pytest.mark.parametrize(
    ("fields", "printed"),
    [
        (
            {"acceptance": "ich_m10", "curve": "quadratic"},
            "QCs identified and ±15 %, for 66.7 % of them and 50 % at each",
        ),
        ({"curve": "mean_response_factor", "lloq": 100.0, "uloq": 9000.0}, "Range: 100 to 9,000"),
    ],
)
def test_the_limits_that_were_used_are_printed(analyst, fields, printed):
    assert printed in report_text(analyst, assay_batch(analyst, 1, 1, analyte_fields=fields), "Sample 001")


def test_a_batch_without_a_reference_has_reports(analyst):
    batch = assay_batch(analyst, 1, 1)
    edited(analyst, batch, {f"Cal {number}": {"role": "sample"} for number in range(1, 7)})
    for sample in (None, "Sample 001"):
        assert "Rejected run. Morphine: No curve can be fitted" in first_page(analyst, batch, sample)


def test_a_method_without_levels_has_none_of_this(analyst, demo):
    text = report_text(analyst, demo)
    assert "Batch identification report" in text and "Findings" not in text and "Calibration" not in text
    assert "finding" not in rows_of(analyst, demo, "csv")[0]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_tables_keep_the_unrounded_figure_with_its_range(analyst, kind):
    batch = assay_batch(analyst, samples=6)
    excluded(analyst, batch, "Cal 3")
    rows = {(row["file"], row["analyte"]): row for row in rows_of(analyst, batch, kind)}
    for truth in batch.truth:
        assert rows[truth.file, truth.analyte]["finding"] == truth.finding
    over = rows["Sample_005.mzML", "Morphine"]
    assert (over["range"], over["reported"], over["unit"], over["run"]) == (
        "above",
        "> 6,000 ng/mL",
        "ng/mL",
        "accepted",
    )
    assert float(over["concentration"]) == pytest.approx(26 * 300, rel=0.06) and float(over["concentration"]) % 1
    assert (float(over["cutoff"]), float(over["dilution"])) == (300, 1) and "reaches" in over["finding_why"]
    standard = rows["Sample_005.mzML", "Morphine-d3"]
    assert float(over["response"]) == pytest.approx(float(over["ion1_area"]) / float(standard["ion1_area"]))
    assert float(rows["Sample_006.mzML", "Morphine"]["recovery_percent"]) == pytest.approx(2, abs=0.6)
    calibrator = rows["Cal_3.mzML", "Morphine"]
    assert (calibrator["level"], float(calibrator["nominal"]), calibrator["excluded"]) == ("Cal 3", 600, "yes")


def test_the_workbooks_curve_follows_from_its_points(analyst):
    batch = assay_batch(analyst)
    excluded(analyst, batch, "Cal 3")
    book = load_workbook(io.BytesIO(content(export_table(actor=analyst, batch=batch, kind="xlsx"))))

    def sheet(title):
        header, *rows = book[title].values
        return [dict(zip(header, row, strict=True)) for row in rows]

    morphine, amphetamine = sheet("Curves")
    assert (morphine["run"], amphetamine["run"], morphine["qc_percent"]) == ("accepted", "rejected", 20)
    assert "QC high" in amphetamine["failed_checks"]
    wanted = "Morphine", "calibrator", "no"
    used = [row for row in sheet("Calibrators and QCs") if (row["analyte"], row["kind"], row["excluded"]) == wanted]
    x, y = np.array([(row["nominal"], row["response"]) for row in used]).T
    assert len(x) == 5
    assert [morphine["c1"], morphine["c0"]] == pytest.approx(np.polyfit(x, y, 1, w=x**-0.5))
