"""What must hold for any traces."""

import math

import msgspec
import numpy as np
import pytest

from confirm_app.engine.measurement import Detection, Guide
from confirm_app.engine.peaks import choose, detect, integrate
from confirm_app.engine.traces import IonSource, Trace
from confirm_app.evidence.integrals import Signal, area_fault
from tests.engine.peaks.builders import TIMES, Injection, analyte_of, bell, detection_of, ions_of, method_of, traces_of

SEEDS = pytest.mark.parametrize("seed", range(15))


def crowded(rng, times=TIMES):
    """One clear peak, and up to three others of any size, on ions with ratios of their own."""
    signals = np.array(ions_of(bell(1e4, times=times), seed=rng.integers(1000)))
    for _ in range(rng.integers(4)):
        shape = bell(
            10 ** rng.uniform(1.5, 5), rng.uniform(4.2, 5.8), rng.uniform(0.01, 0.06), times, rng.uniform(1, 2)
        )
        signals += rng.random((3, 1)) * shape
    return list(signals)


def figures(detection, order=(0, 1, 2), scale=1.0):
    found = []
    for peak in detection.candidates:
        found += [peak.rt_min, *peak.bounds_min]
        for ion in (peak.ions[i] for i in order):
            found += [ion.rt_min, ion.area / scale, ion.height / scale, ion.snr] if ion else [None]
    assert found
    return found


@SEEDS
@pytest.mark.parametrize("scale", [1e-6, 37.0, 1e9])
def test_scaling_changes_only_areas_and_heights(seed, scale):
    signals = crowded(np.random.default_rng(seed))
    scaled = detection_of([scale * signal for signal in signals])
    assert figures(scaled, scale=scale) == pytest.approx(figures(detection_of(signals)))


@SEEDS
def test_the_order_of_the_ions_changes_nothing(seed):
    signals = crowded(np.random.default_rng(seed))
    assert figures(detection_of(signals[::-1]), (2, 1, 0)) == pytest.approx(figures(detection_of(signals)))


def odd_trace(rng):
    count = int(rng.choice([0, 1, 2, 3, 4, 5, 6, 9, 30, 300]))
    steps = rng.choice([0, 1, 1, 1, 20], count) if rng.random() < 0.3 else np.ones(count)
    times = 5 + (steps.cumsum() - steps.sum() * rng.random()) * rng.choice([1e-4, 0.005, 0.1])
    values = [
        np.zeros(count),
        np.ones(count),
        rng.random(count),
        rng.normal(0, 1, count),
        rng.poisson(0.3, count),
        rng.normal(0, 1, count).cumsum(),
        rng.lognormal(0, 5, count),
        bell(100, times=times) + rng.random(count),
        np.round(bell(9, times=times)),
    ][rng.integers(9)]
    source = IonSource("srm", data_dependent=bool(rng.random() < 0.1))
    return Trace(times, values * rng.choice([1e-20, 1.0, 1e25]), source)


@SEEDS
def test_an_analytes_figures_do_not_depend_on_the_others(seed):
    rng = np.random.default_rng(seed)
    grids = [TIMES[rng.integers(150) : rng.integers(250, 400)] for _ in range(5)]
    traces = [traces_of(crowded(rng, times), times) for times in grids] + [[odd_trace(rng)] for _ in range(5)]
    analytes = [analyte_of(len(own)) for own in traces]
    alone = [detect(Injection([own]), method_of(one))[0] for own, one in zip(traces, analytes, strict=True)]
    assert detect(Injection(traces), method_of(*analytes)) == alone


@pytest.mark.parametrize("seed", [*range(20), 86, 500])
def test_a_short_trace_gives_the_same_figures_among_long_ones(seed):
    rng = np.random.default_rng(seed)
    grids = [TIMES[200 - rng.integers(1, reach) : 200 + rng.integers(2, reach)] for reach in (3, 5, 10, 20, 50, 200)]
    traces = [traces_of(ions_of(bell(10 ** rng.uniform(1, 5), times=times), seed=seed), times) for times in grids]
    alone = [detect(Injection([own]), method_of(analyte_of()))[0] for own in traces]
    assert detect(Injection(traces), method_of(*[analyte_of()] * len(traces))) == alone


@SEEDS
@pytest.mark.filterwarnings("error")
def test_odd_traces_give_sound_figures_or_no_peak(seed):
    rng = np.random.default_rng(seed)
    traces = [[odd_trace(rng) for _ in range(rng.integers(1, 4))] for _ in range(60)]
    settings = {"noise": ["rms", "peak_to_peak"][seed % 2], "smoothing_points": [None, 1, 25][seed % 3]}
    settings["fit_overlaps"] = True
    run = Injection(traces), method_of(*(analyte_of(len(own)) for own in traces), **settings)
    detections = detect(*run)
    assert any(detection.candidates for detection in detections)
    assert msgspec.json.decode(msgspec.json.encode(detections), type=list[Detection]) == detections
    for position, detection in enumerate(detections):
        choose(detection, run[1].analytes[position], Guide(5.0, False, 0.05))
        manual = [integrate(*run, position, bounds_min=peak.bounds_min) for peak in detection.candidates[:1]]
        for ion in (ion for peak in detection.candidates + manual for ion in peak.ions if ion):
            assert ion.bounds_min[0] <= ion.rt_min <= ion.bounds_min[1]
            assert 0 < ion.area < math.inf and ion.height > 0 and (ion.snr is None or 0 < ion.snr < math.inf)


@SEEDS
@pytest.mark.filterwarnings("error")
def test_every_area_of_untidy_traces_follows_from_its_record(seed):
    rng, traces = np.random.default_rng(seed), []
    for _ in range(8):
        signals = np.array(crowded(rng)) + rng.random((3, 1)) * bell(
            1e4, 5 + rng.normal(0, 0.1), rng.choice([0.03, 0.3])
        )
        signals *= rng.lognormal(0, rng.choice([0, 0.03]), signals.shape) * (signals > rng.choice([0, 200]))
        kept = abs(TIMES - rng.uniform(4, 6)) > rng.choice([0, 0.1])
        traces.append([Trace(TIMES[kept], signal[kept].astype(np.float32), IonSource("srm")) for signal in signals])
    detections = detect(Injection(traces), method_of(*[analyte_of()] * len(traces), fit_overlaps=True))
    stored = msgspec.json.decode(msgspec.json.encode(detections), type=list[Detection])
    faults = [
        area_fault(peak, position, Signal(trace.rt_min, trace.intensity))
        for detection, own in zip(stored, traces, strict=True)
        for peak in detection.candidates
        for position, trace in enumerate(own)
    ]
    assert stored == detections and set(faults) == {""}
