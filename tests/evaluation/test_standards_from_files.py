"""The standards' rules, reached from uploaded files and a method. Expected values follow from what was simulated."""

from functools import partial

import pytest
from msgspec.structs import replace

from confirm_app.actions.libraries import save_reference_spectra
from confirm_app.actions.profiles import add_profile_version, create_profile
from confirm_app.engine import judging
from confirm_app.engine.method import Analyte, Ion, LibrarySpectrum
from confirm_app.engine.table import Evidence, LeftOut, SetAside
from confirm_app.errors import Refused
from tests.support.batches import corrected
from tests.support.peak_tables import AORC, CONFIRMATORY, EU, FBI, ISO, RTI, WADA, statuses
from tests.support.recordings import Eluting, uploaded

SINGLE = {300: 100, 240: 60, 180: 40, 120: 20}
TANDEM = {(300, 240): 100, (300, 180): 60, (300, 120): 30}
GC = {"separation": "gc", "ionization": "ei"}
# Caffeine, C8H10N4O2: [M+H]+, and the fragments C6H8N3O+ and C5H8N3+, each less one electron.
CAFFEINE = {195.08765: 100, 138.06619: 60, 110.07127: 30}


def target(ions, rt_min=6.0, name="Analyte", ppm=None, **fields):
    pairs = (ion if isinstance(ion, tuple) else (None, ion) for ion in ions)
    return Analyte(name, [Ion(mz, precursor, tolerance_ppm=ppm) for precursor, mz in pairs], rt_min, **fields)


def at(rt_min, ions):
    return [Eluting(rt_min, ions)]


def result(batch, name="Sample"):
    return batch.results.get(injection__name=name, analyte="Analyte")


def judged(batch, name="Sample"):
    return result(batch, name).current.outcome.judgement


def having(judgement, status):
    return {check.kind for check in judgement.checks if check.status == status}


def only(judgement, kind):
    (check,) = (check for check in judgement.checks if check.kind == kind)
    return check


@pytest.fixture
def run(analyst):
    return partial(uploaded, analyst)


@pytest.mark.parametrize("standard", CONFIRMATORY)
@pytest.mark.parametrize(
    ("mode", "ions", "settings"),
    [("full_scan", SINGLE, GC), ("sim", SINGLE, GC), ("srm", TANDEM, {}), ("product_scan", TANDEM, {})],
)
def test_each_technique_under_each_standard(run, standard, mode, ions, settings):
    other_ratio = ions | {list(ions)[1]: 15}
    injections = {"Sample": at(6.01, ions), "Other": at(6, other_ratio), "Clean": [], "Reference": at(6, ions)}
    batch = run(standard, [target(ions, molecular_weight=300)], mode, injections, **settings)
    assert [result(batch, name).verdict for name in ("Sample", "Other", "Clean")] == [
        "identified",
        "not_identified",
        "not_detected",
    ]
    assert having(judged(batch, "Other"), "fail") == {"ion_ratio"}
    assert result(batch).current.outcome.table.technique.acquisition == mode


@pytest.mark.parametrize(
    ("mode", "ions", "foreign"),
    [("precursor_scan", {(300, 97): 100, (250, 97): 50}, (200, 97)), ("neutral_loss", {(300, 124): 100}, (250, 74))],
)
def test_significant_ions_decide_precursor_and_loss_scans(run, mode, ions, foreign):
    injections = {"Sample": at(6, ions | {foreign: 8}), "Other": at(6, ions | {foreign: 30}), "Reference": at(6, ions)}
    batch = run(FBI, [target(ions)], mode, injections)
    assert result(batch).verdict == "identified"
    assert having(judged(batch, "Other"), "fail") == {"extraneous_ions"}
    assert only(judged(batch, "Other"), "extraneous_ions").clause == "11.3.2"


@pytest.mark.parametrize(("abundance", "expected"), [("area", 6267), ("height", 100_000), ("spectrum", 96_700)])
def test_abundances(run, abundance, expected):
    """Area is height × σ × √(2π), here in minutes; a spectrum averages the three scans at the apex."""
    both = {"Sample": at(6.004, SINGLE), "Reference": at(6.004, SINGLE)}
    outcome = result(run(AORC, [target(SINGLE)], "full_scan", both, abundance=abundance, **GC)).current.outcome
    found = outcome.table.sample.ions[0].abundance / (60 if abundance == "area" else 1)
    assert (found, outcome.verdict) == (pytest.approx(expected, rel=0.03), "identified")


