"""Suspects that have only a formula, adducts and an RTi. Expected values follow from what was simulated."""

import csv
import json

import pytest
from django.core.management import call_command
from msgspec.structs import replace

from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.libraries import import_library
from confirm_app.actions.methods import add_method_version
from confirm_app.engine.batch.triage import Priority
from confirm_app.engine.method import Analyte, Ion
from confirm_app.evidence.patterns import pattern_check_faults, pattern_fault
from confirm_app.queries.inputs import extraction_of
from confirm_app.simulation.screen import MARKER_MZ, Eluent, protonated, write_screen
from tests.support.batches import corrected, processed, result_of
from tests.support.peak_tables import RTI, WADA, statuses
from tests.support.recordings import Eluting, uploaded
from tests.support.reports import differences, report_text, unpacked
from tests.support.screens import (
    ATRAZINE,
    CAFFEINE,
    CLENBUTEROL,
    CLENBUTEROL_PRODUCTS,
    LISTED_MIN,
    at,
    marked,
    screen,
    without_isotopes,
    write,
)


@pytest.fixture
def evaluated(capsys):
    def run(folder):
        call_command("evaluate", str(folder), "--standard", RTI, "--format", "json", "--jobs", "1")
        return {(row["name"], row["analyte"]): row for row in json.loads(capsys.readouterr().out)["results"]}

    return run


def unmet(row):
    return {check["kind"] for check in row["checks"] if check["status"] in ("fail", "missing")}


def test_a_simulated_screen(evaluated, tmp_path):
    write_screen(tmp_path, suspects=80, samples=1, scans=900, centroids=30)
    found = evaluated(tmp_path)
    with (tmp_path / "truth.csv").open() as file:
        cases = {(row["case"], found["Sample 1", row["analyte"]]["verdict"]) for row in csv.DictReader(file)}
    near_misses = {("other_rti", "not_identified"), ("no_chlorine", "not_identified")}
    assert cases == {("present", "indicated"), ("absent", "not_detected"), *near_misses}


def test_each_injections_markers_say_where_to_look(evaluated, tmp_path):
    sodium = at(350, CLENBUTEROL)
    injections = {
        "Short": marked(at(350, CLENBUTEROL, LISTED_MIN), times_min=LISTED_MIN),
        "Long": marked(at(352, CLENBUTEROL), at(240, CLENBUTEROL, height=5e6)),  # the isomer is at the short time
        "Late": marked(at(385, CLENBUTEROL)),
        "Sodium": marked(sodium._replace(peaks=[(mz + 21.98194, height) for mz, height in sodium.peaks])),
        "Bridged": marked(at(350, CLENBUTEROL), times_min=(1.3, 2.7, None, 5.3)),
        "Unmarked": [at(350, CLENBUTEROL)],
        "Cut": marked(times_min=(1.3, 2.7, 4.0)),
        "Disordered": marked(times_min=(1.3, 3.2, 2.7, 5.3)),
    }
    found = evaluated(write(tmp_path, injections))
    rows = [found[name, "Clenbuterol"] for name in injections]
    assert [row["verdict"] for row in rows] == [
        *["indicated"] * 2,
        "not_identified",
        *["indicated"] * 2,
        *["inconclusive"] * 3,
    ]
    assert [row["rti"][1] for row in rows[:3]] == pytest.approx([350, 352, 385], abs=1)
    assert [ion["mz"] for ion in rows[0]["ions"]] == pytest.approx([277.0869, 299.0688], abs=1e-4)
    assert all(unmet(row) == {"retention_index"} for row in rows[5:])
    assert found["Cut", "Caffeine"]["verdict"] == "not_detected"


def test_a_time_in_the_list_does_not_lose_the_suspect(evaluated, tmp_path):
    listed = [f"Clenbuterol,3.5,0.2,277.0869,5,{CLENBUTEROL},,,350"]
    found = evaluated(write(tmp_path, {"Long": marked(at(350, CLENBUTEROL))}, listed))
    assert found["Long", "Clenbuterol"]["verdict"] == "indicated"


