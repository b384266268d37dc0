import pytest

from tests.support.peak_tables import (
    PRECURSOR,
    WADA,
    judged,
    measured,
    peak,
    statuses,
    transitions,
    verdict,
    with_ion,
)


@pytest.mark.parametrize(
    ("mz", "counts"),
    [(281.0034, False), (280.5017, False), (281.0078, True), (282.0, True)],
    ids=["13C", "13C, 2+", "H", "two units"],
)
def test_a_carbon_13_peak_is_recognized_at_accurate_mass(mz, counts):
    three = measured(peak(100, 60, 15, mzs=(280, 230, mz)))
    assert verdict(WADA, three, how="lc esi sim accurate") == ("identified" if counts else "inconclusive")


def test_a_transition_from_the_carbon_13_precursor_is_an_isotope_peak():
    two = with_ion(measured(transitions(100, 10, mzs=(280, 280))), 1, precursor_mz=PRECURSOR + 1.0034)
    assert verdict(WADA, two, how="lc esi srm accurate") == "inconclusive"


def test_one_unit_above_only_warns_at_unit_resolution():
    result = judged(WADA, peak(100, 60, 15, mzs=(280, 230, 281)), how="gc ei sim")
    assert (result.verdict, statuses(result, "isotope")) == ("identified", ["warning"])


@pytest.mark.parametrize(("mz", "expected"), [(217, "identified"), (216, "inconclusive")])
def test_chlorine_does_not_make_the_carbon_13_peak_count(mz, expected):
    cluster = with_ion(peak(100, 60, 15, mzs=(215, 200, mz)), 2, kind="isotope")
    assert verdict(WADA, cluster, how="gc ei sim", formula="C8H14ClN5") == expected


def test_an_isotope_peak_that_does_not_count_must_still_pass():
    four = with_ion(peak(100, 60, 30, 15, mzs=(280, 230, 190, 281)), 3, kind="isotope")
    assert verdict(WADA, four, with_ion(four, 3, abundance=40), "gc ei sim") == "not_identified"