@pytest.mark.parametrize(
    ("separation", "half_width_min", "verdict"),
    [("gc", 0.1, "not_identified"), ("lc", 0.2, "identified"), ("uhplc", 0.05, "not_identified")],
)
def test_the_separation_sets_the_time_window(run, separation, half_width_min, verdict):
    both = {"Sample": at(6.15, TANDEM), "Reference": at(6, TANDEM)}
    found = judged(run(AORC, [target(TANDEM)], "srm", both, separation=separation))
    assert found.rt_window_min == pytest.approx((6 - half_width_min, 6 + half_width_min), abs=0.002)
    assert found.verdict == verdict


def test_an_internal_standard_carries_a_drift_and_its_loss_is_no_negative(run):
    labelled = {(303, 243): 100}
    analytes = [
        target(TANDEM, internal_standard="d3", internal_standard_kind="labelled"),
        target(labelled, name="d3", is_internal_standard=True),
    ]
    injections = {
        "Sample": at(6.2, TANDEM | labelled),
        "Apart": at(6.045, TANDEM) + at(6, labelled),  # 0.75 %
        "Lost": [],
        "Reference": at(6, TANDEM | labelled),
    }
    batch = run(WADA, analytes, "srm", injections)
    assert (result(batch).verdict, result(batch, "Lost").verdict) == ("identified", "inconclusive")
    assert having(judged(batch, "Apart"), "fail") == {"relative_retention_time"}


@pytest.mark.parametrize("standard", [AORC, FBI])
def test_whole_spectra_are_compared_both_ways(run, standard):
    whole = SINGLE | {150: 30}
    injections = {"Foreign": at(6, whole | {333: 40}), "Lacking": at(6, SINGLE), "Reference": at(6, whole)}
    batch = run(standard, [target(SINGLE, molecular_weight=300)], "full_scan", injections, **GC)
    foreign = only(judged(batch, "Foreign"), "extraneous_ions")
    assert (foreign.status, foreign.mz, foreign.value) == ("fail", pytest.approx(333), pytest.approx(40, abs=1))
    assert having(judged(batch, "Lacking"), "fail") == {"reference_ions_present"}
    (spectrum,) = result(batch, "Foreign").current.outcome.peak.spectra
    assert (len(spectrum.scans), len(spectrum.background_scans)) == (3, 4)


def test_only_an_ion_whose_trace_leaves_the_peak_can_be_set_aside(run, analyst):
    injections = {
        "Sample": at(6, SINGLE) + at(6.045, {333: 200}),
        "Coeluting": at(6, SINGLE | {333: 40}),
        "Reference": at(6, SINGLE),
    }
    batch = run(AORC, [target(SINGLE, molecular_weight=300)], "full_scan", injections, **GC)
    ruling = [SetAside(333, "A neighbour's ion")]
    assert having(judged(batch), "fail") == {"extraneous_ions"}
    assert corrected(analyst, result(batch), set_aside=ruling).verdict == "identified"
    with pytest.raises(Refused, match="follows the peak"):
        corrected(analyst, result(batch, "Coeluting"), set_aside=ruling)


@pytest.mark.parametrize(
    ("standard", "verdict"), [(AORC, "not_identified"), (ISO, "indicated"), (EU, "not_identified")]
)
def test_a_strong_molecular_ion_must_be_selected(run, standard, verdict):
    whole = SINGLE | {352: 30}
    both = {"Sample": at(6, whole), "Reference": at(6, whole)}
    found = judged(run(standard, [target(SINGLE, formula="C25H52")], "full_scan", both, **GC))
    assert (found.verdict, found.checks[found.deciding_check].kind) == (verdict, "molecular_ion")


def test_the_precursor_rules(run):
    weak, strong = TANDEM | {(300, 300): 7}, TANDEM | {(300, 300): 30}
    both = {"Sample": at(6, weak), "Reference": at(6, weak)}
    assert having(judged(run(AORC, [target(weak)], "product_scan", both)), "fail") == {"precursor"}
    injections = {"Sample": at(6, strong), "Without": at(6, TANDEM), "Reference": at(6, strong)}
    batch = run(FBI, [target(TANDEM)], "product_scan", injections)
    assert [only(judged(batch, name), "precursor").status for name in ("Sample", "Without")] == ["pass", "warning"]


