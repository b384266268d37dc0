"""Traces from full scans and product-ion scans."""

import numpy as np
import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ion
from confirm_app.readers.extraction import signals
from tests.readers.extraction.cycles import cycles
from tests.support.data_files.mzml import NEUTRAL_LOSS, PRECURSOR_SCAN, PROFILE, cv, precursor, spectrum
from tests.support.data_files.reading import TIMES, analyte, levels, traces

SURVEY = ({300.1: 9, 100.05: 8}, {"ranges": [(50, 500)]})
PRECURSOR = Ion(300.1, tolerance_ppm=5)
FRAGMENT = Ion(100.05, 300.1, tolerance_ppm=5)


def products(mz, intensity, half_width=0.5, energy=None, **how):
    return {100.05: intensity}, {"precursors": precursor(mz, (half_width, half_width), energy)} | how


def test_sums_and_masses_equal_a_plain_calculation(tmp_path, monkeypatch):
    monkeypatch.setattr(signals, "BATCH_POINTS", 60)
    rng = np.random.default_rng(0)
    scans = [
        dict(zip(rng.uniform(100, 120, n), rng.integers(1, 10**6, n), strict=True)) for n in rng.integers(0, 40, 101)
    ]
    masses = rng.uniform(100, 120, 20)
    found = traces(tmp_path, list(map(spectrum, TIMES, scans)), *(analyte(Ion(mz)) for mz in masses))
    for mz, trace in zip(masses, found, strict=True):
        inside = [{x: y for x, y in scan.items() if abs(x - mz) <= 0.5} for scan in scans]
        assert trace.intensity.tolist() == [sum(some.values()) for some in inside]
        np.testing.assert_array_equal(trace.measured_mz, [max(some, key=some.get, default=np.nan) for some in inside])


def test_accurate_mass_keeps_isobars_out(tmp_path):
    records = cycles(({300.1 * (1 + ppm / 1e6): level for ppm, level in [(-6, 1), (4, 2), (6, 4)]}, {}))
    assert levels(traces(tmp_path, records, analyte(PRECURSOR))) == [{2}]


def test_no_signal_counts_for_two_ions(tmp_path):
    records = cycles(({100.0: 1, 100.3: 2, 100.7: 4}, {}))
    assert levels(traces(tmp_path, records, analyte(Ion(100), Ion(100.7)))) == [{3}, {4}]
    assert "cannot be distinguished from 100" in levels(traces(tmp_path, records, analyte(Ion(100), Ion(100.3))))[1]


def test_scans_of_the_other_polarity_never_enter_a_trace(tmp_path):
    records = cycles(({300: 1}, {}), ({300: 2}, {"polarity": "-"}))
    ions = Ion(300, polarity="positive"), Ion(300, polarity="negative"), Ion(300)
    positive, negative, unstated = levels(traces(tmp_path, records, *map(analyte, ions)))
    assert (positive, negative) == ({1}, {2})
    assert unstated.startswith("Ambiguous: acquired in both polarities")


def test_prm(tmp_path):
    records = cycles(SURVEY, products(300.1, 1), products(300.5, 2), products(300.1, 3, polarity="-"))
    found = traces(tmp_path, records, analyte(PRECURSOR, Ion(100.05, 300.1, "positive", tolerance_ppm=5)))
    assert levels(found) == [{9}, {1}]
    source = found[1].source
    assert (source.acquisition, source.isolation_width, source.data_dependent) == ("product_scan", 1, False)


def test_prm_at_two_energies(tmp_path):
    records = cycles(products(300.1, 1, energy=10), products(300.1, 2, energy=40))
    told, untold = levels(
        traces(tmp_path, records, analyte(Ion(100.05, 300.1, collision_energy=40)), analyte(FRAGMENT))
    )
    assert told == {2}
    assert "collision energies 10, 40" in untold


def test_dia_takes_the_window_that_is_best_centred(tmp_path):
    records = cycles(SURVEY, products(290, 1, 12.5), products(305, 2, 12.5), products(330, 3, 12.5))
    [trace] = traces(tmp_path, records, analyte(FRAGMENT))
    assert (levels([trace]), trace.source.isolation_width) == ([{2}], 25)


