import pytest

from tests.support.peak_tables import (
    EU,
    PRECURSOR,
    advised,
    covers,
    edges,
    ions,
    joined,
    judged,
    linked,
    measured,
    outcome,
    peak,
    statuses,
    table,
    transitions,
    verdict,
    with_ion,
)

TWO = transitions(100, 60)


def scored(*arguments, **options):
    result = judged(EU, *arguments, **options)
    return result.verdict, result.points


@pytest.mark.parametrize(
    ("rt", "found", "passes"),
    [*edges((6, 5.9, 6.1), (2, 1.9, 2.1)), (1, 1.0499, True), (1, 1.05, False), (1, 0.9501, True), (1, 0.95, False)],
)
@covers("1.2.3: retention_time")
def test_retention_time(rt, found, passes):
    assert verdict(EU, transitions(100, 60, rt=rt), transitions(100, 60, rt=found)) == outcome(passes)


@pytest.mark.parametrize(("separation", "found", "passes"), edges(("gc", 5.97, 6.03), ("lc", 5.94, 6.06)))
@covers("1.2.3: relative_retention_time")
def test_relative_retention_time(separation, found, passes):
    reference, sample = transitions(100, 60, standard_rt=5), transitions(100, 60, rt=found, standard_rt=5)
    assert verdict(EU, reference, sample, f"{separation} ci srm", internal_standard="labelled") == outcome(passes)


def test_an_internal_standard_does_not_replace_the_time():
    reference, sample = transitions(100, 60, standard_rt=5), transitions(100, 60, rt=6.6, standard_rt=5.5)
    assert verdict(EU, reference, sample, internal_standard="labelled") == "not_identified"


@covers("1.2.3: void_time")
def test_void_time():
    assert verdict(EU, TWO, void_time_min=3) == "identified"
    assert verdict(EU, TWO, void_time_min=3.001) == "not_identified"


@covers("1.2.4.1: signal_to_noise")
def test_signal_to_noise():
    assert verdict(EU, TWO, with_ion(TWO, 1, snr=3)) == "identified"
    assert verdict(EU, TWO, with_ion(TWO, 1, snr=2.99)) == "not_identified"


@pytest.mark.parametrize(("expected", "found", "passes"), edges((90, 54, 126), (5, 3, 7)))
@covers("1.2.4.1: ion_ratio")
def test_ratios(expected, found, passes):
    assert verdict(EU, transitions(100, expected), transitions(100, found)) == outcome(passes)


@covers("1.2.4.1: ratio_count")
def test_one_ratio_is_needed_whatever_the_points():
    assert scored(measured(transitions(100)), how="lc esi srm accurate", authorised=True) == ("inconclusive", 4.5)


@covers("1.2.4.1: minor_ion", "1.2.4.1: molecular_ion")
def test_full_scans():
    how = "gc ei full_scan"
    assert scored(peak(100, 60, 30, 10.01), how=how) == ("identified", 5)
    assert scored(peak(100, 60, 30, 10), peak(100, 60, 30, 0), how) == ("inconclusive", 4)
    assert scored(with_ion(peak(100, 60, 30, 10), 3, kind="molecular"), how=how) == ("identified", 5)
    assert verdict(EU, peak(100, 60, 30, 20, extra={300: 9.99}), how=how, molecular_weight=300) == "identified"
    assert verdict(EU, peak(100, 60, 30, 20, extra={300: 10}), how=how, molecular_weight=300) == "not_identified"


@pytest.mark.parametrize(
    ("mz", "error", "passes"), [(300, 0.00149, True), (300, 0.0015, False), (150, -0.00099, True), (150, -0.001, False)]
)
@covers("1.2.4.1: mass")
def test_mass_deviation_stays_under_the_limit(mz, error, passes):
    two = transitions(100, 60, mzs=(mz, 120))
    assert verdict(EU, measured(two), measured(two, error), "lc esi srm accurate") == outcome(passes)


@covers("1.2.4.2: points")
def test_points():
    assert scored(TWO) == ("identified", 5)
    assert scored(with_ion(TWO, 1, precursor_mz=350)) == ("identified", 6)
    assert scored(peak(100, 60, 30), how="gc ei sim") == ("inconclusive", 4)
    assert scored(peak(100, 60, 30), how="gc ei sim", authorised=True) == ("identified", 4)
    assert scored(peak(100, 60), how="gc ei sim", authorised=True) == ("inconclusive", 3)
    assert scored(measured(peak(100, 60, 30)), how="lc esi sim accurate") == ("identified", 5.5)


def test_a_precursor_earns_only_if_narrowly_selected_and_not_counted_already():
    assert scored(transitions(100, 60, isolation_width=1)) == ("identified", 5)
    assert scored(transitions(100, 60, isolation_width=1.01)) == ("inconclusive", 4)
    both = joined(peak(900, mzs=[PRECURSOR]), TWO)
    assert scored(measured(both), how="lc esi product_scan accurate") == ("identified", 7.5)
    assert scored(both, how="lc esi product_scan") == ("identified", 6)


@covers("1.2.4.2: linked_technique")
def test_linked_techniques():
    chemical = table(EU, peak(100, 50, mzs=(301, 329)), how="gc ci sim")
    assert scored(peak(100, 60), how="gc ei sim", rulings=linked(chemical)) == ("identified", 5)


def test_advice():
    assert advised(EU, ions(280, 230, precursor_mz=320)) == []
    assert advised(EU, ions(280, 230, precursor_mz=320), {"isolation_width": 25}) == [("error", "1.2.4.2")]
    assert advised(EU, ions(280, 230, 190), authorised=True) == []
    assert advised(EU, ions(280, precursor_mz=320, tolerance_ppm=5), authorised=True) == [("error", "1.2.4.1")]


def test_the_relative_limit_applies_up_to_two_minutes():
    # Five percent of 1.999 min is 0.09995 min, so 0.1 min is too much.
    assert verdict(EU, transitions(100, 60, rt=1.999), transitions(100, 60, rt=2.099)) == "not_identified"


def test_half_a_point_too_few_is_not_enough():
    for authorised, reference, points in ((False, measured(transitions(100)), 4.5), (True, transitions(100), 3.5)):
        how = "lc esi srm" if authorised else "lc esi srm accurate"
        result = judged(EU, reference, how=how, authorised=authorised)
        assert (result.points, statuses(result, "points")) == (points, ["missing"])


@pytest.mark.parametrize(("width", "advice"), [(1, []), (1.001, [("error", "1.2.4.2")])])
def test_the_method_editor_gives_the_precursors_point_up_to_half_a_dalton_either_way(width, advice):
    assert advised(EU, ions(280, 230, precursor_mz=PRECURSOR), {"isolation_width": width}) == advice
