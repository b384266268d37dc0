"""What was not measured is never shown as a figure, and never serves as evidence. The data are simulated."""

import csv
import io

import pytest
from django.urls import reverse
from msgspec.structs import replace

from confirm_app.actions import decisions
from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.files import replace_file
from confirm_app.actions.methods import add_method_version
from confirm_app.actions.reports import export_table
from confirm_app.engine.batch.report_rows import result_row
from confirm_app.engine.method import Analyte, Ion
from confirm_app.engine.table import LeftOut, SetAside
from confirm_app.errors import Refused
from confirm_app.plots.trends import Injected, trends_of
from confirm_app.queries.batch_checks import batch_checks
from tests.support import reports
from tests.support.batches import batch_from, corrected, processed, result_of
from tests.support.peak_tables import AORC, FBI
from tests.support.recordings import Eluting, uploaded
from tests.support.shared import shared_path
from tests.views.results.builders import FETCH, content

OWN = {300.1: 100, 301.1: 20, (300.1, 240.1): 100, (300.1, 180.1): 60}
SINGLE = {300: 100, 240: 60, 180: 40, 120: 20}
EXTRA = SetAside(150.1, "It looks foreign", 300.1)


def target(ions, ppm=None):
    pairs = (ion if isinstance(ion, tuple) else (None, ion) for ion in ions)
    return Analyte("Analyte", [Ion(mz, precursor, tolerance_ppm=ppm) for precursor, mz in pairs], 6.0)


@pytest.fixture
def triggered(analyst):
    """A sample with two MS/MS scans, which hold an ion that the reference lacks."""
    injections = {"Sample": [Eluting(6, OWN | {(300.1, 150.1): 80})], "Reference": [Eluting(6, OWN)]}
    return result_of(uploaded(analyst, FBI, [target(OWN, 10)], "dda", injections), "Sample", "Analyte")


def ion_reply(client, result, **query):
    return client.get(reverse("result_ion", args=[result.pk]), query, headers=FETCH).json()


def test_an_ion_with_too_few_scans_has_no_correlation_and_stays(client, analyst, triggered):
    reply = ion_reply(client, triggered, mz=150.1, precursor_mz=300.1)
    assert reply["belongs"] and "2 scans" in reply["finding"]
    assert "r =" not in reply["finding"] and "does not follow" not in reply["finding"]
    with pytest.raises(Refused, match="nothing shows that the ion belongs to another"):
        corrected(analyst, triggered, set_aside=[EXTRA])


def test_an_ion_that_neither_injection_holds_is_not_shown_to_be_foreign(client, analyst, triggered):
    assert "has no signal" in ion_reply(client, triggered, mz=150.1)["finding"]
    with pytest.raises(Refused, match="has no signal"):
        corrected(analyst, triggered, set_aside=[SetAside(150.1, "Not in the full scan")])


def test_the_full_scan_is_no_evidence_about_an_ms_ms_ion(analyst):
    neighbour = Eluting(6.045, {150.1: 200})
    injections = {"Sample": [Eluting(6, OWN | {(300.1, 150.1): 80}), neighbour], "Reference": [Eluting(6, OWN)]}
    result = result_of(uploaded(analyst, FBI, [target(OWN, 10)], "dda", injections), "Sample", "Analyte")
    with pytest.raises(Refused, match="Give its precursor"):
        corrected(analyst, result, set_aside=[SetAside(150.1, "Late")], left_out=[LeftOut(0, "X"), LeftOut(1, "X")])


def test_a_stored_decision_that_set_such_an_ion_aside_still_opens(client, analyst, triggered, monkeypatch):
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(decisions, "_check_foreign", lambda *_: None)
        result = corrected(analyst, triggered, set_aside=[EXTRA])
    assert "150.1 set aside" in content(client, result)["regions"]["verdict"]
    assert "nothing shows that the ion belongs to another" in client.get(f"{result.batch.path}signoff/submit/").text
    assert corrected(analyst, result, set_aside=[EXTRA], hold="reinject").decision.set_aside == [EXTRA]