@pytest.mark.parametrize("says_so", [True, False])
def test_dda_gives_the_triggered_scans_only(tmp_path, says_so):
    line = cv(1000512, "FTMS + c ESI d Full ms2 300.10@hcd30.00 [50.00-320.00]") if says_so else ""
    triggers = [(4.95, 300.1003, 1), (4.97, 300.4, 7), (5.05, 300.0998, 2), (5.2, 410.2, 7)]
    records = cycles(SURVEY) + [cycles(products(mz, y, in_scan=line), times=[time])[0] for time, mz, y in triggers]
    triggered, missed = traces(tmp_path, records, analyte(FRAGMENT), analyte(Ion(100.05, 350.1, tolerance_ppm=5)))
    assert (triggered.rt_min.tolist(), triggered.intensity.tolist()) == ([4.95, 5.05], [1, 2])
    assert "was triggered" in missed.source.absent
    assert triggered.source.data_dependent and missed.source.data_dependent


@pytest.mark.parametrize("says_so", [True, False])
@pytest.mark.parametrize("times", [[4.85], [4.85, 5.05]])
def test_dda_scans_triggered_on_a_flank_outside_the_window_are_kept(tmp_path, says_so, times):
    line = cv(1000512, "FTMS + c ESI d Full ms2 300.10@hcd30.00 [50.00-320.00]") if says_so else ""
    triggers = [cycles(products(300.1 + n / 1e4, 1, in_scan=line), times=[time])[0] for n, time in enumerate(times)]
    _, triggered = traces(tmp_path, cycles(SURVEY) + triggers, analyte(PRECURSOR, FRAGMENT, rt_window_min=0.1))
    assert (triggered.rt_min.tolist(), triggered.source.data_dependent) == (times, True)


def test_scheduled_scans_outside_the_window_give_no_trace(tmp_path):
    records = cycles(SURVEY) + cycles(products(300.1, 1), times=TIMES[TIMES < 4.8])
    _, scheduled = traces(tmp_path, records, analyte(PRECURSOR, FRAGMENT, rt_window_min=0.1))
    assert "Not acquired in the search window" in scheduled.source.absent


ALL_IONS = {
    "a wide window": products(275, 1, 225),
    "no precursor": ({100.05: 1}, {"level": 2, "ranges": [(50, 500)]}),
    "the middle as precursor": products(275, 1, None, ranges=[(50, 500)], name="function=2 scan=@"),
    "MS1 at high energy": ({100.05: 1, 300.1: 2}, {"in_scan": cv(1000045, 30), "ranges": [(50, 500)]}),
}


@pytest.mark.parametrize("survey_energy", [None, 6])
@pytest.mark.parametrize("stored_with", ALL_IONS)
def test_all_ion_scans(tmp_path, stored_with, survey_energy):
    survey = (SURVEY[0], SURVEY[1] | {"in_scan": cv(1000045, survey_energy)})
    found = traces(tmp_path, cycles(survey, ALL_IONS[stored_with]), analyte(PRECURSOR, FRAGMENT))
    assert levels(found) == [{9}, {1}]
    assert (found[1].source.acquisition, found[1].source.isolation_width) == ("product_scan", 450)


def test_survey_scans_that_state_an_energy_give_no_product_ions(tmp_path):
    found = traces(tmp_path, cycles((SURVEY[0], {"in_scan": cv(1000045, 70)})), analyte(PRECURSOR, FRAGMENT))
    assert levels(found) == [{9}, "The file has no chromatogram or product-ion scans for 300.1 > 100.05"]


@pytest.mark.parametrize(
    ("acquisition", "how"),
    [
        ("precursor_scan", lambda mz: {"terms": (PRECURSOR_SCAN,), "precursors": precursor(mz)}),
        ("precursor_scan", lambda mz: {"level": 2, "in_scan": cv(1000512, f"+ c ESI Full pr {mz} [200.0-400.0]")}),
        ("neutral_loss", lambda mz: {"terms": (NEUTRAL_LOSS,), "level": 2, "in_scan": cv(1000803, 300 - mz)}),
        ("neutral_loss", lambda mz: {"level": 2, "in_scan": cv(1000512, f"+ c ESI Full cnl {300 - mz} [200.0-400.0]")}),
    ],
)
def test_precursor_ion_and_neutral_loss_scans_have_the_precursor_on_their_axis(tmp_path, acquisition, how):
    records = cycles(({300: 1, 124: 5}, how(124)), ({300: 2, 124: 5}, how(220)))
    found = traces(tmp_path, records, analyte(Ion(124, 300), Ion(220, 300)))
    assert levels(found) == [{1}, {2}]
    assert {trace.source.acquisition for trace in found} == {acquisition}


