import numpy as np
import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ion
from confirm_app.engine.peaks import coelution, detect, ion_trace
from confirm_app.engine.peaks.averaging import average
from confirm_app.engine.traces import IonSource
from tests.engine.peaks.builders import TIMES, Injection, Scans, analyte_of, bell, kinds, method_of, scans_of, srm

IONS = [Ion(100.0), Ion(150.0)]
FULL_SCAN = IonSource("full_scan")
DDA = IonSource("product_scan", data_dependent=True)
SHAPE = np.where(bell(1) > 0.001, bell(1), 0)
TOP_THREE = np.sort(SHAPE)[-3:].mean()
BLEED = np.full(len(TIMES), 500.0)
SIGNALS = {100.0: 1e4 * SHAPE + BLEED, 150.0: 4e3 * SHAPE, 180.0: 2e3 * SHAPE, 207.0: BLEED}


def scanned(signals=SIGNALS, ions=IONS, source=FULL_SCAN, **settings):
    scans = scans_of(signals)
    traces = [scans.trace(ion.mz, source) for ion in ions]
    series = {(0, number): scans for number in range(len(ions))}
    return Injection([traces], series), method_of(analyte_of(list(ions)), **settings)


def peak_of(run):
    return min(detect(*run)[0].candidates, key=lambda peak: abs(peak.rt_min - 5))


def centroids(*pairs):
    return np.array([mz for mz, _ in pairs]), np.array([float(height) for _, height in pairs])


def test_the_apex_scans_are_averaged_and_the_background_subtracted():
    peak = peak_of(scanned())
    [spectrum] = peak.spectra
    expected = {100: 1e4 * TOP_THREE, 150: 4e3 * TOP_THREE, 180: 2e3 * TOP_THREE}
    assert {round(mz): height for mz, height in spectrum.peaks} == pytest.approx(expected, rel=0.005)
    assert [ion.spectrum_intensity for ion in peak.ions] == pytest.approx([expected[100], expected[150]], rel=0.005)
    assert (spectrum.scans, spectrum.scan_range) == ([200, 201, 202], (50, 500))
    times = TIMES[np.array(spectrum.background_scans) - 1]
    assert ((times < peak.bounds_min[0]).sum(), (times > peak.bounds_min[1]).sum()) == (2, 2)


def test_the_batchs_rule_sets_the_scans():
    [spectrum] = peak_of(scanned(spectrum_scans=1, background_scans=0)).spectra
    assert (spectrum.scans, spectrum.background_scans) == ([201], [])
    assert np.array(spectrum.peaks) == pytest.approx(np.array([(100, 10500), (150, 4000), (180, 2000), (207, 500)]))


def test_no_background_is_taken_from_a_neighbouring_peak():
    run = scanned({100.0: bell(1e4) + bell(1e4, 5.13), 150.0: bell(4e3) + bell(4e3, 5.13)})
    first, second = detect(*run)[0].candidates
    times = TIMES[np.array(first.spectra[0].background_scans) - 1]
    assert len(times) == 4 and not any((times >= first.bounds_min[0]) & (times <= second.bounds_min[1]))


def test_every_strong_ion_and_every_diagnostic_ion_survives_a_crowded_spectrum():
    crowd = {200.0 + i: (600 if i < 150 else 100) * SHAPE for i in range(280)}
    [spectrum] = peak_of(scanned({100.0: 1e4 * SHAPE, 150.0: 20 * SHAPE, **crowd})).spectra
    assert [round(mz) for mz, _ in spectrum.peaks] == [100, 150, *range(200, 350)]


def test_the_measured_mass_is_that_of_the_peaks_top():
    ions = [Ion(100.0, tolerance_ppm=10), Ion(150.0, tolerance_ppm=10)]
    top = SHAPE > 0.3
    run = scanned({100.0002: 1e4 * SHAPE * top, 100.0009: 1e4 * SHAPE * ~top, 149.9997: 4e3 * SHAPE}, ions)
    assert [ion.measured_mz for ion in peak_of(run).ions] == pytest.approx([100.0002, 149.9997], abs=1e-7)


