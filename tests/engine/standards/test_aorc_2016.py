import pytest
from msgspec.structs import replace

from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.table import BatchContext, Order, Rulings, SetAside
from tests.support.peak_tables import (
    AORC,
    PRECURSOR,
    advised,
    covers,
    edges,
    ions,
    judged,
    linked,
    measured,
    outcome,
    peak,
    scanned,
    statuses,
    table,
    transitions,
    verdict,
    window,
    with_ion,
)

THREE = transitions(100, 60, 30)
SCAN = peak(100, 60, 30, extra={})


def timed(separation, reference, sample, **analyte):
    return verdict(
        AORC,
        transitions(100, 60, 30, **reference),
        transitions(100, 60, 30, **sample),
        f"{separation} esi srm",
        **analyte,
    )


@pytest.mark.parametrize(("separation", "found", "passes"), edges(("gc", 7.128, 7.272), ("lc", 7.056, 7.344)))
@covers("4: relative_retention_time")
def test_relative_retention_time(separation, found, passes):
    sample = {"rt": found, "standard_rt": 6}
    assert timed(separation, {"standard_rt": 5}, sample, internal_standard="labelled") == outcome(passes)


@pytest.mark.parametrize(
    ("separation", "rt", "found", "passes"),
    edges(("gc", 6, 5.9, 6.1), ("gc", 30, 29.7, 30.3), ("lc", 6, 5.8, 6.2), ("lc", 30, 29.4, 30.6)),
)
@covers("5: retention_time")
def test_retention_time(separation, rt, found, passes):
    assert timed(separation, {"rt": rt}, {"rt": found}) == outcome(passes)


@pytest.mark.parametrize(("fwhm", "found", "passes"), edges((0.03, 5.95, 6.05), (0.6, 5.7, 6.3)))
@covers("6: retention_time")
def test_uhplc(fwhm, found, passes):
    assert timed("uhplc", {"fwhm": fwhm}, {"rt": found}) == outcome(passes)


def test_uhplc_with_an_internal_standard_needs_both_clauses():
    reference = {"standard_rt": 5, "fwhm": 0.03}
    assert timed("uhplc", reference, {"rt": 6.04, "standard_rt": 5}, internal_standard="analogue") == "identified"
    assert timed("uhplc", reference, {"rt": 6.6, "standard_rt": 5.5}, internal_standard="analogue") == "not_identified"
    assert timed("uhplc", reference, {"standard_rt": 4.8}, internal_standard="analogue") == "not_identified"
    assert timed("uhplc", {"fwhm": None}, {}) == "inconclusive"


def ratio(acquisition, expected, found, **analyte):
    build = peak if acquisition in ("full_scan", "sim") else transitions
    how = f"lc esi {acquisition}"
    return judged(AORC, build(100, expected, 45, 35, extra={}), build(100, found, 45, 35, extra={}), how, **analyte)


# The table of clause 16.
@pytest.mark.parametrize(
    ("expected", "single", "tandem"),
    [
        (100, (70, 100), (60, 100)),
        (90, (63, 100), (54, 100)),
        (80, (56, 100), (48, 100)),
        (70, (49, 91), (42, 98)),
        (60, (42, 78), (36, 84)),
        (50, (35, 65), (30, 70)),
        (40, (28, 52), (20, 60)),
        (30, (20, 40), (10, 50)),
        (20, (10, 30), (0, 40)),
        (10, (0, 20), (0, 30)),
        (5, (0, 15), (0, 25)),
        (1, (0, 11), (0, 21)),
    ],
)
@covers("15: ion_ratio")
def test_windows_of_scans(expected, single, tandem):
    assert window(ratio("full_scan", expected, expected), 1) == pytest.approx(single)
    assert window(ratio("product_scan", expected, expected), 1) == pytest.approx(tandem)