def test_adducts_that_were_not_acquired(analyst, tmp_path):
    """The files have positive scans from m/z 100. Urea's [M+H]+ lies below that, and its [2M+Na]+ above."""
    listed = [
        f"Clenbuterol,,,,,{CLENBUTEROL},[M-H]-; [M+H]+,,350",
        f"Caffeine,,,,,{CAFFEINE},[M+H]+; [6M+H]+,,150",
        f"Atrazine,,,,,{ATRAZINE},[M-H]-,,250",
        "Urea,,,,,CH4N2O,[M+H]+; [2M+Na]+,,250",
    ]

    def holding(factor):
        urea = at(250 * factor, "C2H8N4O2")
        urea = urea._replace(peaks=[(mz + 21.98194, height) for mz, height in urea.peaks])
        return marked(at(350 * factor, CLENBUTEROL), at(150 * factor, CAFFEINE), urea)

    batch = screen(
        analyst, tmp_path, {"Blank": [], "Full": holding(1), "Late": holding(1.09), "Empty": marked()}, listed
    )
    names = "Clenbuterol", "Caffeine", "Atrazine", "Urea"
    assert [[result_of(batch, one, name).verdict for name in names] for one in ("Full", "Late", "Empty")] == [
        ["indicated", "indicated", "inconclusive", "indicated"],
        ["not_identified", "not_identified", "inconclusive", "inconclusive"],
        ["not_detected", "not_detected", "inconclusive", "inconclusive"],
    ]
    assert "Not acquired: m/z 275.0723" in result_of(batch, "Empty", "Clenbuterol").current.outcome.judgement.why
    assert result_of(batch, "Blank", "Clenbuterol").priority == Priority.ROUTINE
    assert "This adduct was not looked for" in report_text(analyst, batch, "Full")
    assert differences(unpacked(analyst, batch), tmp_path) == []


def test_another_compound_at_one_adducts_mass_does_not_hide_the_suspect(analyst, tmp_path):
    bare = Eluent(at(350, CLENBUTEROL).rt_min, [(299.0688, 5e5)])
    injections = {
        "Whole": marked(bare, at(350, CLENBUTEROL, height=1e5)),
        "Bare": marked(bare, without_isotopes(at(350, CLENBUTEROL, height=1e5))),
        "Faint": marked(bare, without_isotopes(at(350, CLENBUTEROL, height=4000))),
    }
    batch = screen(analyst, tmp_path, injections)
    found = [result_of(batch, name, "Clenbuterol").current.outcome.judgement for name in injections]
    assert [one.verdict for one in found] == ["indicated", "not_identified", "not_identified"]
    assert (found[0].base_ion, statuses(found[0], "hidden_adduct")) == (0, ["warning"])
    assert differences(unpacked(analyst, batch), tmp_path) == []


def test_of_several_collision_energies_the_richest_spectrum_is_searched(analyst, tmp_path):
    peaks = "".join(f"{mz} {height}\n" for mz, height in CLENBUTEROL_PRODUCTS)
    entry = f"Name: Clenbuterol\nPrecursorMZ: 277.0869\nNum Peaks: 4\n{peaks}".encode()
    import_library(actor=analyst, name="Simulated", origin="own", file_name="a.msp", content=entry)
    spectra = {10: [(259.0763, 500), (277.0869, 9000)], 20: CLENBUTEROL_PRODUCTS, 40: [(132.0682, 9000)]}
    eluents = [at(350, CLENBUTEROL, products=one)._replace(energy=energy) for energy, one in spectra.items()]
    batch = screen(analyst, tmp_path, {"Sample": marked(*eluents)})
    [ranking] = [one for one in result_of(batch, "Sample", "Clenbuterol").current.outcome.rankings if one.precursor_mz]
    assert ranking.own.forward == pytest.approx(100)
    assert differences(unpacked(analyst, batch), tmp_path) == []


def test_the_isotope_pattern_decides(evaluated, tmp_path):
    whole = at(350, CLENBUTEROL)
    [(mz, height), *others] = whole.peaks
    injections = {
        "Whole": marked(whole),
        "Bare": marked(without_isotopes(whole)),
        "Faint": marked(without_isotopes(at(350, CLENBUTEROL, height=4000))),
        "Within": marked(whole._replace(peaks=[(mz, height), *((m, 1.2 * h) for m, h in others)])),
        "Beyond": marked(whole._replace(peaks=[(mz, height), *((m, 1.4 * h) for m, h in others)])),
        "Heavier": marked(whole._replace(peaks=[*whole.peaks, (mz - 1.99705, 1.5 * height)])),
        "Carbon": marked(whole._replace(peaks=[*whole.peaks, (mz - 1.00335, 6 * height)])),
        "Neighbour": marked(whole._replace(peaks=[*whole.peaks, (mz - 1.00335, 1.5 * height)])),
    }
    found = evaluated(write(tmp_path, injections))
    rows = [found[name, "Clenbuterol"] for name in injections]
    assert list(map(unmet, rows)) == [
        set(),
        {"isotope_pattern"},
        set(),
        set(),
        {"isotope_pattern"},
        {"lighter_isotope"},
        {"lighter_isotope"},
        set(),
    ]
    assert [row["verdict"] for row in rows] == ["not_identified" if unmet(row) else "indicated" for row in rows]
    assert [c["status"] for c in rows[2]["checks"] if c["kind"] == "isotope_pattern"] == ["not_evaluated"]
    chlorine = rows[0]["isotopes"][0]["peaks"][2]
    assert [chlorine["expected_percent"], chlorine["measured_percent"]] == pytest.approx([65, 65], abs=3)


