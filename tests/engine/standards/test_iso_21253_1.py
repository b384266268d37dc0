import pytest
from msgspec.structs import replace

from confirm_app.engine.judging import EVIDENCE_SOURCES
from confirm_app.engine.measurement import TracedIon
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.engine.standards import get_standard
from confirm_app.engine.table import BatchContext, Evidence, Linked, Rulings
from tests.support.peak_tables import (
    ISO,
    MZS,
    PRECURSOR,
    advised,
    covers,
    edges,
    ions,
    joined,
    judged,
    judged_table,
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

THREE, TWO = peak(100, 60, 30), transitions(100, 60)
SIM, ACCURATE = "gc ei sim", "lc esi sim accurate"


def scored(*arguments, **options):
    result = judged(ISO, *arguments, **options)
    return result.verdict, result.points


def test_annex_d_alachlor():
    def injection(areas, times, standard_rt):
        source = peak(*areas, mzs=(160, 188, 146), standard_rt=standard_rt)
        return replace(source, ions=[replace(ion, rt_min=rt) for ion, rt in zip(source.ions, times, strict=True)])

    reference = injection((1286162, 1054653, 334402), (36.33, 36.34, 36.31), 33.86)
    sample = injection((260850, 195876, 76992), (36.33, 36.31, 36.36), 33.85)
    result = judged(ISO, reference, sample, SIM, internal_standard="analogue")
    values = {
        kind: [check.value for check in result.checks if check.kind == kind]
        for kind in ("ion_ratio", "relative_retention_time")
    }
    assert (result.verdict, result.points) == ("identified", 3)
    assert values["ion_ratio"] == pytest.approx([100, 75.1, 29.5], abs=0.05)
    assert values["relative_retention_time"] == pytest.approx([1.0733, 1.0727, 1.0742], abs=5e-5)


def test_annex_d_imidacloprid():
    fields = {"mzs": (209, 175), "precursor_mz": 256, "standard_rt": 4}
    reference, sample = peak(13716160, 10313807, rt=4.2, **fields), peak(936220, 683449, rt=4.2104, **fields)
    result = judged(ISO, reference, sample, internal_standard="analogue")
    assert result.verdict == "identified"
    assert [(item.source, item.points) for item in result.point_items] == [
        ("Precursor m/z 256", 1),
        ("Product m/z 256 > 209", 1.5),
        ("Product m/z 256 > 175", 1.5),
    ]


@pytest.mark.parametrize(
    ("separation", "found", "passes"), edges(("gc", 5.97, 6.03), ("lc", 5.85, 6.15), ("uhplc", 5.85, 6.15))
)
@covers("7.2: retention_time", "7.2: relative_retention_time")
def test_retention(separation, found, passes):
    how, expected = f"{separation} esi srm", (outcome(passes), 4 if passes else 0)
    assert scored(TWO, transitions(100, 60, rt=found), how) == expected
    reference, sample = replace(TWO, internal_standard_rt_min=3), transitions(100, 60, rt=2 * found, standard_rt=6)
    assert scored(reference, sample, how, internal_standard="labelled") == expected


def test_relative_retention_holds_for_each_ion():
    reference = replace(THREE, internal_standard_rt_min=3)
    assert (
        verdict(ISO, reference, with_ion(reference, 2, rt_min=6.04), SIM, internal_standard="analogue")
        == "not_identified"
    )
    assert verdict(ISO, reference, with_ion(reference, 2, rt_min=6.04), SIM) == "identified"


@pytest.mark.parametrize(("void", "status"), [(3, "pass"), (3.001, "fail"), (None, "not_evaluated")])
@covers("7.2: void_time")
def test_void_time(void, status):
    result = judged(ISO, TWO, void_time_min=void)
    assert (result.verdict, statuses(result, "void_time")) == (outcome(status != "fail"), [status])


@pytest.mark.parametrize(
    ("how", "expected", "found", "passes"),
    edges((SIM, 60, 54, 66), (SIM, 50, 42.5, 57.5), (SIM, 21, 17.85, 24.15), (SIM, 20, 16, 24), (SIM, 11, 8.8, 13.2))
    + edges((SIM, 10, 5, 15), ("gc ci sim", 60, 42, 78), ("gc ei srm", 11, 7.7, 14.3), ("lc esi srm", 10, 5, 15)),
)
@covers("Table 3: ion_ratio")
def test_ratios(how, expected, found, passes):
    build = transitions if "srm" in how else peak
    assert verdict(ISO, build(100, expected, 40), build(100, found, 40), how) == outcome(passes)


@covers("7.5.1: points", "7.3.3: ratio_count")
def test_points():
    assert scored(THREE, how=SIM) == ("identified", 3)
    assert scored(peak(100, 60), how=SIM) == ("indicated", 2)
    assert scored(transitions(100)) == ("indicated", 2.5)
    assert scored(with_ion(TWO, 1, mz=MZS[0], precursor_mz=350)) == ("identified", 5)
    assert scored(measured(peak(100, 60)), how=ACCURATE) == ("identified", 4)
    assert scored(measured(TWO), how="lc esi srm accurate") == ("identified", 7)
    assert scored(measured(transitions(100)), how="lc esi srm accurate") == ("indicated", 4.5)  # no ratio


def test_each_ion_counts_once():
    assert scored(with_ion(TWO, 1, mz=PRECURSOR)) == ("indicated", 2.5)
    assert scored(with_ion(TWO, 1, mz=MZS[0], collision_energy=35)) == ("indicated", 2.5)
    both = measured(joined(peak(900, mzs=[PRECURSOR]), TWO))
    assert scored(both, how="lc esi product_scan accurate") == ("identified", 7)


@covers("7.3.1: signal_to_noise")
def test_an_ion_in_the_noise_earns_nothing_and_does_not_fail():
    four = peak(100, 60, 30, 20)
    assert scored(four, with_ion(four, 3, snr=3), SIM) == ("identified", 4)
    assert scored(four, with_ion(four, 3, snr=2.99, abundance=1), SIM) == ("indicated", 3)
    assert scored(four, with_ion(four, 0, snr=2.99), SIM) == ("not_detected", 0)


@covers("7.5.3: points")
def test_a_failed_check_gives_no_points():
    result = judged(ISO, TWO, transitions(100, 10))
    assert (result.points, result.point_items, get_standard(ISO).word(result.verdict)) == (0, [], "absent")


@covers("7.5.2: reporting_limit")
def test_an_indication_needs_the_quantifier_above_the_reporting_limit():
    two = peak(100, 60)
    assert verdict(ISO, two, how=SIM, reporting_limit=99.9) == "indicated"
    assert scored(two, how=SIM, reporting_limit=100) == ("not_identified", 0)
    assert verdict(ISO, with_ion(two, 1, quantifier=True), how=SIM, reporting_limit=80) == "not_identified"
    assert verdict(ISO, with_ion(two, 1, quantifier=True), peak(100, 0), SIM) == "not_identified"
    assert verdict(ISO, THREE, how=SIM, reporting_limit=500) == "identified"


@covers("7.5.2: indication")
def test_a_setting_turns_indicated_into_not_identified():
    overrides = {"indicated_is_not_identified": True}
    assert verdict(ISO, peak(100, 60), how=SIM, overrides=overrides) == "not_identified"
    assert verdict(ISO, THREE, how=SIM, overrides=overrides) == "identified"


@pytest.mark.parametrize(
    ("mz", "error", "passes"),
    [(400, 0.002, True), (400, -0.00201, False), (150, 0.00099, True), (150, 0.001, False), (200, 0.001, True)],
)
@covers("Table 4: mass")
def test_mass_accuracy(mz, error, passes):
    two = peak(100, 60, mzs=(mz, 120))
    assert verdict(ISO, measured(two), measured(two, error), ACCURATE) == outcome(passes)


def test_the_theoretical_mass_decides_and_a_measured_one_is_required():
    assert verdict(ISO, with_ion(measured(THREE), 0, theoretical_mz=280.002), how=ACCURATE) == "not_identified"
    assert verdict(ISO, measured(THREE), THREE, ACCURATE) == "inconclusive"


@pytest.mark.parametrize(("resolution", "passes"), [(10_001, True), (10_000, False), (None, True)])
@covers("6: resolution")
def test_resolution(resolution, passes):
    assert verdict(ISO, measured(peak(100, 60, resolution=resolution)), how=ACCURATE) == outcome(passes)


@covers("Table 4: fragment_ion")
def test_accurate_mass_needs_a_fragment():
    for other_mz, expected in ((217.0696, "indicated"), (196.0910, "indicated"), (138.0662, "identified")):
        caffeine = measured(peak(100, 20, mzs=(195.0877, other_mz)))
        assert verdict(ISO, caffeine, how=ACCURATE, formula="C8H10N4O2") == expected
    declared = with_ion(with_ion(measured(peak(100, 20)), 0, kind="adduct"), 1, kind="molecular")
    assert verdict(ISO, declared, how=ACCURATE) == "indicated"


@covers("7.3.2: coelution")
def test_an_ion_that_does_not_coelute_is_as_if_unseen():
    assert scored(THREE, with_ion(THREE, 2, rt_min=6.1), SIM) == ("identified", 3)
    assert scored(THREE, with_ion(THREE, 2, rt_min=6.101, abundance=90), SIM) == ("indicated", 2)
    assert scored(with_ion(THREE, 2, rt_min=5.899), THREE, SIM) == ("indicated", 2)
    assert scored(THREE, with_ion(with_ion(THREE, 1, rt_min=5.95), 2, rt_min=6.06), SIM) == ("indicated", 2)
    assert statuses(judged(ISO, replace(THREE, fwhm_min=None), how=SIM), "coelution") == ["not_evaluated"] * 2


@covers("7.3.3: ion_count", "7.3.3: molecular_ion")
def test_full_scans():
    how = "gc ei full_scan"
    assert verdict(ISO, peak(100, 60, 10), how=how) == "identified"
    assert verdict(ISO, peak(100, 60, 9.99), how=how) == "indicated"
    assert verdict(ISO, measured(peak(100, 60)), how="lc esi full_scan accurate") == "indicated"
    assert verdict(ISO, peak(100, 60, 30, 20), peak(100, 60, 30, 0), how) == "indicated"
    assert verdict(ISO, peak(100, 60, 30, extra={300: 9.99}), how=how, molecular_weight=300) == "identified"
    assert verdict(ISO, peak(100, 60, 30, extra={300: 10}), how=how, molecular_weight=300) == "indicated"
    assert verdict(ISO, THREE, how=how, molecular_weight=300) == "inconclusive"  # no spectrum to tell


@pytest.mark.parametrize(("origin", "limit"), [("own", 90), ("reference", 70)])
@covers("Annex B: library_match")
def test_match_factors(origin, limit):
    def scan(factor):  # with the library's ions in proportion, the factor is their share of the total
        return peak(100, 60, 40, extra={55: 200 * (100 / factor - 1)})

    options = {
        "how": "gc ei full_scan",
        "library_spectrum": LibrarySpectrum("Entry", scan(100).spectrum, origin=origin),
    }
    assert verdict(ISO, scan(limit + 0.01), **options) == "identified"
    assert verdict(ISO, scan(100), scan(limit), **options) == "not_identified"
    assert verdict(ISO, scan(limit), scan(100), **options) == "not_identified"
    assert verdict(ISO, scan(100), peak(100, 60, 40), **options) == "inconclusive"


@pytest.mark.parametrize("source", [source.key for source in EVIDENCE_SOURCES])
def test_a_note_alone_earns_no_point(source):
    result = judged(ISO, peak(100, 60), how=SIM, rulings=Rulings(evidence=[Evidence(source, "x")]))
    assert (result.verdict, result.points, statuses(result, source)) == ("indicated", 2, ["warning"])


@covers("Table 5: other_detector")
def test_each_further_detector_needs_its_own_file_and_takes_a_technique():
    def with_files(*files, sample=None):
        evidence = [Evidence("other_detector", f"Detector {number}", file) for number, file in enumerate(files)]
        return scored(peak(100, 60), sample, SIM, rulings=Rulings(evidence=evidence))

    assert with_files("a") == with_files("a", "a") == ("identified", 3)
    assert with_files("a", "b") == with_files("a", "b", "c") == ("identified", 4)
    assert with_files("a", sample=peak(100, 20)) == ("not_identified", 0)
    assert with_files("a", "b", sample=peak(100, 0)) == ("indicated", 3)


@covers("Table 5: no_other_ions")
def test_no_other_ions():
    def points(in_sample, in_reference):
        rulings = Rulings(evidence=[Evidence("no_other_ions", "looked")])
        both = peak(100, 60, 30, extra=in_reference), peak(100, 60, 30, extra=in_sample)
        return judged(ISO, *both, "gc ei full_scan", rulings=rulings).points

    assert points({}, {}) == points({91: 5}, {91: 4}) == 4
    assert points({91: 5}, {}) == points({91: 300}, {91: 4}) == points(None, {}) == 3


@covers("Table 5: other_column")
def test_a_linked_result_on_a_column_of_another_polarity():
    def on(column, polarity, sample=None):
        plain = table(ISO, peak(100, 60), sample, SIM)
        return replace(plain, technique=replace(plain.technique, column=column, column_polarity=polarity))

    def with_link(other):
        result = judged_table(replace(on("5 % phenyl", "nonpolar"), rulings=linked(other)))
        return result.verdict, result.points

    assert with_link(on("Wax", "polar")) == ("identified", 3)
    assert with_link(on("Wax", "polar", peak(100, 60, rt=6.2))) == ("not_identified", 0)
    for alike in (on("Methyl", "nonpolar"), on("Wax", None), on("", "polar"), on("5 % Phenyl", "polar")):
        assert with_link(alike) == ("indicated", 2)


@pytest.mark.parametrize(
    ("spiked", "others_min", "how", "earns"),
    [
        (peak(200, 120), [], SIM, True),
        (peak(200, 120), [6.6], SIM, True),
        (peak(200, 120), [6.4], SIM, False),
        (peak(200, 120), None, SIM, False),
        (peak(200, 120, fwhm=0.33), [], SIM, False),
        (peak(100, 60), [], SIM, False),
        (peak(200, 60), [], SIM, False),
        (peak(200, 0), [], SIM, False),
        (peak(200, 120), [], "gc ci sim", False),
    ],
)
@covers("Table 5: spike")
def test_a_spike_gives_one_larger_peak_with_its_ratios(spiked, others_min, how, earns):
    other = table(ISO, peak(100, 60), spiked, how, batch=BatchContext(other_peaks_min=others_min))
    rulings = Rulings(evidence=[Evidence("spike", "1 µg/l")], linked=[Linked("Spiked", other, spiked=True)])
    assert scored(peak(100, 60), how=SIM, rulings=rulings) == (("identified", 3) if earns else ("indicated", 2))


@pytest.mark.parametrize(
    ("in_reference", "in_sample", "scan_range", "expected"),
    [
        ({91: 10.01}, {}, None, "indicated"),
        ({91: 10}, {}, None, "identified"),
        ({91: 50}, {91: 40}, None, "identified"),
        ({91: 50}, {}, (100, 400), "identified"),
    ],
)
@covers("7.3.1: reference_ions_present")
def test_the_references_stronger_ions_are_in_a_full_scan(in_reference, in_sample, scan_range, expected):
    sample = scanned(peak(100, 60, 30, extra=in_sample), scan_range)
    assert verdict(ISO, peak(100, 60, 30, extra=in_reference), sample, "gc ei full_scan") == expected


@pytest.mark.parametrize(("correlation", "expected"), [(0.9, "indicated"), (0.89, "identified")])
@covers("Annex B: reference_ions_present")
def test_in_a_product_scan_only_ions_that_are_shown_to_follow_the_peak_are_required(correlation, expected):
    reference, sample = transitions(100, 60, extra={91: 50}), transitions(100, 60, extra={})
    traced = [TracedIon(MZS[0], 100, 50, 9, 1), TracedIon(91, 50, 25, 9, correlation)]
    assert verdict(ISO, scanned(reference, traced=traced), sample, "lc esi product_scan") == expected
    assert verdict(ISO, reference, sample, "lc esi product_scan") == "identified"


@covers("7.3.3: linked_technique")
def test_linked_techniques_add_their_different_ions():
    chemical = table(ISO, peak(100, 50, mzs=(301, MZS[0])), how="gc ci sim")
    assert scored(peak(100, 60), how=SIM, rulings=linked(chemical)) == ("identified", 3)
    third, fourth = (
        table(ISO, peak(100, mzs=[mz]), how=how) for mz, how in ((310, "lc esi sim"), (330, "lc apci sim"))
    )
    assert scored(peak(100, 60), how=SIM, rulings=linked(chemical, third, fourth)) == ("identified", 4)
    faint = table(ISO, peak(100, 50, mzs=(301, 329)), peak(100, 0, mzs=(301, 329)), "gc ci sim")
    assert scored(peak(100, 60), how=SIM, rulings=linked(faint)) == ("indicated", 3)


@pytest.mark.parametrize(
    ("scans", "injections", "status"), [(7, 3, "pass"), (6, 2, "warning"), (None, None, "not_evaluated")]
)
@covers("6: scans", "7.3.2: reference_injections")
def test_warnings(scans, injections, status):
    result = judged(ISO, transitions(100, 60, points=scans), batch=BatchContext(reference_injections=injections))
    assert result.verdict == "identified"
    assert statuses(result, "scans") == statuses(result, "reference_injections") == [status]


@covers("Annex C: advice")
def test_advice():
    annex = [("advice", "Annex C")]
    assert advised(ISO, ions(280, 230, 190)) == []
    assert advised(ISO, ions(280, 230)) == [("error", "7.3.3")]
    assert advised(ISO, ions(280, 230, tolerance_ppm=5)) == [("advice", "6")]  # asks for the resolution
    full_scan = {"acquisition": "full_scan", "resolution": 35_000}
    assert advised(ISO, ions(280, 230, tolerance_ppm=5), full_scan) == [("error", "7.3.3")]
    assert advised(ISO, ions(280, 230, tolerance_ppm=5), {"resolution": 9000}) == [("error", "6")]
    assert advised(ISO, ions(280, 230, 190), {"void_time_min": 3.1}) == [("error", "7.2")]
    assert advised(ISO, ions(280, 230, 207), {"separation": "gc"}) == annex
    assert advised(ISO, ions(215, 200, 173), {"ionization": "ei"}, formula="C8H14ClN5") == annex
    assert advised(ISO, ions(215, 217, 200), {"ionization": "ei"}, formula="C8H14ClN5") == []
    sodiated = ions(195.0877, 217.0696, tolerance_ppm=5)
    settings = {"ionization": "esi", "resolution": 35_000}
    assert advised(ISO, sodiated, settings, formula="C8H10N4O2") == [("error", "Table 4"), *annex * 2]


def test_a_fragments_adduct_is_only_a_label():
    assert advised(ISO, ions(152, 165, 201, kind="fragment", adduct="b2"), formula="C17H19NO3") == [
        ("advice", "Annex C")  # the molecular ion is not selected
    ]


@pytest.mark.parametrize(
    ("scan_range", "end", "start"),
    [((35, 290), "pass", ["pass"]), ((34.9, 289.9), "warning", ["warning"])],
)
@covers("Table 1: scan_range", "Table 1: scan_start")
def test_the_scan_range(scan_range, end, start):
    scan = scanned(peak(100, 60, 30, extra={}), scan_range)
    result = judged(ISO, scan, how="gc ei full_scan", molecular_weight=280)
    assert (result.verdict, statuses(result, "scan_range"), statuses(result, "scan_start")) == (
        "identified",
        [end],
        start,
    )


@covers("7.3.1: signal_level", "Annex A: isolation_width")
def test_unlike_signals_and_a_wide_isolation_only_warn():
    result = judged(ISO, TWO, transitions(1100, 660, isolation_width=2))
    assert result.verdict == "identified"
    assert statuses(result, "signal_level") == statuses(result, "isolation_width") == ["warning"]


@pytest.mark.parametrize(
    ("how", "expected", "percent"), [(SIM, 50.01, 10), (SIM, 20.01, 15), (SIM, 10.01, 20), ("gc ci sim", 10.01, 30)]
)
def test_the_narrower_tolerance_begins_just_above_a_bands_edge(how, expected, percent):
    low, high = window(judged(ISO, peak(100, expected), how=how), 1)
    assert (low, high) == pytest.approx((expected * (1 - percent / 100), expected * (1 + percent / 100)))


def test_one_millidalton_is_allowed_up_to_mz_200():
    two = peak(100, 60, mzs=(199, 120))  # 5 ppm would be 0.995 mDa
    assert verdict(ISO, measured(two), measured(two, 0.000999), ACCURATE) == "identified"


@pytest.mark.parametrize(("rt", "expected"), [(6.1, ["pass", "pass"]), (6.1001, ["warning", "pass"])])
def test_two_ions_coelute_within_40_percent_of_the_width(rt, expected):
    assert statuses(judged(ISO, TWO, with_ion(TWO, 1, rt_min=rt)), "coelution") == expected


def test_an_ion_on_the_limit_keeps_its_point_when_another_does_not_coelute():
    assert scored(THREE, with_ion(with_ion(THREE, 1, rt_min=6.1), 2, rt_min=6.2), SIM) == ("indicated", 2)


@pytest.mark.parametrize(("width", "status"), [(1.3, "pass"), (1.301, "warning")])
def test_unit_resolution_ends_at_an_isolation_width_of_1_3(width, status):
    assert statuses(judged(ISO, transitions(100, 60, isolation_width=width)), "isolation_width") == [status]


@pytest.mark.parametrize(
    ("products", "needed", "status"),
    [((100, 60), 4, "not_evaluated"), ((100, 60), 4.5, "warning"), ((100,), 2, "warning")],
)
def test_an_ms_ms_stage_waives_the_full_scans_count_with_a_ratio_and_enough_points(products, needed, status):
    both = joined(peak(900, mzs=[PRECURSOR]), transitions(*products))
    result = judged(ISO, both, how="lc esi product_scan", overrides={"min_points": needed})
    assert statuses(result, "ion_count") == [status]


def with_spike(spiked, others_min=(), sample=None, further=()):
    """The points of two SIM ions and a spike. Every peak is 0.25 min wide, unless it says otherwise."""
    other = table(ISO, peak(100, 60), spiked, "lc esi sim", batch=BatchContext(other_peaks_min=list(others_min)))
    rulings = Rulings(evidence=[Evidence("spike", "1 µg/l"), *further], linked=[Linked("Spiked", other, spiked=True)])
    return judged(ISO, peak(100, 60), sample, "lc esi sim", rulings=rulings).points


@pytest.mark.parametrize(("other_min", "too_near"), edges((5.5, 6.5)))
def test_a_spike_has_no_neighbour_within_two_widths(other_min, too_near):
    assert with_spike(peak(200, 120), [other_min]) == (2 if too_near else 3)


@pytest.mark.parametrize(("beyond", "points"), [(0, 3), (0.0001, 2)])
def test_a_spike_is_at_most_1_3_times_as_wide_and_one_width_away(beyond, points):
    assert with_spike(peak(200, 120, fwhm=0.325 + beyond)) == points
    assert with_spike(peak(200, 120, rt=6.125 + beyond), sample=peak(100, 60, rt=5.875)) == points


def test_a_spike_is_one_of_the_three_techniques():
    detectors = [Evidence("other_detector", name, name) for name in ("UV", "ECD")]
    assert with_spike(peak(200, 120), further=detectors[:1]) == with_spike(peak(200, 120), further=detectors) == 4


@pytest.mark.parametrize(("in_reference", "points"), [(4.01, 4), (3.99, 3)])
def test_an_ion_is_foreign_if_the_reference_has_under_a_tenth_of_it(in_reference, points):
    both = peak(100, 60, 30, extra={91: in_reference}), peak(100, 60, 30, extra={91: 40})
    rulings = Rulings(evidence=[Evidence("no_other_ions", "looked")])
    assert judged(ISO, *both, "gc ei full_scan", rulings=rulings).points == points


@pytest.mark.parametrize(
    ("snr", "scans", "expected"),
    [(3, 9, "indicated"), (2.99, 9, "identified"), (None, 5, "indicated"), (None, 4, "identified")],
)
def test_an_ion_of_the_reference_is_required_only_if_it_meets_the_signal_rule(snr, scans, expected):
    traced = [TracedIon(MZS[0], 100, 50, 9, 1), TracedIon(91, 50, snr, scans, 1)]
    reference = scanned(transitions(100, 60, extra={91: 50}), traced=traced)
    assert verdict(ISO, reference, transitions(100, 60, extra={}), "lc esi product_scan") == expected


def test_the_method_editor_uses_the_limits_of_the_result():
    three = ions(280, 230, 190)
    assert advised(ISO, three, {"acquisition": "full_scan", "void_time_min": 3}) == []
    assert advised(ISO, ions(280, precursor_mz=PRECURSOR, tolerance_ppm=5), {"resolution": 10_001}) == [
        ("error", "7.3.3")
    ]
    assert advised(ISO, ions(280, 230, tolerance_ppm=5), {"resolution": 10_000}) == [("error", "6")]


@pytest.mark.parametrize("mz", [73, 207, 281])
def test_the_masses_of_column_bleed(mz):
    assert advised(ISO, ions(330, 190, mz), {"separation": "gc"}) == [("advice", "Annex C")]
    assert advised(ISO, ions(330, mz - 1, mz + 1), {"separation": "gc"}) == []
