import pytest
from msgspec.structs import replace

from confirm_app.engine.judging import method_advice
from confirm_app.engine.measurement import IsotopePattern, IsotopePeak
from confirm_app.engine.method import Analyte, Ion, Method
from confirm_app.engine.table import BatchContext
from tests.support.peak_tables import (
    AORC,
    EU,
    ISO,
    MZS,
    RTI,
    WADA,
    advised,
    covers,
    edges,
    ions,
    judged,
    statuses,
    transitions,
    verdict,
    with_ion,
)

MARKERS = {100: 4.0, 200: 6.0, 300: 10.0}


def at(rt, markers=MARKERS):
    return transitions(100, 60, 30, rt=rt, markers=markers)


# Table 3 of the paper: the two markers' times around the peak's, then the printed RTi, in solvent and in matrix.
@pytest.mark.parametrize(
    ("index", "solvent", "matrix", "printed"),
    [
        (200, (2.97, 3.42, 4.03), (3.04, 3.53, 4.07), (243, 248)),
        (400, (5.66, 6.82, 7.05), (5.78, 7.20, 7.42), (483, 487)),
        (300, (4.03, 4.96, 5.66), (4.06, 5.06, 5.77), (357, 358)),
        (200, (2.97, 3.80, 4.03), (2.97, 3.68, 4.05), (279, 266)),
        (300, (4.03, 4.79, 5.66), (4.16, 5.06, 5.88), (346, 352)),
    ],
)
def test_the_papers_examples(index, solvent, matrix, printed):
    result = judged(RTI, *(at(rt, {index: before, index + 100: after}) for before, rt, after in (solvent, matrix)))
    assert (result.verdict, result.rti) == ("indicated", pytest.approx(printed, abs=1))


@pytest.mark.parametrize(("rt", "deviation"), [(6.399, -4.9875), (6.4, -5), (5.801, 4.975), (5.8, 5)])
@covers("Equation 2: retention_index")
def test_the_deviation_stays_under_five_percent(rt, deviation):
    result = judged(RTI, at(6), at(rt))
    assert result.verdict == ("indicated" if abs(deviation) < 5 else "not_identified")
    assert [check.value for check in result.checks if check.kind == "retention_index"] == [pytest.approx(deviation)]
    assert result.rt_window_min == pytest.approx((5.8, 6.4))


@covers("Equation 1: retention_index")
def test_there_is_no_index_outside_or_among_disordered_markers():
    assert verdict(RTI, at(10)) == verdict(RTI, at(4)) == "indicated"
    for sample in (at(10.01), at(3.99), at(5, {100: 4, 200: 6, 300: 5.9}), at(5, {100: 4, 200: None}), at(5, {})):
        assert verdict(RTI, at(5), sample) == verdict(RTI, sample, at(5)) == "inconclusive"
    assert verdict(RTI, at(1, {0: 1, 100: 2})) == "inconclusive"


@pytest.mark.parametrize("markers", [MARKERS | {200: None}, {100: 4, 300: 10}])
@covers("Equation 1: marker")
def test_a_missing_marker_is_bridged_with_a_warning(markers):
    result = judged(RTI, at(6), at(7, markers))
    assert (result.verdict, result.rti, statuses(result, "marker")) == ("indicated", (200, 200), ["warning"])


@covers("Equation 2: stored_rti")
def test_the_reference_may_be_a_mean_or_a_stored_value():
    assert judged(RTI, at(5), at(8), batch=BatchContext(mean_reference_rti=248)).rti == (248, 250)
    assert judged(RTI, at(5), at(8), batch=BatchContext(mean_reference_rti=100), stored_rti=252).rti == (252, 250)
    assert verdict(RTI, None, at(8), stored_rti=252) == "indicated"
    assert verdict(RTI, None, at(8), stored_rti=300) == "not_identified"
    assert verdict(RTI, None, transitions(0, 0, markers=MARKERS), stored_rti=252) == "not_detected"
    assert verdict(RTI, None, at(8)) == "inconclusive"


@pytest.mark.parametrize("standard", [WADA, AORC, ISO, EU])
def test_under_other_standards_it_warns_and_never_decides(standard):
    shifted = {index: rt + 1 for index, rt in MARKERS.items()}
    result = judged(standard, at(8), at(9, shifted))
    assert (result.verdict, result.rti) == ("not_identified", (250, 250))
    assert [check.status for check in result.checks if "false negative" in check.message] == ["warning"]
    assert verdict(standard, at(8), at(8, shifted)) == verdict(standard, at(8), at(8, {})) == "identified"
    assert statuses(judged(standard, at(8)), "retention_index") == ["pass"]