def test_a_blank_without_markers_still_shows_contamination(analyst, tmp_path):
    batch = screen(
        analyst, tmp_path, {"Blank": [at(250, ATRAZINE)], "Sample": marked(at(250, ATRAZINE), at(150, CAFFEINE))}
    )
    atrazine = result_of(batch, "Sample", "Atrazine")
    assert (atrazine.verdict, statuses(atrazine.current.outcome.judgement, "blank")) == ("inconclusive", ["missing"])
    assert result_of(batch, "Sample", "Caffeine").verdict == "indicated"
    assert result_of(batch, "Blank", "Caffeine").priority == Priority.ROUTINE


def test_a_corrected_marker_moves_the_search(analyst, tmp_path):
    """The taller peak of marker 400 is an impostor."""
    impostor = Eluent(4.3, [(MARKER_MZ[3], 6e5)])
    batch = screen(analyst, tmp_path, {"Sample": marked(at(350, CLENBUTEROL), impostor)})
    assert result_of(batch, "Sample", "Clenbuterol").verdict != "indicated"
    corrected(analyst, result_of(batch, "Sample", "Marker 400"), candidate_rt_min=5.3)
    result = result_of(batch, "Sample", "Clenbuterol")
    assert result.verdict == "indicated"
    peak = result.current.outcome.peak
    assert corrected(analyst, result, bounds_min=peak.bounds_min).current.outcome.peak.isotopes == peak.isotopes


def test_a_new_rti_has_the_files_searched_again(analyst, tmp_path):
    batch = screen(analyst, tmp_path, {"Sample": marked(at(380, CAFFEINE))})
    assert result_of(batch, "Sample", "Caffeine").verdict == "not_detected"
    old = batch.method_version.definition
    new = replace(old, analytes=[replace(a, stored_rti=380) if a.name == "Caffeine" else a for a in old.analytes])
    version = add_method_version(actor=analyst, method=batch.method_version.method, definition=new, based_on=1)
    reprocess_batch(actor=analyst, batch=batch, method_version=version, why="Another RTi.")
    assert result_of(processed(batch), "Sample", "Caffeine").verdict == "indicated"


def test_the_pattern_is_printed_and_recomputed(analyst, tmp_path):
    batch = screen(analyst, tmp_path / "in", {"Sample": marked(at(350, CLENBUTEROL, products=CLENBUTEROL_PRODUCTS))})
    text = report_text(analyst, batch, "Sample")
    assert "Isotope pattern of C12H19Cl2N2O" in text
    assert "M+2 279.084" in text
    assert differences(unpacked(analyst, batch), tmp_path) == []

    result = result_of(batch, "Sample", "Clenbuterol")
    outcome, [pattern] = result.current.outcome, result.current.outcome.peak.isotopes
    assert [mz for mz, _ in outcome.peak.spectra[1].peaks] == pytest.approx([mz for mz, _ in CLENBUTEROL_PRODUCTS])

    def forged(**change):
        return replace(pattern, peaks=[replace(p, **change) if p.step == 2 else p for p in pattern.peaks])

    with extraction_of(result.injection) as extraction:
        series = [extraction.scans(result.position, 0)]
        assert pattern_fault(pattern, series) == ""
        assert "the data file gives" in pattern_fault(forged(intensity=1.0), series)
        assert "its formula gives" in pattern_fault(forged(expected_percent=3.0), series)
    table = replace(outcome.table, sample=replace(outcome.table.sample, isotopes=[forged(intensity=1.0)]))
    assert len(list(pattern_check_faults(table, outcome.judgement))) == 1


def test_under_another_standard_the_pattern_only_warns(analyst, tmp_path):
    """The method has product ions alone, so the pattern comes from the survey scans."""
    products = [Ion(mz, 277.0869, tolerance_ppm=5) for mz, _ in CLENBUTEROL_PRODUCTS[:3]]
    analyte = Analyte("Clenbuterol", products, 6.0, formula=CLENBUTEROL)
    acquired = [replace(analyte, ions=[*products, Ion(277.0869, tolerance_ppm=5)])]
    tandem = {(277.0869, mz): height / 100 for mz, height in CLENBUTEROL_PRODUCTS[:3]}
    whole, bare = (tandem | dict(protonated(CLENBUTEROL, 100)[:count]) for count in (6, 1))
    injections = {"Sample": [Eluting(6, whole)], "Bare": [Eluting(6, bare)], "Reference": [Eluting(6, whole)]}
    batch = uploaded(analyst, WADA, [analyte], "product_scan", injections, acquired=acquired)
    judgements = [result_of(batch, name, "Clenbuterol").current.outcome.judgement for name in ("Sample", "Bare")]
    assert [(one.verdict, set(statuses(one, "isotope_pattern"))) for one in judgements] == [
        ("identified", {"pass"}),
        ("identified", {"warning"}),
    ]
    assert differences(unpacked(analyst, batch), tmp_path) == []