@pytest.mark.parametrize(("standard", "points"), [(ISO, 6), (EU, 5.5)])
def test_measured_masses_against_formulas(run, standard, points):
    """The method's masses are rounded, so only the formulas can give windows that hold the true ones."""
    ions = [
        Ion(195.09, tolerance_ppm=40, polarity="positive"),
        Ion(138.07, tolerance_ppm=40, formula="C6H8N3O", adduct="[M]+"),
        Ion(110.07, tolerance_ppm=40, formula="C5H7N3", adduct="[M+H]+"),
    ]
    heavy = {mz + 0.0013: height for mz, height in CAFFEINE.items()}
    injections = {"Sample": at(6, CAFFEINE), "Heavy": at(6, heavy), "Reference": at(6, CAFFEINE)}
    batch = run(standard, [Analyte("Analyte", ions, 6.0, formula="C8H10N4O2")], "full_scan", injections)
    found = judged(batch)
    assert [c.reference for c in found.checks if c.kind == "mass"] == pytest.approx(list(CAFFEINE), abs=1e-5)
    assert (found.verdict, found.points) == ("identified", points)
    assert statuses(judged(batch, "Heavy"), "mass") == ["fail"] * 3


def test_accurate_masses_waive_the_extraneous_ion(run):
    ions = CAFFEINE | {83.06037: 20}
    off = {mz + 0.003 * (mz > 190): height for mz, height in ions.items()}
    injections = {"Sample": at(6, ions | {333.3: 50}), "Off": at(6, off | {333.3: 50}), "Reference": at(6, ions)}
    batch = run(AORC, [target(ions, ppm=25, formula="C8H10N4O2")], "full_scan", injections)
    assert (result(batch).verdict, only(judged(batch), "extraneous_ions").status) == ("identified", "not_evaluated")
    assert having(judged(batch, "Off"), "fail") == {"extraneous_ions"}


@pytest.mark.parametrize(("standard", "verdict"), [(WADA, "inconclusive"), (AORC, "identified"), (ISO, "identified")])
def test_two_stages_with_too_few_scans_to_integrate(run, standard, verdict):
    ions = {195.08765: 300, (195.08765, 138.06619): 100, (195.08765, 110.07127): 40, (195.08765, 83.06037): 20}
    both = {"Sample": at(6, ions), "Reference": at(6, ions)}
    found = judged(run(standard, [target(ions, ppm=10, formula="C8H10N4O2")], "dda", both))
    assert found.verdict == verdict
    assert "ratio_source" in having(found, "warning") or having(found, "missing") == {"ion_ratio"}


def test_a_saved_spectrum_stands_in_for_the_reference_and_is_matched(run, analyst):
    earlier = run(FBI, [target(SINGLE)], "full_scan", {"Reference": at(6, SINGLE)}, **GC)
    (entry,) = save_reference_spectra(actor=analyst, result=result(earlier, "Reference"), library_name="Ours")
    analyte = target(SINGLE, molecular_weight=300, library_spectrum=entry.spectrum, library_as_reference=True)
    batch = run(FBI, [analyte], "full_scan", {"Sample": at(6, SINGLE), "Other": at(6, SINGLE | {240: 30})}, **GC)
    assert (judged(batch).verdict, judged(batch).library_as_reference) == ("identified", True)
    assert having(judged(batch, "Other"), "fail") == {"ion_ratio"}
    assert judged(run(WADA, [analyte], "full_scan", {"Sample": at(6, SINGLE)}, **GC)).verdict == "inconclusive"


@pytest.mark.parametrize(("origin", "verdict"), [("reference", "identified"), ("own", "not_identified")])
def test_match_factors(run, origin, verdict):
    """The library's one further ion holds a fifth of its intensity, which leaves a factor of 80."""
    entry = LibrarySpectrum("Entry", [*SINGLE.items(), (77, 55)], origin=origin)
    both = {"Sample": at(6, SINGLE), "Reference": at(6, SINGLE)}
    found = judged(run(ISO, [target(SINGLE, library_spectrum=entry)], "full_scan", both, **GC))
    assert [c.value for c in found.checks if c.kind == "library_match"] == pytest.approx([80, 80], abs=2)
    assert found.verdict == verdict