def test_a_public_dda_batch_cannot_be_identified_by_setting_a_single_scan_aside(analyst):
    batch, name = (
        batch_from(analyst, shared_path("data/batches/hrms-dda-qexactive"), FBI),
        "Tris(2-butoxyethyl) phosphate",
    )
    definition = batch.method_version.definition
    analyte = next(analyte for analyte in definition.analytes if analyte.name == name)
    added = replace(analyte, ions=[*analyte.ions, replace(analyte.ions[-1], mz=101.0964)])
    version = add_method_version(
        actor=analyst, method=batch.method_version.method, definition=replace(definition, analytes=[added])
    )
    reprocess_batch(actor=analyst, batch=batch, method_version=version, why="One more ion")
    result = result_of(processed(batch), "QC 05", name)
    failed = [check for check in result.current.outcome.judgement.checks if check.status == "fail" and check.mz]
    assert result.verdict == "not_identified" and failed
    for check in failed:
        with pytest.raises(Refused, match="1 scan of this ion"):
            corrected(analyst, result, set_aside=[SetAside(check.mz, "Foreign", check.precursor_mz)])


def test_an_ion_known_only_from_a_spectrum_has_no_area(client, analyst, triggered):
    outcome, analyte = triggered.current.outcome, triggered.batch.method_version.definition.analytes[0]
    areas = [ion["area"] for ion in result_row(outcome, triggered.injection.record, analyte, None)["ions"]]
    assert min(areas[:2]) > 0 and areas[2:] == [None, None]
    table = reports.content(export_table(actor=analyst, batch=triggered.batch, kind="csv")).decode("utf-8-sig")
    row = next(csv.DictReader(io.StringIO(table)))
    assert float(row["ion1_area"]) > 0 and row["ion3_area"] == ""
    regions = content(client, triggered)["regions"]
    assert "not integrated, not integrated" in regions["details"]
    assert "not measured" in regions["ions"]


def test_an_unread_injection_has_no_area_among_the_trends(analyst, demo):
    upload = ("cut.mzML", io.BytesIO(b"<mzML><run>"))
    replace_file(actor=analyst, injection=demo.injections.get(name="SIM-1005"), upload=upload, why="Wrong file")
    injected = [
        Injected(i.record, "", *(result_of(demo, i.name, n).current.outcome for n in ("Salbutamol", "Salbutamol-d3")))
        for i in processed(demo).injections.filter(name__in=("SIM-1004", "SIM-1005"))
    ]
    read, unread = trends_of(demo.method_version.definition.analytes[0], injected)[-1].readings
    assert read.value > 0 and unread.value is None


def test_a_blank_is_not_told_that_the_batch_has_none(client, demo):
    checks = content(client, result_of(demo, "Reagent blank 2", "Furosemide"))["regions"]["checks"]
    assert "There is no blank" not in checks and "is not compared with the others" in checks


def test_blanks_that_could_not_be_judged_are_not_called_clean(analyst):
    batch = uploaded(analyst, AORC, [target(SINGLE)], "sim", {"Negative": [], "Sample": [Eluting(6, SINGLE)]})
    checks = {check.topic: check for check in batch_checks(batch, list(batch.injections.all()))}
    assert checks["Blanks"].status == "not_evaluated" and "Negative" in checks["Blanks"].message


@pytest.mark.parametrize(("hold", "why"), [("withheld", "withheld this result"), ("reinject", "for a reinjection")])
def test_a_held_result_is_identified_under_no_standard(client, analyst, demo, hold, why):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    assert "Every criterion is met" in content(client, result)["regions"]["standards"]
    shown = content(client, corrected(analyst, result, hold=hold))["regions"]["standards"]
    assert why in shown
    assert not any(words in shown for words in ("Identified", "Every criterion is met", "Every check that applies"))