def test_advice():
    markers = [Analyte(f"M{index}", ions(100), rt_min, marker_index=index) for index, rt_min in MARKERS.items()]
    assert advised(RTI, ions(280), others=markers) == []
    assert advised(RTI, ions(280), others=markers[:1]) == [("error", "Equation 1")]
    assert advised(RTI, ions(280), others=markers, rt_min=11) == [("error", "Equation 1")]


@covers("Table 1: retention_index")
def test_a_negative_needs_markers_around_the_stored_rti():
    nothing = transitions(0, 0, 0, rt=None, markers=MARKERS)
    assert [verdict(RTI, at(5), nothing, stored_rti=rti) for rti in (250, 350)] == ["not_detected", "inconclusive"]


def test_advice_about_a_suspect():
    markers = [Analyte(f"M{n}", [Ion(100 + n, polarity="positive")], n, marker_index=100 * n) for n in (1, 2)]

    def clauses(rti, polarity):
        suspect = Analyte("Suspect", [Ion(300, polarity=polarity)], stored_rti=rti)
        return [advice.clause for advice in method_advice(Method(RTI, [*markers, suspect]))]

    assert [clauses(150, "positive"), clauses(250, "positive"), clauses(150, "negative")] == [
        [],
        ["Equation 1"],
        ["Table 1"],
    ]


@pytest.mark.parametrize(("snr", "expected"), [(3, "indicated"), (2.999, "not_detected")])
def test_signal_to_noise(snr, expected):
    assert verdict(RTI, at(6), with_ion(at(6), 0, snr=snr)) == expected


def test_a_reference_must_reach_the_same_signal_to_noise():
    assert [verdict(RTI, with_ion(at(6), 0, snr=snr), at(6)) for snr in (3, 2.999)] == ["indicated", "inconclusive"]


@pytest.mark.parametrize(("rti", "inside"), edges((100, 300)))
def test_the_first_and_the_last_marker_are_inside(rti, inside):
    nothing = transitions(0, 0, 0, markers=MARKERS)
    assert verdict(RTI, None, nothing, stored_rti=rti) == ("not_detected" if inside else "inconclusive")
    markers = [Analyte(f"M{index}", ions(100), index, marker_index=index) for index in (100, 300)]
    for place in ({"stored_rti": rti}, {"rt_min": rti}):
        assert advised(RTI, ions(280), others=markers, **place) == ([] if inside else [("error", "Equation 1")])


def test_one_marker_or_two_at_the_same_time_give_no_index():
    assert verdict(RTI, at(5), at(5, {100: 4, 200: 6, 300: 6})) == "inconclusive"
    assert verdict(RTI, None, transitions(0, 0, 0, markers={100: 4}), stored_rti=100) == "inconclusive"
    assert advised(RTI, ions(280), others=[Analyte("M", ions(100), 6, marker_index=100)]) == [("error", "Equation 1")]


def with_isotope(step, expected, found, noise=0):
    """The verdict for an ion of height 1,000 and one further peak. `expected` and `found` are in percent of the ion."""
    mz = MZS[0] + step * 1.00335
    first = IsotopePeak(0, MZS[0], (MZS[0] - 0.01, MZS[0] + 0.01), 100, 1000)
    further = IsotopePeak(step, mz, (mz - 0.01, mz + 0.01), expected, 10 * found)
    pattern = IsotopePattern(0, "C15H19ClNO2", [first, further], noise, [10], [])
    return verdict(RTI, at(6), replace(at(6), isotopes=[pattern]))


@pytest.mark.parametrize(("found", "fits"), edges((28, 52)))
def test_an_isotope_peak_is_within_30_percent_of_its_expected_height(found, fits):
    assert with_isotope(2, 40, found) == ("indicated" if fits else "not_identified")


@pytest.mark.parametrize(("expected", "noise", "is_judged"), [(5, 5, True), (4.999, 0, False), (5, 5.001, False)])
def test_an_isotope_peak_is_judged_from_five_percent_and_ten_times_the_noise(expected, noise, is_judged):
    assert with_isotope(1, expected, 0, noise) == ("not_identified" if is_judged else "indicated")


@pytest.mark.parametrize(("found", "expected"), [(80, "indicated"), (80.01, "not_identified")])
def test_a_peak_two_units_lighter_may_have_80_percent_of_the_ions_height(found, expected):
    assert with_isotope(-2, 0, found) == expected