def test_accurate_masses_merge_only_within_the_tolerance():
    scans = [centroids((200.0, 30), (200.01, 8)), centroids((200.0004, 10))]
    mz, intensity = average(scans, [centroids((200.0002, 5), (200.01, 9), (300.0, 7))], 5)
    assert (mz, intensity) == (pytest.approx([200.0001], abs=1e-9), pytest.approx([15]))


def test_unit_masses_stay_apart_when_their_centroids_run_together():
    scans = [centroids((100 + shift, 10), (101 + shift, 20)) for shift in (-0.25, 0.0, 0.25, 0.5)]
    assert average(scans, [], None)[1] == pytest.approx([10, 20])


def test_a_split_precursor_is_summed():
    signals = {100.0: 1e4 * SHAPE, 150.0: 4e3 * SHAPE, 299.8: 1e3 * SHAPE, 300.2: 1e3 * SHAPE}
    run = scanned(signals, [Ion(100.0, 300.0), Ion(150.0, 300.0)], IonSource("product_scan"))
    [spectrum] = peak_of(run).spectra
    assert (spectrum.precursor_mz, *spectrum.peaks[-1]) == pytest.approx((300, 300, 2e3 * TOP_THREE), rel=0.005)


def triggered(times_min, *, survey):
    heights = bell(1, times=np.array(times_min))
    scans = Scans(np.array(times_min), [{80.0: 900 * height, 60.0: 300 * height} for height in heights])
    ions, traces = [Ion(80.0, 100.0), Ion(60.0, 100.0)], [scans.trace(80.0, DDA), scans.trace(60.0, DDA)]
    series = {(0, 0): scans, (0, 1): scans}
    if survey:
        series[0, 2] = scans_of(SIGNALS)
        ions, traces = [*ions, Ion(100.0)], [*traces, series[0, 2].trace(100.0, FULL_SCAN)]
    return Injection([traces], series), method_of(analyte_of(ions))


def test_too_few_triggered_scans_give_one_spectrum_and_say_so():
    peak = peak_of(triggered([4.96, 5.0], survey=True))
    assert [(ion.from_spectrum, ion.spectrum_intensity) for ion in peak.ions[:2]] == [(True, 900), (True, 300)]
    assert ([spectrum.precursor_mz for spectrum in peak.spectra], kinds(peak)) == ([100, None], {"from_spectrum"})


def test_enough_triggered_scans_are_integrated():
    peak = peak_of(triggered(TIMES[184:218:2], survey=True))
    assert not peak.ions[0].from_spectrum and peak.ions[1].area / peak.ions[0].area == pytest.approx(1 / 3)


def test_a_peak_that_triggered_no_scan_is_missing_data():
    peak = peak_of(triggered([4.5], survey=True))
    assert (peak.ions[:2], peak.unscanned) == ([None, None], [0, 1])


def test_a_triggered_scan_without_a_chromatogram_is_a_doubted_candidate():
    peak = peak_of(triggered([4.98, 5.01], survey=False))
    assert (peak.rt_min, kinds(peak)) == (5.01, {"no_chromatogram", "from_spectrum"})


def test_an_ions_own_trace_shows_whether_it_belongs_to_the_peak():
    run = scanned({**SIGNALS, 250.0: bell(5e3, 5.06)})
    base, bounds_min = run[0].traces(0)[0], peak_of(run).bounds_min
    own, bleed, late = (coelution(ion_trace(*run, 0, 0, mz), base, bounds_min) for mz in (180, 207, 250))
    assert (own, bleed) == (pytest.approx(1), 0) and late < 0.2
    assert ion_trace(*run, 0, 0, 180.2).intensity == pytest.approx(SIGNALS[180.0])


def test_no_other_ion_can_be_traced_in_srm():
    with pytest.raises(InputError, match="not acquired in scans"):
        ion_trace(*srm([bell(1e4)]), 0, 0, 120.0)
