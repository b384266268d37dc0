import pytest
from msgspec.structs import replace

from confirm_app.engine.method import Ion
from confirm_app.engine.table import BatchContext, Blank, LeftOut, Rulings, TableIon
from tests.support.peak_tables import (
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
    statuses,
    table,
    transitions,
    verdict,
    window,
    with_ion,
)

TWO = transitions(100, 60)


@pytest.mark.parametrize(
    ("rt", "fwhm", "found", "passes"), edges((4, 0.5, 3.9, 4.1), (15, 0.5, 14.85, 15.15), (15, 0.03, 14.97, 15.03))
)
@covers("2.1: retention_time")
def test_retention_time(rt, fwhm, found, passes):
    assert verdict(WADA, transitions(100, 60, rt=rt, fwhm=fwhm), transitions(100, 60, rt=found)) == outcome(passes)


def test_only_the_base_ions_time_counts():
    assert verdict(WADA, TWO, with_ion(TWO, 1, rt_min=7)) == "identified"


def test_the_window_needs_the_references_peak_width():
    assert verdict(WADA, replace(TWO, fwhm_min=None), TWO) == "inconclusive"


@pytest.mark.parametrize(
    ("kind", "found", "passes"),
    edges(("analogue", 7.128, 7.272), ("labelled", 7.164, 7.236), ("unspecified", 7.164, 7.236)),
)
@covers("2.2: relative_retention_time")
def test_relative_retention_time_replaces_the_time(kind, found, passes):
    reference, sample = transitions(100, 60, standard_rt=5, fwhm=None), transitions(100, 60, rt=found, standard_rt=6)
    result = judged(WADA, reference, sample, internal_standard=kind)
    assert result.verdict == outcome(passes)
    assert statuses(result, "retention_time") == []
    assert result.rt_window_min == pytest.approx((7.128, 7.272) if kind == "analogue" else (7.164, 7.236))


@pytest.mark.parametrize(("error", "passes"), [(0.7, True), (0.701, False), (-0.3, True), (-0.301, False)])
@covers("3.2: mass")
def test_mass_is_compared_with_the_references_measured_mass(error, passes):
    assert verdict(WADA, measured(TWO, 0, 0.2), measured(TWO, 0, error)) == outcome(passes)


def test_a_measured_mass_is_optional_only_at_unit_resolution():
    assert statuses(judged(WADA, TWO), "mass") == ["not_evaluated"]
    assert verdict(WADA, TWO, how="lc esi srm accurate") == "inconclusive"


@pytest.mark.parametrize(
    ("build", "how", "needed"),
    [(peak, "gc ei sim", 3), (peak, "gc ei full_scan", 3), (transitions, "lc esi srm", 2)]
    + [(transitions, f"lc esi {scan}", 2) for scan in ("product_scan", "precursor_scan", "neutral_loss")],
)
@covers("3.2: ion_count")
def test_ion_count(build, how, needed):
    assert verdict(WADA, build(*(100, 60, 30)[:needed]), how=how) == "identified"
    assert verdict(WADA, build(*(100, 60, 30)[: needed - 1]), how=how) == "inconclusive"


def test_an_ion_beyond_the_minimum_must_pass_too():
    assert verdict(WADA, transitions(100, 60, 40), transitions(100, 60, 20)) == "not_identified"


@covers("3.2: signal_to_noise")
def test_signal_to_noise_must_exceed_three():
    assert verdict(WADA, TWO, with_ion(TWO, 1, snr=3.001)) == "identified"
    assert verdict(WADA, TWO, with_ion(TWO, 1, snr=3)) == "not_identified"
    assert verdict(WADA, TWO, with_ion(TWO, 0, snr=3)) == "not_identified"


# The first five are the examples of Table 1.
@pytest.mark.parametrize(
    ("expected", "found", "passes"),
    edges((95, 85, 105), (60, 50, 70), (40, 32, 48), (10, 5, 15), (3, 0, 8), (50.5, 40.5, 60.5), (25.5, 20.4, 30.6))
    + edges((50, 40, 60), (25, 20, 30), (24, 19, 29), (1, 0, 6)),
)
@covers("Table 1: ion_ratio")
def test_ratios(expected, found, passes):
    result = judged(WADA, transitions(100, expected), transitions(100, found))
    assert result.verdict == outcome(passes)
    assert window(result, 0) == (90, 110)


def test_the_table_has_no_window_below_one_percent():
    assert verdict(WADA, transitions(100, 0.99)) == "inconclusive"
    assert window(judged(WADA, transitions(100, 3)), 1) == (0, 8)


@covers("3.2: ion_ratio")
def test_ratios_need_chromatograms():
    assert verdict(WADA, TWO, how="lc esi product_scan spectrum") == "inconclusive"
    assert verdict(WADA, TWO, with_ion(TWO, 1, from_spectrum=True), "lc esi product_scan") == "inconclusive"


@pytest.mark.parametrize(
    ("width", "required", "status"),
    [
        (1.3, False, "pass"),
        (1.31, False, "fail"),
        (None, False, "not_evaluated"),
        (5, True, "not_evaluated"),
        (25, True, "fail"),
    ],
)
@covers("3.2: isolation_width")
def test_isolation_width(width, required, status):
    result = judged(WADA, TWO, with_ion(TWO, 1, isolation_width=width), wide_isolation_required=required)
    assert statuses(result, "isolation_width") == [status]
    assert result.verdict == outcome(status != "fail")


