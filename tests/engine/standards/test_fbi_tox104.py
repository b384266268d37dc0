import pytest
from msgspec.structs import replace

from confirm_app.engine.judging import loosened
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.method import Ion, LibrarySpectrum, Profile
from confirm_app.engine.table import LeftOut, Rulings, SetAside
from tests.support.peak_tables import (
    FBI,
    PRECURSOR,
    WADA,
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

FOUR = peak(100, 60, 30, 20, extra={})
PRODUCTS = transitions(100, 60, 30, extra={PRECURSOR: 8})


def ratio(how, expected, found):
    build = transitions if "srm" in how else peak
    return verdict(FBI, build(100, expected, 45, 35), build(100, found, 45, 35), how)


@pytest.mark.parametrize(
    ("expected", "found", "passes"),
    edges((95, 85, 105), (51, 41, 61), (50, 40, 60), (30, 24, 36), (25, 20, 30), (24, 19, 29), (4, 1, 9)),
)
@covers("Table 1: ion_ratio")
def test_ratios_of_ei(expected, found, passes):
    assert ratio("gc ei sim", expected, found) == outcome(passes)


@pytest.mark.parametrize("ionization", ["ci", "esi", "apci"])
@pytest.mark.parametrize(
    ("expected", "found", "passes"), edges((61, 46, 76), (60, 45, 75), (48, 36, 60), (39, 29, 49), (8, 1, 18))
)
@covers("Table 2: ion_ratio")
def test_ratios_of_soft_ionization(ionization, expected, found, passes):
    assert ratio(f"lc {ionization} sim", expected, found) == outcome(passes)


@pytest.mark.parametrize(
    ("expected", "found", "passes"), edges((44, 33, 55), (40, 30, 50), (11, 1, 21), (10.9, 0.5, 20.9), (3, 0.5, 13))
)
@covers("Table 3: ion_ratio")
def test_ratios_of_tandem_ms(expected, found, passes):
    assert ratio("gc ei srm", expected, found) == outcome(passes)


@pytest.mark.parametrize(("rt", "status"), [(6.25, "not_evaluated"), (6.251, "warning"), (5.749, "warning")])
def test_retention_never_decides(rt, status):
    result = judged(FBI, FOUR, peak(100, 60, 30, 20, rt=rt), "gc ei sim")
    assert (result.verdict, statuses(result, "retention_time")) == ("identified", [status])


@covers("9.4: base_ion")
def test_an_analyst_may_scale_to_the_second_ion_only():
    result = judged(FBI, FOUR, how="gc ei sim", rulings=Rulings(base_ion=1))
    assert (result.base_ion, window(result, 2)) == (1, pytest.approx((40, 60)))
    result = judged(FBI, FOUR, how="gc ei sim", rulings=Rulings(base_ion=2))
    assert (result.base_ion, statuses(result, "base_ion")) == (0, ["warning"])
    assert judged(WADA, FOUR, how="gc ei sim", rulings=Rulings(base_ion=1)).base_ion == 0


@pytest.mark.parametrize(("how", "limit"), [("gc ei full_scan", 5), ("gc ci full_scan", 10)])
@covers("11.1: minor_ion")
def test_minor_ratios_are_left_out_of_scans(how, limit):
    sample = peak(100, 60, 30, 20, 40, extra={})
    result = judged(FBI, peak(100, 60, 30, 20, limit - 0.01, extra={}), sample, how)
    assert (result.verdict, statuses(result, "minor_ion")) == ("identified", ["not_evaluated"])
    assert verdict(FBI, peak(100, 60, 30, 20, limit, extra={}), sample, how) == "not_identified"


def test_minor_ratios_of_product_scans_sim_and_the_count():
    sample = transitions(100, 60, 30, 40, extra={})
    assert verdict(FBI, transitions(100, 60, 30, 4.9, extra={}), sample, "lc esi product_scan") == "identified"
    assert verdict(FBI, transitions(100, 60, 30, 5, extra={}), sample, "lc esi product_scan") == "not_identified"
    assert verdict(FBI, peak(100, 60, 30, 4), peak(100, 60, 30, 14), "gc ei sim") == "not_identified"
    assert verdict(FBI, peak(100, 60, 30, 4, extra={}), how="gc ei full_scan") == "inconclusive"


@covers("11.1: signal_to_noise", "11.1: ion_left_out")
def test_a_weak_ion_fails_until_an_analyst_leaves_it_out():
    five = peak(100, 60, 30, 20, 18)
    assert verdict(FBI, five, with_ion(five, 4, snr=3), "gc ei sim") == "identified"
    weak = with_ion(five, 4, snr=2.99)
    assert verdict(FBI, five, weak, "gc ei sim") == "not_identified"
    assert verdict(FBI, five, weak, "gc ei sim", rulings=Rulings(left_out=[LeftOut(4, "noise")])) == "identified"


@covers("11.1: ion_count", "11.2: ion_count", "11.3.1: ion_count", "11.3.3: ion_count")
def test_ion_counts():
    rows = [
        (peak, mode, weight, needed)
        for mode in ("full_scan", "sim")
        for weight, needed in ((None, 4), (80, 4), (79.9, 3))
    ]
    for build, mode, weight, needed in [*rows, (transitions, "srm", 70, 3), (transitions, "product_scan", 70, 3)]:
        for count, expected in ((needed, "identified"), (needed - 1, "inconclusive")):
            selected = build(*(100, 60, 30, 20)[:count], extra={})
            assert verdict(FBI, selected, how=f"gc ei {mode}", molecular_weight=weight) == expected


def test_the_weight_may_come_from_the_formula():
    assert verdict(FBI, peak(100, 20, 15, mzs=(78, 52, 39)), how="gc ei sim", formula="C6H6") == "identified"


def test_fewer_ions_only_warn_where_the_reference_offers_no_more():
    two = peak(100, 60, extra={})
    result = judged(FBI, two, how="gc ei full_scan", no_more_ions=True)
    assert (result.verdict, statuses(result, "ion_count")) == ("identified", ["warning"])
    assert verdict(FBI, two, how="gc ei sim", no_more_ions=True) == "inconclusive"
    rulings = Rulings(left_out=[LeftOut(1, "interference")])
    assert verdict(FBI, two, how="gc ei full_scan", no_more_ions=True, rulings=rulings) == "inconclusive"


@pytest.mark.parametrize(
    ("mz", "appendix", "limit"), [(280, False, 0.005), (800, False, 0.005), (599, True, 0.003), (800, True, 0.004)]
)
@covers("11.4: mass")
def test_three_sim_ions_suffice_with_exact_masses(mz, appendix, limit):
    three, overrides = peak(100, 60, 30, mzs=(mz, 230, 190)), {"appendix_mass_limit": appendix}
    for error, expected in ((limit, "identified"), (limit + 1e-6, "inconclusive")):
        assert (
            verdict(FBI, measured(three), measured(three, error), "lc esi sim accurate", overrides=overrides)
            == expected
        )


@covers("9.3: isotope")
def test_an_exact_isotopomer_of_the_molecular_ion_counts():
    cluster = measured(peak(100, 60, 12, mzs=(195.0877, 138.0662, 196.0910)))
    assert verdict(FBI, cluster, how="lc esi sim accurate", formula="C8H10N4O2") == "identified"
    assert verdict(FBI, with_ion(cluster, 0, kind="molecular"), how="lc esi sim accurate") == "identified"
    assert verdict(FBI, cluster, how="lc esi sim accurate") == "inconclusive"  # of a fragment, for all that is known


def significant(build, mode, limit):
    plain = build(100, 60, 30, 20, extra={})
    for abundance, passes in ((limit, True), (limit + 0.01, False)):
        richer = build(100, 60, 30, 20, extra={65: abundance})
        assert verdict(FBI, richer, plain, f"lc esi {mode}") == outcome(passes)
        assert verdict(FBI, plain, richer, f"lc esi {mode}") == outcome(passes)
    assert verdict(FBI, plain, replace(plain, spectrum=None), f"lc esi {mode}") == "inconclusive"


@covers("11.1: reference_ions_present", "11.1: extraneous_ions")
def test_significant_ions_of_full_scans():
    significant(peak, "full_scan", 15)


@covers("11.3.1: reference_ions_present", "11.3.1: extraneous_ions")
def test_significant_ions_of_product_scans():
    significant(transitions, "product_scan", 10)


@pytest.mark.parametrize("mode", ["precursor_scan", "neutral_loss"])
@covers("11.3.2: reference_ions_present", "11.3.2: extraneous_ions")
def test_significant_ions_alone_decide_precursor_and_loss_scans(mode):
    significant(peak, mode, 10)
    assert verdict(FBI, peak(100, 90, extra={}), peak(100, 15, extra={}), f"lc esi {mode}") == "identified"


@covers("9.2: ion_set_aside")
def test_an_interference_can_be_set_aside():
    rulings = Rulings(set_aside=[SetAside(73, "its trace peaks earlier")])
    assert verdict(FBI, FOUR, peak(100, 60, 30, 20, extra={73: 80}), "gc ei full_scan", rulings=rulings) == "identified"


@pytest.mark.parametrize(("scans", "background", "passes"), [(5, 10, True), (6, 0, False), (2, 4, True), (2, 5, False)])
@covers("9.1: spectrum_scans")
def test_scans_averaged_and_subtracted(scans, background, passes):
    spectrum = Spectrum(FOUR.spectrum, scans=[*range(scans)], background_scans=[*range(50, 50 + background)])
    assert verdict(FBI, FOUR, replace(FOUR, spectra=[spectrum]), "gc ei full_scan") == outcome(passes)


@pytest.mark.parametrize(
    ("precursor", "full_scan", "status"),
    [
        ({320: 5}, [], "pass"),
        ({320: 4.99}, [], "warning"),
        ({319.8: 3, 320.2: 2}, [], "pass"),  # split by an ion trap
        ({}, [(320, 10), (321.5, 30)], "pass"),
        ({}, [(320, 10), (321.5, 30.1)], "warning"),
        ({}, [(320, 10), (321.501, 99)], "pass"),
        ({}, [(200, 10)], "warning"),
    ],
)
@covers("11.3.1: precursor")
def test_the_fragments_come_from_the_precursor(precursor, full_scan, status):
    sample = replace(transitions(100, 60, 30, extra=precursor), spectra=[Spectrum(full_scan)])
    result = judged(FBI, PRODUCTS, sample, "lc esi product_scan")
    assert (result.verdict, statuses(result, "precursor")) == ("identified", [status])


ENTRY = LibrarySpectrum("Analyte", [(280, 999), (230, 600), (190, 300), (140, 200)])


@covers("11.5: library_reference")
def test_a_library_spectrum_stands_in_with_ratios_from_spectra():
    options = {"how": "gc ei full_scan", "library_spectrum": ENTRY, "library_as_reference": True}
    other_areas = with_ion(FOUR, 1, abundance=5)
    result = judged(FBI, None, other_areas, **options)
    assert (result.verdict, result.library_as_reference) == ("identified", True)
    assert result.checks[0].kind == "library_reference"
    assert "library spectrum" in result.why
    assert verdict(FBI, None, peak(100, 40, 30, 20, extra={}), **options) == "not_identified"
    assert verdict(FBI, None, peak(0, 0, 0, 0), **options) == "not_detected"
    assert verdict(FBI, None, peak(100, 60, 30, 20, 10, extra={}), **options) == "inconclusive"  # an ion it lacks
    assert verdict(WADA, None, FOUR, **options) == "inconclusive"
    assert not judged(FBI, FOUR, **options).library_as_reference
    assert judged(FBI, peak(0, 0, 0, 0), FOUR, **options).library_as_reference
    assert verdict(FBI, None, FOUR, "gc ei full_scan", library_spectrum=ENTRY) == "inconclusive"


def test_a_library_spectrum_of_another_precursor_cannot_stand_in():
    for precursor_mz, expected in ((PRECURSOR, "identified"), (350, "inconclusive")):
        entry = LibrarySpectrum("Analyte", PRODUCTS.spectrum, precursor_mz=precursor_mz)
        assert (
            verdict(FBI, None, PRODUCTS, "lc esi product_scan", library_spectrum=entry, library_as_reference=True)
            == expected
        )


@covers("9.3: advice", "11.3.3: advice")
def test_advice():
    four = ions(280, 230, 190, 140)
    assert advised(FBI, four) == []
    assert advised(FBI, four[:3]) == [("error", "11")]
    assert advised(FBI, four[:3], no_more_ions=True) == []
    assert advised(FBI, four, {"spectrum_scans": 6}) == [("error", "9.1")]
    assert advised(FBI, four, library_as_reference=True) == [("error", "11.5")]
    assert advised(FBI, four, molecular_weight=350) == [("advice", "9.3")]
    assert advised(FBI, [*four, Ion(73)], {"derivative": "TMS"}) == [("advice", "9.3")]
    assert advised(FBI, [*four, *ions(302, 318, kind="adduct")]) == [("advice", "9.3")]
    assert advised(FBI, [*ions(280, 230, precursor_mz=320), Ion(190, 280)]) == [("advice", "11.3.3")]


@pytest.mark.parametrize(
    ("limits", "rt_min", "passes"),
    edges(
        ({"rt_min": 0.1}, 5.9, 6.1),
        ({"rt_percent": 2}, 5.88, 6.12),
        ({"rt_min": 0.1, "rt_percent": 1}, 5.9, 6.1),
        ({"rrt_percent": 1}, 5.94, 6.06),
    ),
)
@covers("general: retention_time")
def test_a_profile_adds_a_retention_limit(limits, rt_min, passes):
    result = judged(
        FBI, transitions(100, 60, 30), transitions(100, 60, 30, rt=rt_min), profile=Profile("Own", 1, limits)
    )
    assert (result.verdict, result.criteria) == (outcome(passes), "FBI Tox 104 with profile Own, version 1")


@pytest.mark.parametrize(("rt_min", "passes"), edges((6.534, 6.666)))
@covers("general: relative_retention_time")
def test_a_limit_for_relative_retention_replaces_the_others(rt_min, passes):
    both = transitions(100, 60, 30, standard_rt=5), transitions(100, 60, 30, rt=rt_min, standard_rt=5.5)
    limits = {"rrt_percent": 1, "rt_min": 0.1}
    assert verdict(FBI, *both, internal_standard="labelled", overrides=limits) == outcome(passes)


def test_what_loosens_a_retention_limit():
    assert loosened(FBI, {}, {"rt_min": 0.1}) == loosened(FBI, {"rt_min": 0.2}, {"rt_min": 0.1}) == set()
    assert loosened(FBI, {"rt_min": 0.1}, {}) == {"rt_min"}
    assert loosened(FBI, {"rt_min": 0.1}, {"rt_min": 0.1, "rt_percent": 5}) == {"rt_percent"}


@covers("14: linked_technique")
def test_a_linked_technique_completes_the_count_and_must_match_too():
    def with_link(abundance):
        other = table(FBI, peak(100, 50, mzs=(301, 329)), peak(100, abundance, mzs=(301, 329)), "gc ci sim")
        return verdict(FBI, peak(100, 60), how="gc ei sim", rulings=linked(other))

    assert verdict(FBI, peak(100, 60), how="gc ei sim") == "inconclusive"
    assert (with_link(50), with_link(20)) == ("identified", "not_identified")


@covers("11: signal_level")
def test_an_unlike_load_is_only_advice():
    result = judged(FBI, transitions(100, 60, 30), transitions(1100, 660, 330))
    assert (result.verdict, statuses(result, "signal_level")) == ("identified", ["warning"])


@pytest.mark.parametrize(
    ("scan_range", "status"),
    [((58, 282), "pass"), ((58.01, 282), "warning"), ((58, 281.99), "warning"), (None, "not_evaluated")],
)
@covers("11.1: scan_margin")
def test_room_in_the_scan_range(scan_range, status):
    result = judged(FBI, scanned(peak(100, 60, 30, 20, extra={60: 16, 58: 5}), scan_range), how="gc ei full_scan")
    assert (result.verdict, statuses(result, "scan_margin")) == ("identified", [status])


@covers("11.1: unselected_ion", "11.3.1: unselected_ion")
def test_the_base_peak_and_the_molecular_ion_are_normally_selected():
    def unselected(reference, how="gc ei full_scan"):
        result = judged(FBI, reference, how=how, molecular_weight=300)
        assert result.verdict == "identified"
        return [check.mz for check in result.checks if check.kind == "unselected_ion"]

    assert unselected(peak(100, 60, 30, 20, extra={300: 4.99})) == []
    assert unselected(peak(100, 60, 30, 20, extra={300: 10, 73: 200})) == pytest.approx([73, 300], abs=0.5)
    assert unselected(PRODUCTS, "lc esi product_scan") == [PRECURSOR]


@covers("9.4: interference", "11.1: interference")
def test_the_data_must_show_why_an_ion_is_passed_over():
    def found(sample, **rulings):
        return statuses(judged(FBI, FOUR, sample, "gc ei sim", rulings=Rulings(**rulings)), "interference")

    assert found(FOUR, base_ion=1) == found(FOUR, left_out=[LeftOut(3, "Off")]) == ["warning"]
    assert found(with_ion(FOUR, 0, rt_min=6.08), base_ion=1) == ["pass"]
    assert found(with_ion(FOUR, 3, snr=2.9), left_out=[LeftOut(3, "Weak")]) == ["pass"]


@pytest.mark.parametrize(("apart_min", "status"), [(0.25, "pass"), (0.26, "warning")])
@covers("9.5: bounds")
def test_an_ions_own_bounds_stay_comparable(apart_min, status):
    assert statuses(judged(FBI, FOUR, with_ion(FOUR, 1, bounds_apart_min=apart_min), "gc ei sim"), "bounds") == [status]


@pytest.mark.parametrize(
    ("how", "half_widths"),
    [
        ("gc ei sim", {50.1: 10, 49.9: 9.98, 25.1: 5.02, 24.9: 5}),
        ("lc esi sim", {60.1: 15, 59.9: 14.975, 40.1: 10.025, 39.9: 10}),
        ("lc esi srm", {40.1: 10.025, 39.9: 10}),
    ],
)
def test_the_windows_on_both_sides_of_a_bands_edge(how, half_widths):
    build = transitions if "srm" in how else peak
    for expected, half_width in half_widths.items():
        result = judged(FBI, build(100, expected), how=how)
        assert window(result, 1) == pytest.approx((expected - half_width, expected + half_width))


@pytest.mark.parametrize(
    ("how", "expected", "low"),
    [
        ("gc ei sim", 6.001, 1.001),
        ("gc ei sim", 5.999, 1),
        ("lc esi srm", 11 - 1e-12, 1),  # an error of floating point must not halve the limit
        ("lc esi srm", 10.999, 0.5),
    ],
)
def test_the_lowest_lower_limit(how, expected, low):
    build = transitions if "srm" in how else peak
    assert window(judged(FBI, build(100, expected), how=how), 1)[0] == pytest.approx(low)


@pytest.mark.parametrize(("mz", "limit"), [(599.9, 0.003), (601, 0.003005)])
def test_the_appendix_changes_to_ppm_at_600(mz, limit):
    three = measured(peak(100, 60, 30, mzs=(mz, 230, 190)))
    result = judged(FBI, three, how="lc esi sim accurate", overrides={"appendix_mass_limit": True})
    assert next(check.high - mz for check in result.checks if check.kind == "mass") == pytest.approx(limit)


@pytest.mark.parametrize(("scans", "background", "advice"), [(5, 10, []), (5, 11, [("error", "9.1")])])
def test_the_method_editor_allows_five_scans_and_twice_as_many_subtracted(scans, background, advice):
    assert advised(FBI, ions(280, 230, 190, 140), {"spectrum_scans": scans, "background_scans": background}) == advice


@pytest.mark.parametrize(("tolerance_ppm", "allowed"), [(None, 1), (5, 2)])
def test_one_pseudomolecular_ion_is_diagnostic_or_two_with_exact_masses(tolerance_ppm, allowed):
    fragments = ions(280, 230, 190, 140, tolerance_ppm=tolerance_ppm)
    adducts = ions(302, 318, 340, kind="adduct", tolerance_ppm=tolerance_ppm)
    assert advised(FBI, fragments + adducts[:allowed]) == []
    assert advised(FBI, fragments + adducts[: allowed + 1]) == [("advice", "9.3")]