def test_iso_points_and_further_evidence(run, analyst):
    two = {300: 100, 240: 60}
    references = {f"Reference {n}": at(6, two | {240: height}) for n, height in enumerate((50, 60, 70))}
    injections = {"Sample": at(6, two), "Faint": at(6, {300: 10}), **references}
    batch = run(ISO, [target(two, reporting_limit=100_000)], "sim", injections, void_time_min=1, **GC)
    found = judged(batch)
    assert (found.verdict, [item.points for item in found.point_items]) == ("indicated", [1, 1])
    assert [c.reference for c in found.checks if c.kind == "ion_ratio"] == pytest.approx([100, 60], abs=0.5)
    assert {"void_time", "coelution", "scans", "reference_injections", "reporting_limit"} <= having(found, "pass")
    assert having(judged(batch, "Faint"), "fail") == {"reporting_limit"}
    spiked = corrected(analyst, result(batch), evidence=[Evidence("spike", "x")])
    assert (spiked.verdict, spiked.current.outcome.judgement.points) == ("indicated", 2)


def test_an_ion_that_does_not_coelute_earns_no_point(run):
    apart = at(6, {(300, 240): 100, (300, 180): 60}) + at(6.03, {(300, 120): 30})
    found = judged(run(ISO, [target(TANDEM)], "srm", {"Sample": apart, "Reference": at(6, TANDEM)}))
    assert (found.verdict, found.points) == ("indicated", 4)


@pytest.mark.parametrize(
    ("fields", "settings", "verdict"),
    [
        ({}, {}, "inconclusive"),
        ({"authorised": True}, {}, "identified"),
        ({}, {"void_time_min": 3.1}, "not_identified"),
    ],
)
def test_eu_points_and_void_time(run, fields, settings, verdict):
    three = {300: 100, 240: 60, 180: 40}
    both = {"Sample": at(6, three), "Reference": at(6, three)}
    assert result(run(EU, [target(three, **fields)], "sim", both, **settings)).verdict == verdict


@pytest.mark.parametrize(("peptide", "verdict"), [(False, "not_identified"), (True, "identified")])
def test_peptides_have_wider_windows(run, peptide, verdict):
    both = {"Sample": at(6, TANDEM | {(300, 120): 45}), "Reference": at(6, TANDEM)}
    found = judged(run(AORC, [target(TANDEM, peptide=peptide)], "srm", both))
    assert (found.verdict, "uniqueness" in having(found, "warning")) == (verdict, peptide)


@pytest.mark.parametrize(("formula", "verdict"), [("C16H13ClN2O2", "identified"), ("C20H28O2", "inconclusive")])
def test_an_isotope_peak_counts_only_with_chlorine(run, formula, verdict):
    ions = {300: 100, 302: 33, 240: 60}
    analyte = replace(target(ions, formula=formula), ions=[Ion(300), Ion(302, kind="isotope"), Ion(240)])
    assert (
        result(run(WADA, [analyte], "sim", {"Sample": at(6, ions), "Reference": at(6, ions)}, **GC)).verdict == verdict
    )


def test_isolation_width_and_signal_level(run):
    both = {"Sample": at(6, {ion: height / 20 for ion, height in TANDEM.items()}), "Reference": at(6, TANDEM)}
    found = judged(run(WADA, [target(TANDEM)], "product_scan", both))
    assert (only(found, "isolation_width").value, only(found, "signal_level").status) == (0.7, "warning")


def test_a_profile_and_an_override_change_the_limits_and_the_name(run, supervisor):
    both = {"Sample": at(6.08, TANDEM), "Reference": at(6, TANDEM)}
    version = create_profile(actor=supervisor, name="Wide", standard=WADA, changes={"rt_fwhm_cap": 2}, note="Tested")
    batch = run(WADA, [target(TANDEM)], "srm", both, profile=version.definition)
    add_profile_version(actor=supervisor, profile=version.profile, changes={}, based_on=1)
    assert (judged(batch).verdict, judged(batch).criteria) == (
        "identified",
        "Laboratory criteria (profile Wide, version 1), looser than WADA TD2023IDCR",
    )
    assert batch.method_version.definition.profile.changes == {"rt_fwhm_cap": 2}
    overridden = target(TANDEM, overrides={"rt_fwhm_cap": 0.5})
    found = judged(run(WADA, [overridden], "srm", both, profile=version.definition))
    assert (found.verdict, [departure.loosens for departure in found.departures]) == ("not_identified", [False])