@pytest.mark.parametrize(("factor", "status"), [(10, "pass"), (10.01, "warning"), (0.1, "pass"), (0.099, "warning")])
@covers("3.2: signal_level")
def test_signal_level_only_warns(factor, status):
    result = judged(WADA, TWO, transitions(100 * factor, 60 * factor))
    assert (result.verdict, statuses(result, "signal_level")) == ("identified", [status])


@covers("3.2: linked_technique")
def test_a_second_ionization_completes_the_count():
    chemical = table(WADA, peak(100, mzs=[301]), how="gc ci sim")
    assert verdict(WADA, peak(100, 60), how="gc ei sim", rulings=linked(chemical)) == "identified"
    assert verdict(WADA, peak(100), how="gc ei sim", rulings=linked(chemical)) == "inconclusive"


@covers("3.2: ion_left_out")
def test_an_interfered_ion_may_be_left_out_with_a_reason():
    rulings = Rulings(left_out=[LeftOut(2, "co-eluting shoulder")])
    assert verdict(WADA, transitions(100, 60, 40), transitions(100, 60, 90), rulings=rulings) == "identified"


@covers("4.0: isotope")
def test_an_isotope_peak_counts_only_for_telling_elements():
    cluster = with_ion(peak(100, 60, 32, mzs=(215, 200, 217)), 2, kind="isotope")
    assert verdict(WADA, cluster, how="gc ei sim", formula="C8H14ClN5") == "identified"
    assert verdict(WADA, cluster, how="gc ei sim", formula="C14H17NO") == "inconclusive"
    assert verdict(WADA, cluster, how="gc ei sim") == "inconclusive"


@covers("3.2: precursor")
def test_a_minimum_that_rests_on_the_unfragmented_precursor_warns():
    needed = judged(WADA, transitions(100, 60, mzs=(200, PRECURSOR)))
    assert (needed.verdict, statuses(needed, "precursor")) == ("identified", ["warning"])
    assert statuses(judged(WADA, transitions(100, 60, 40, mzs=(200, 150, PRECURSOR))), "precursor") == []
    assert statuses(judged(WADA, TWO), "precursor") == []


@covers("3.2: unlisted_transition")
def test_an_unlisted_transition_warns_with_its_ratio_if_it_stands_above_the_noise():
    further = [TableIon(mz, 70, snr, 6.0, PRECURSOR) for mz, snr in ((91, 3.1), (77, 3.0), (65, None))]
    result = judged(WADA, transitions(200, 120), batch=BatchContext(unlisted_transitions=further))
    found = [(check.status, check.mz, check.value) for check in result.checks if check.kind == "unlisted_transition"]
    assert (result.verdict, found) == ("identified", [("warning", 91, 35), ("warning", 65, 35)])


@covers("1.0: reference")
def test_there_must_be_a_reference():
    assert verdict(WADA, None, TWO) == "inconclusive"


def test_advice():
    assert advised(WADA, ions(280, 230, precursor_mz=320)) == [("advice", "3.2")]  # asks for the isolation width
    assert advised(WADA, ions(280, 230, precursor_mz=320), {"isolation_width": 0.7}) == []
    assert advised(WADA, ions(280, 230)) == [("error", "3.2")]
    assert advised(WADA, [*ions(280, 230), Ion(281, kind="isotope")]) == [("error", "3.2")]
    assert advised(WADA, ions(280, 230, 190), {"abundance": "spectrum"}) == [("error", "3.2")]
    assert advised(WADA, ions(280, 230, precursor_mz=320), {"isolation_width": 2}) == [("error", "3.2")]
    assert advised(WADA, ions(280, 230, 190), internal_standard="Other") == [("advice", "2.2")]


@covers("3.2: interference")
def test_leaving_an_ion_out_warns_unless_the_data_show_a_cause():
    def found(sample, **options):
        rulings = Rulings(left_out=[LeftOut(2, "Interfered")])
        result = judged(WADA, transitions(100, 60, 30), sample, rulings=rulings, **options)
        assert result.verdict == "identified"
        return statuses(result, "interference")

    high = transitions(100, 60, 70)
    assert found(high) == found(transitions(100, 60, 0)) == found(with_ion(high, 2, rt_min=6.05)) == ["warning"]
    assert found(with_ion(high, 2, rt_min=6.051)) == found(with_ion(high, 2, saturated=True)) == ["pass"]
    assert found(high, batch=BatchContext([Blank("Blank", transitions(0, 0, 40))])) == ["pass"]


@pytest.mark.parametrize(("expected", "half_width"), [(50.1, 10), (49.9, 9.98), (25.1, 5.02), (24.9, 5)])
def test_the_windows_on_both_sides_of_a_bands_edge(expected, half_width):
    result = judged(WADA, transitions(100, expected))
    assert window(result, 1) == pytest.approx((expected - half_width, expected + half_width))


@pytest.mark.parametrize(("required", "limit"), [(False, 1.3), (True, 5)])
def test_the_method_editor_and_the_result_allow_the_same_isolation_width(required, limit):
    for width, passes in ((limit, True), (limit + 0.001, False)):
        sample, method_ions = with_ion(TWO, 1, isolation_width=width), ions(280, 230, precursor_mz=PRECURSOR)
        assert verdict(WADA, TWO, sample, wide_isolation_required=required) == outcome(passes)
        advice = advised(WADA, method_ions, {"isolation_width": width}, wide_isolation_required=required)
        assert advice == ([] if passes else [("error", "3.2")])
