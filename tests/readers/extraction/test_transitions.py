"""Matching ions to SRM and SIM chromatograms. Each chromatogram has a constant level, by which it is known."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from confirm_app.engine.method import Ion
from tests.support.data_files.mzml import chromatogram
from tests.support.data_files.reading import TIMES, analyte, levels, peak, traces


def flat(q1, q3, level, times=TIMES, **more):
    return chromatogram(q1, q3, times, np.full(len(times), level), **more)


@pytest.fixture(params=[1, -1], ids=["in order", "reversed"])
def match(request, tmp_path):
    return lambda records, *analytes: levels(traces(tmp_path, records[:: request.param], *analytes))


def test_one_transition_in_two_overlapping_windows(match):
    records = [flat(300, 100, 1), flat(300, 100, 2, TIMES + 0.4)]
    assert match(records, analyte(Ion(100, 300)), analyte(Ion(100, 300), rt_min=5.4)) == [{1}, {2}]


def test_overlapping_windows_that_were_filled_with_zeros(match):
    run = np.arange(0, 10, 0.02)
    records = [chromatogram(300, 100, run, level * (abs(run - rt) < 0.5)) for level, rt in [(1, 5), (2, 5.4)]]
    assert match(records, analyte(Ion(100, 300)), analyte(Ion(100, 300), rt_min=5.4)) == [{0, 1}, {0, 2}]


def test_isomers_share_the_only_trace(tmp_path):
    signal = peak(4.8, 100) + peak(5.2, 200)
    isomers = [analyte(Ion(100, 300), rt_min=rt_min) for rt_min in (4.8, 5.2)]
    for trace in traces(tmp_path, [chromatogram(300, 100, TIMES, signal)], *isomers):
        np.testing.assert_allclose(trace.intensity, signal, atol=1e-4)


def test_transitions_a_thousandth_apart(match):
    records = [flat(145, 127, 1), flat(145.001, 127, 2), flat(145, 127.001, 3)]
    analytes = [analyte(Ion(127, 145.001)), analyte(Ion(127.001, 145)), analyte(Ion(127, 145))]
    assert match(records, *analytes) == [{2}, {3}, {1}]


def test_a_product_stored_four_thousandths_off(match):
    assert match([flat(269, 195.996, 1), flat(269, 197, 2)], analyte(Ion(196, 269))) == [{1}]


def test_neighbours_that_are_both_stored_off_do_not_cross(match):
    records = [flat(269, 195.996, 1), flat(269, 195.997, 2)]
    assert match(records, analyte(Ion(196, 269)), analyte(Ion(196.001, 269))) == [{1}, {2}]


def test_one_trace_never_serves_as_two_ions(match):
    near, exact = match([flat(300, 100.1, 1)], analyte(Ion(100.2, 300), Ion(100.1, 300)))
    assert exact == {1}
    assert "belongs to another ion" in near
    first, again = match([flat(300, 100, 1)], analyte(Ion(100, 300, "positive"), Ion(100, 300)))
    assert first == {1}
    assert "already serves as 300 > 100" in again


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(*[st.lists(st.sampled_from([100.0, 100.001, 100.004, 100.1, 100.3]), min_size=1, max_size=4)] * 2)
def test_no_two_ions_of_an_analyte_get_the_same_trace(tmp_path, stored, wanted):
    records = [flat(300, mz, level) for level, mz in enumerate([*stored, 200], 1)]
    found = levels(traces(tmp_path, records, analyte(*(Ion(mz, 300) for mz in [*wanted, 200]))))
    used = [min(level) for level in found if isinstance(level, set)]
    assert len(used) == len(set(used))


def test_a_missing_transition_does_not_take_the_next_mass(match):
    records = [flat(300.1, 100.1, 1), flat(300.1, 151.1, 2), flat(301.1, 150.1, 3)]
    assert (
        match(records, analyte(Ion(100.1, 300.1), Ion(150.1, 300.1)))[1]
        == "The file has no chromatogram for 300.1 > 150.1"
    )


def test_collision_energies(match):
    records = [flat(300, 100, 1, energy=10), flat(300, 100, 2, energy=-35)]
    assert match(records, analyte(Ion(100, 300, collision_energy=35), Ion(100, 300, collision_energy=10))) == [{2}, {1}]
    for energy in (None, 20):
        [reason] = match(records, analyte(Ion(100, 300, collision_energy=energy)))
        assert reason.startswith("Ambiguous: acquired at collision energies 10, 35")


def test_polarities(match):
    records = [flat(300, 100, 1), flat(300, 100, 2, polarity="-"), flat(300, 90, 3, polarity="-")]
    ions = [Ion(100, 300, "negative"), Ion(100, 300, "positive"), Ion(100, 300), Ion(90, 300, "positive")]
    negative, positive, unstated, wrong = match(records, *map(analyte, ions))
    assert (negative, positive, wrong) == ({2}, {1}, "Acquired only in negative mode")
    assert unstated.startswith("Ambiguous: acquired in both polarities")


def test_where_only_negative_traces_are_marked(match):
    records = [flat(300, 100, 1, polarity=None), flat(300, 100, 2, polarity=None, name="- SRM SIC 300,100")]
    assert match(records, analyte(Ion(100, 300, "negative")), analyte(Ion(100, 300, "positive"))) == [{2}, {1}]


def test_time_segments_are_joined(tmp_path):
    [trace] = traces(tmp_path, [flat(300, 100, 2, TIMES[50:]), flat(300, 100, 1, TIMES[:50])], analyte(Ion(100, 300)))
    assert (trace.rt_min.tolist(), trace.intensity.tolist()) == (TIMES.tolist(), [1] * 50 + [2] * 51)


def test_a_trace_from_another_time_is_not_used(match):
    _, late = match([flat(300, 100, 1)], analyte(Ion(100, 300)), analyte(Ion(100, 300), rt_min=9))
    assert late == "Not acquired in the search window of 8.50 to 9.50 min, only from 4.00 to 6.00 min"


def test_sim_and_srm_are_not_confused(tmp_path):
    found = traces(tmp_path, [flat(100, None, 1, kind=1001472), flat(300, 100, 2)], analyte(Ion(100), Ion(100, 300)))
    assert levels(found) == [{1}, {2}]
    assert [trace.source.acquisition for trace in found] == ["sim", "srm"]


def test_what_the_method_does_not_need_is_not_decoded(match):
    damaged = flat(500, 100, 2).replace("<binary>", "<binary>?")
    assert match([flat(300, 100, 1), damaged], analyte(Ion(100, 300))) == [{1}]