@pytest.mark.parametrize(
    "how",
    [
        {"level": 3},
        {"precursors": precursor(300.1) + precursor(410.2)},
        {"in_scan": cv(1000512, "FTMS + p ESI Full msx ms2 300.10@hcd30.00 410.20@hcd30.00 [50.00-500.00]")},
    ],
    ids=["MS3", "multiplexed", "multiplexed by its filter"],
)
def test_scans_that_do_not_select_one_precursor_are_not_used(tmp_path, how):
    records = cycles(products(300.1, 1), products(300.1, 2, **how))
    assert levels(traces(tmp_path, records, analyte(FRAGMENT))) == [{1}]


def test_lock_mass_scans_stay_out(tmp_path):
    lock = cycles(({556.3: 5}, {"name": "function=1 scan=@"}), times=TIMES[1::20])
    records = cycles(({300.1: 1}, {"name": "function=2 scan=@"})) + lock
    assert levels(traces(tmp_path, records, analyte(PRECURSOR))) == [{1}]


def test_uv_spectra_stored_as_mass_spectra_stay_out(tmp_path):
    ultraviolet = cycles(({300: 5}, {"name": "function=2 scan=@", "polarity": None}), times=TIMES)
    records = cycles(({300: 1}, {"name": "function=1 scan=@"})) + ultraviolet
    assert levels(traces(tmp_path, records, analyte(Ion(300)))) == [{1}]


def test_alternating_mass_ranges(tmp_path):
    records = cycles(({100: 1}, {"ranges": [(50, 200)]}), ({300: 2}, {"ranges": [(200, 500)]}))
    found = levels(traces(tmp_path, records, analyte(Ion(100), Ion(300), Ion(600))))
    assert found == [{1}, {2}, "m/z 600 lies outside the masses that were scanned"]


def test_ranges_that_follow_the_signal_leave_no_gaps(tmp_path):
    times = np.arange(300, 600) / 100
    scans = [{60.1 + n / 1000: 5, 200.2: 5} | ({400.3: 1} if n % 50 < 5 else {}) for n in range(len(times))]
    records = [spectrum(t, scan, ranges=[(min(scan), max(scan))]) for t, scan in zip(times, scans, strict=True)]
    [trace] = traces(tmp_path, records, analyte(Ion(400.3)))
    assert trace.intensity[trace.rt_min >= 4].tolist() == ([1] * 5 + [0] * 45) * 4


def test_scans_out_of_time_order(tmp_path):
    records = [spectrum(time, {300: round(100 * time)}) for time in TIMES[::-1]]
    [trace] = traces(tmp_path, records, analyte(Ion(300)))
    assert trace.intensity.tolist() == list(range(400, 601, 2))


def test_profile_scans_are_centroided(tmp_path):
    grid = 300.0903 + np.arange(21) / 1000
    profile = 1000 * np.exp(-0.5 * ((grid - 300.1) / 0.002) ** 2)
    [trace] = traces(
        tmp_path, cycles((dict(zip(grid, profile, strict=True)), {"terms": (PROFILE,)})), analyte(PRECURSOR)
    )
    assert trace.intensity == pytest.approx(profile.sum(), rel=1e-5)
    assert trace.measured_mz == pytest.approx(300.1, abs=2e-5)


def test_a_spectrum_for_each_mobility_gets_advice(tmp_path):
    records = [spectrum(5, {300.1: 1}, in_scan=cv(1002476, drift_ms)) for drift_ms in (1, 2)]
    with pytest.raises(InputError, match="combineIonMobilitySpectra"):
        traces(tmp_path, records, analyte(PRECURSOR))


def test_scans_far_from_every_analyte_are_not_decoded(tmp_path):
    damaged = spectrum(9, {300.1: 1}).replace("<binary>", "<binary>?")
    assert levels(traces(tmp_path, [*cycles(SURVEY), damaged], analyte(PRECURSOR))) == [{9}]