@pytest.mark.parametrize(
    ("acquisition", "expected", "found", "passes"), edges(("full_scan", 60, 42, 78), ("product_scan", 30, 10, 50))
)
def test_ratios_of_scans(acquisition, expected, found, passes):
    assert ratio(acquisition, expected, found).verdict == outcome(passes)


@pytest.mark.parametrize(("expected", "found", "passes"), edges((60, 45, 75), (20, 10, 30)))
@covers("19: ion_ratio")
def test_ratios_of_sim(expected, found, passes):
    assert ratio("sim", expected, found).verdict == outcome(passes)


@pytest.mark.parametrize(("expected", "found", "passes"), edges((60, 42, 78), (20, 10, 30)))
@covers("20: ion_ratio")
def test_ratios_of_srm(expected, found, passes):
    assert ratio("srm", expected, found).verdict == outcome(passes)


@pytest.mark.parametrize(
    ("acquisition", "expected", "found", "passes"),
    edges(
        ("full_scan", 60, 36, 84), ("full_scan", 30, 10, 50), ("product_scan", 60, 33, 87), ("product_scan", 30, 5, 55)
    )
    + edges(("sim", 60, 42, 78), ("sim", 20, 10, 30), ("srm", 60, 36, 84), ("srm", 30, 10, 50)),
)
@covers("32: ion_ratio", "32: ion_count")
def test_ratios_of_peptides(acquisition, expected, found, passes):
    assert ratio(acquisition, expected, found, peptide=True).verdict == outcome(passes)


@covers("30: uniqueness")
def test_a_peptide_without_evidence_of_uniqueness_warns():
    assert statuses(judged(AORC, THREE, peptide=True), "uniqueness") == ["warning"]
    assert statuses(judged(AORC, THREE, peptide=True, uniqueness_evidence="BLAST"), "uniqueness") == ["pass"]


def test_each_injection_is_scaled_to_its_own_strongest_ion():
    assert verdict(AORC, transitions(100, 80, 30), transitions(700, 1000, 300)) == "identified"
    assert verdict(AORC, transitions(100, 80, 30), transitions(699, 1000, 300)) == "not_identified"


@covers("8: ion_count", "19: ion_count", "20: ion_count")
def test_ion_counts():
    for build, mode, needed in (
        (peak, "full_scan", 3),
        (transitions, "product_scan", 3),
        (peak, "sim", 4),
        (transitions, "srm", 3),
    ):
        for count, expected in ((needed, "identified"), (needed - 1, "inconclusive")):
            assert verdict(AORC, build(*(100, 60, 30, 20)[:count], extra={}), how=f"lc esi {mode}") == expected


def test_accurate_chromatograms_take_the_sim_or_srm_row():
    products = measured(transitions(100, 60, 30))
    assert window(judged(AORC, products, how="lc esi product_scan accurate"), 1) == pytest.approx((42, 78))
    assert window(judged(AORC, products, how="lc esi product_scan accurate spectrum"), 1) == pytest.approx((36, 84))
    assert verdict(AORC, measured(SCAN), how="lc esi full_scan accurate") == "inconclusive"
    assert verdict(AORC, measured(SCAN), how="lc esi full_scan accurate spectrum") == "identified"


@pytest.mark.parametrize(("abundance", "passes"), [(5, True), (5.01, False)])
@pytest.mark.parametrize(("how", "mz"), [("gc ei full_scan", 300), ("lc esi full_scan", 301)])
@covers("9: molecular_ion")
def test_the_molecular_ion_must_be_selected_above_five_percent(how, mz, abundance, passes):
    reference, sample = peak(100, 60, 30, extra={mz: 4}), peak(100, 60, 30, extra={mz: abundance})
    assert verdict(AORC, reference, sample, how, molecular_weight=300) == outcome(passes)


