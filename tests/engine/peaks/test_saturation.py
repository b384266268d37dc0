import numpy as np
import pytest

from tests.engine.peaks.builders import RT_MIN, TIMES, bell, ions_of, kinds, only_peak

CEILING = 1e5
DETECTORS = {
    "clipped": lambda signal: np.minimum(signal, CEILING),
    "rounded": lambda signal: CEILING * (1 - np.exp(-signal / CEILING)),
    "folded": lambda signal: signal * np.exp(-signal / (np.e * CEILING)),
}


@pytest.mark.parametrize("detector", DETECTORS)
@pytest.mark.parametrize("ratios", [(1, 0.3, 0.02), (1, 0.9)], ids=["a weak ion", "alike"])
def test_a_saturated_top_is_one_doubted_peak_with_its_apex_in_the_middle(detector, ratios):
    height = 5 * CEILING if len(ratios) == 2 else 8 * CEILING
    peak = only_peak([DETECTORS[detector](signal) for signal in ions_of(bell(height, sigma_min=0.05), ratios)])
    assert peak.ions[0].saturated and "saturated" in kinds(peak)
    assert [ion.rt_min for ion in peak.ions] == pytest.approx([RT_MIN] * len(ratios), abs=0.004)
    assert peak.ions[0].height <= CEILING


def test_a_slightly_rounded_top_shows_against_a_weaker_ion():
    peak = only_peak([DETECTORS["rounded"](signal) for signal in ions_of(bell(CEILING), (1, 0.1))])
    assert [ion.saturated for ion in peak.ions] == [True, False]


@pytest.mark.parametrize("jitter", [0, 0.05, 0.2])
@pytest.mark.parametrize("skew", [1, 3])
def test_a_jagged_or_tailing_top_is_not_saturated(jitter, skew):
    rng = np.random.default_rng(0)
    for _ in range(15):
        signals = [signal * rng.lognormal(0, jitter, len(TIMES)) for signal in ions_of(bell(1e5, skew=skew))]
        assert "saturated" not in kinds(only_peak(signals))