def with_markers(rt_min, first_min, second_min, third_min):
    markers = zip((first_min, second_min, third_min), (350, 360, 370), strict=True)
    return at(rt_min, TANDEM) + [Eluting(time, {(mz, 100): 100}) for time, mz in markers if time]


MARKERS = [target({(340 + 10 * n, 100): 100}, 1.5 + 2 * n, f"Marker {n}", marker_index=100 * n) for n in (1, 2, 3)]


def test_rti_follows_the_markers_of_each_injection(run):
    injections = {
        "Sample": with_markers(6.3, 3.7, 5.8, 7.8),
        "Early": with_markers(5.7, 3.5, 5.5, 7.5),
        "Bridged": with_markers(6, 3.5, None, 7.5),
        "Outside": with_markers(6, 3.5, 5.5, None),
        "Reference": with_markers(6, 3.5, 5.5, 7.5),
    }
    batch = run(RTI, [target(TANDEM), *MARKERS], "srm", injections)
    verdicts = [result(batch, name).verdict for name in list(injections)[:4]]
    assert verdicts == ["indicated", "not_identified", "indicated", "inconclusive"]
    assert (*judged(batch).rti, judged(batch, "Early").rti[1]) == pytest.approx((225, 225, 210), abs=0.2)
    assert "marker" in having(judged(batch, "Bridged"), "warning")
    under_wada = judged(run(WADA, [target(TANDEM), *MARKERS], "srm", injections))
    assert under_wada.verdict == "not_identified"
    assert only(under_wada, "retention_index").message.startswith("Possible false negative")


def test_a_stored_rti_needs_no_reference(run):
    batch = run(RTI, [target(TANDEM, stored_rti=222), *MARKERS], "srm", {"Sample": with_markers(6, 3.5, 5.5, 7.5)})
    assert (judged(batch).verdict, judged(batch).rti) == ("indicated", pytest.approx((222, 225), abs=0.2))


def test_blanks_controls_order_and_material(run):
    def diluted(factor):
        return at(6, {ion: height * factor for ion, height in TANDEM.items()})

    injections = {"Negative": [], "Blank": diluted(0.05), "Sample": diluted(1), "Weak": diluted(0.3), "Positive": []}
    material = {"material_kind": "reference_material", "material_source": "Simulation", "material_lot": "1"}
    batch = run(AORC, [target(TANDEM)], "srm", injections | {"Reference": diluted(1)}, material=material)
    found = judged(batch)
    assert (found.verdict, result(batch, "Weak").verdict) == ("identified", "inconclusive")
    assert only(found, "blank").value == pytest.approx(5, abs=0.3)
    assert having(found, "warning") == {"blank", "positive_control", "sequence"}
    assert only(found, "sequence").message == "The injection order lacks a blank before the reference"
    assert only(found, "reference_material").status == "pass"


def test_fbi_rulings_on_an_interfered_ion(run, analyst):
    five = SINGLE | {90: 30}
    both = {"Sample": at(6, five | {300: 160}), "Reference": at(6, five)}
    batch = run(FBI, [target(five)], "sim", both, **GC)
    assert result(batch).verdict == "not_identified"
    moved = corrected(analyst, result(batch), base_ion=1)
    assert [c.mz for c in moved.current.outcome.judgement.checks if c.status == "fail"] == [300]
    assert corrected(analyst, moved, left_out=[LeftOut(0, "Interference")]).verdict == "identified"


def test_a_second_ionization_completes_the_count(run, analyst):
    def measured(ions, ionization):
        both = {"Sample": at(6, ions), "Reference": at(6, ions)}
        return result(run(WADA, [target(ions)], "sim", both, separation="gc", ionization=ionization))

    first, second = measured({240: 100, 180: 50}, "ei"), measured({301: 100, 240: 50}, "ci")
    assert first.verdict == "inconclusive"
    linked = corrected(analyst, first, links=[second])
    assert (linked.verdict, only(linked.current.outcome.judgement, "ion_count").value) == ("identified", 3)


def test_a_stored_result_under_every_standard(run):
    batch = run(WADA, [target(TANDEM)], "srm", {"Sample": at(6.12, TANDEM), "Reference": at(6, TANDEM)})
    rows = judging.side_by_side(result(batch).current.outcome.table)
    assert {row.standard for row in rows if row.verdict == "identified"} == {AORC, FBI, ISO}
    assert {row.parts_on for row in rows if row.verdict == "identified"} == {"WADA TD2023IDCR: 2.1"}