def test_a_selected_molecular_ion_passes_and_an_unknown_one_warns():
    assert statuses(judged(AORC, SCAN, how="gc ei full_scan", molecular_weight=280), "molecular_ion") == ["pass"]
    assert statuses(judged(AORC, with_ion(SCAN, 0, kind="molecular"), how="gc ei full_scan"), "molecular_ion") == [
        "pass"
    ]
    assert statuses(judged(AORC, SCAN, how="gc ei full_scan"), "molecular_ion") == ["warning"]


@pytest.mark.parametrize(("abundance", "passes"), edges((10, 80)))
@covers("10: precursor")
def test_a_selected_precursor(abundance, passes):
    selected = transitions(100, 60, abundance, mzs=(280, 230, PRECURSOR), extra={})
    result = judged(AORC, selected, how="lc esi product_scan")
    assert (result.verdict, statuses(result, "precursor")) == (outcome(passes), ["warning" if passes else "fail"])


@covers("12: signal_to_noise")
def test_signal_to_noise_must_exceed_three():
    assert verdict(AORC, THREE, with_ion(THREE, 2, snr=3.001)) == "identified"
    assert verdict(AORC, THREE, with_ion(THREE, 2, snr=3)) == "not_identified"


@pytest.mark.parametrize(("abundance", "passes"), [(10, True), (10.01, False)])
@covers("13: reference_ions_present")
def test_the_references_ions_must_be_present(abundance, passes):
    assert verdict(AORC, peak(100, 60, 30, extra={77: abundance}), SCAN, "gc ei full_scan") == outcome(passes)


@pytest.mark.parametrize(("start", "passes"), [(77, False), (77.1, True)])
def test_only_within_the_common_scan_range(start, passes):
    sample = replace(SCAN, spectrum=None, spectra=[Spectrum(SCAN.spectrum, scan_range=(start, 400))])
    assert verdict(AORC, peak(100, 60, 30, extra={77: 50}), sample, "gc ei full_scan") == outcome(passes)


@pytest.mark.parametrize(
    ("mz", "abundance", "passes"), [(160, 20, True), (160, 20.01, False), (100, 90, True), (100.1, 90, False)]
)
@covers("17: extraneous_ions")
def test_extraneous_ions(mz, abundance, passes):
    assert verdict(AORC, SCAN, peak(100, 60, 30, extra={mz: abundance}), "gc ei full_scan") == outcome(passes)


@covers("17: ion_set_aside")
def test_an_ion_that_does_not_belong_to_the_peak_can_be_set_aside():
    rulings = Rulings(set_aside=[SetAside(207, "column bleed, flat trace")])
    assert (
        verdict(AORC, SCAN, peak(100, 60, 30, extra={207.1: 500}), "gc ei full_scan", rulings=rulings) == "identified"
    )
    # It must not hide a second foreign ion by dwarfing it.
    sample = peak(100, 60, 30, extra={207.1: 500, 160: 40})
    assert verdict(AORC, SCAN, sample, "gc ei full_scan", rulings=rulings) == "not_identified"


def test_a_scan_without_a_spectrum_is_inconclusive():
    assert verdict(AORC, SCAN, peak(100, 60, 30), "gc ei full_scan") == "inconclusive"
    assert verdict(AORC, peak(100, 60, 30), SCAN, "gc ei full_scan") == "inconclusive"


@pytest.mark.parametrize(
    ("mz", "error", "waived"), [(280, 0.002, True), (280, 0.00201, False), (800, 0.004, True), (800, 0.00401, False)]
)
@covers("26: mass")
def test_accurate_masses_waive_clauses_10_13_and_17(mz, error, waived):
    fields = {"mzs": (mz, 230, 900), "precursor_mz": 900}
    reference = measured(peak(100, 60, 95, extra={150: 50}, **fields))
    sample = measured(peak(100, 60, 95, extra={170: 50}, **fields), error)
    result = judged(AORC, reference, sample, "lc esi product_scan accurate")
    assert result.verdict == outcome(waived)
    for kind in ("precursor", "reference_ions_present", "extraneous_ions"):
        assert statuses(result, kind) == ["not_evaluated" if waived else "fail"]


def test_nothing_is_waived_at_unit_mass_or_without_measured_masses():
    sample = peak(100, 60, 30, extra={170: 50})
    assert verdict(AORC, measured(SCAN), measured(sample), "lc esi full_scan") == "not_identified"
    assert verdict(AORC, SCAN, sample, "lc esi full_scan accurate spectrum") == "not_identified"


@pytest.mark.parametrize(
    ("order", "status"),
    [(None, "not_evaluated"), (Order(True, True, True), "pass")]
    + [(Order(*(step != lacking for step in range(3))), "warning") for lacking in range(3)],
)
@covers("3: sequence")
def test_injection_order(order, status):
    result = judged(AORC, THREE, batch=BatchContext(order=order))
    assert (result.verdict, statuses(result, "sequence")) == ("identified", [status])


@pytest.mark.parametrize(("recorded", "status"), [(None, "not_evaluated"), (True, "pass"), (False, "warning")])
@covers("33: reference_material")
def test_reference_material(recorded, status):
    result = judged(AORC, THREE, batch=BatchContext(reference_material_recorded=recorded))
    assert (result.verdict, statuses(result, "reference_material")) == ("identified", [status])


@covers("11: linked_technique")
def test_another_derivative_completes_the_count():
    other = table(AORC, transitions(100, precursor_mz=410))
    other = replace(other, technique=replace(other.technique, derivative="TMS"))
    assert verdict(AORC, transitions(100, 60), rulings=linked(other)) == "identified"


@covers("20: advice", "27: advice")
def test_advice():
    assert advised(AORC, ions(280, 240, 190, precursor_mz=320)) == []
    assert advised(AORC, ions(302, 230, 190, precursor_mz=320)) == [("advice", "20")] * 2  # water and TMSOH
    assert advised(AORC, ions(320, 301.989, 190, precursor_mz=320, tolerance_ppm=5)) == [
        ("advice", "10"),
        ("advice", "27"),
    ]
    assert advised(AORC, ions(280, 230, 190)) == []  # enough, if the files hold full scans
    assert advised(AORC, ions(280, 230, 190), {"acquisition": "sim"}) == [("error", "8, 19, 20")]
    assert advised(AORC, ions(280, 230, 190, tolerance_ppm=5)) == [("error", "8, 19, 20")]
    assert advised(AORC, ions(280, 230, 190), peptide=True) == [("advice", "30")]


def test_an_average_weight_finds_the_molecular_ion_and_not_its_isotope_peak():
    """Diazepam weighs 284.74; its molecular ion lies at 284, with a carbon-13 peak of 18 % at 285."""
    options = {"how": "gc ei full_scan", "molecular_weight": 284.74}
    selected = peak(100, 90, 30, mzs=(284, 256, 221), extra={285: 18})
    unselected = peak(90, 30, 20, mzs=(256, 221, 165), extra={284: 20, 285: 3.6})
    assert (verdict(AORC, selected, **options), verdict(AORC, unselected, **options)) == (outcome(True), outcome(False))


@pytest.mark.parametrize(("level", "status"), [(10, "pass"), (10.1, "warning"), (0.1, "pass"), (0.09, "warning")])
@covers("37: signal_level")
def test_unlike_signals_are_only_advice(level, status):
    result = judged(AORC, transitions(100, 60, 30), transitions(100 * level, 60 * level, 30 * level))
    assert (result.verdict, statuses(result, "signal_level")) == ("identified", [status])


@pytest.mark.parametrize(("background", "status"), [([2, 20], "pass"), ([], "warning")])
@covers("18: background")
def test_background_is_subtracted_from_both_spectra_or_neither(background, status):
    reference, sample = (
        scanned(peak(100, 60, 30, extra={}), scans=[10], background_scans=scans) for scans in ([1, 19], background)
    )
    assert statuses(judged(AORC, reference, sample, "gc ei full_scan"), "background") == [status]
