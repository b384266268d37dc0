"""Gaps and the zeros that pad a scheduled window are not data."""

import numpy as np
import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.peaks import integrate
from tests.engine.peaks.builders import (
    RATIOS,
    TIMES,
    bell,
    bell_area,
    cut_to,
    detection_of,
    ions_of,
    kinds,
    only_peak,
    outcome_of,
    outcomes_of,
    srm,
)


def between(start_min, end_min):
    return (start_min <= TIMES) & (end_min >= TIMES)


def padded(signals, kept):
    return [signal * kept for signal in signals]


NOT_DATA = pytest.mark.parametrize("without", [cut_to, padded])


@pytest.mark.parametrize("ions", [1, 3])
@pytest.mark.parametrize("height", [0, 25, 60, 1e4])
@pytest.mark.parametrize(
    "kept",
    [between(4.7, 5.3), between(4.6, 5.02), between(4, 5.02), between(4.2, 4.5) | between(4.8, 5.4)],
    ids=["window", "cut", "cut at one end", "two windows"],
)
def test_padding_changes_no_figure(kept, height, ions):
    signals = ions_of(bell(height), RATIOS[:ions])
    plain, filled = detection_of(cut_to(signals, kept)), detection_of(padded(signals, kept))
    assert (filled.candidates, filled.acquired_min) == (plain.candidates, plain.acquired_min)


def test_padded_counts_have_measurable_noise():
    counts = np.random.default_rng(1).poisson(1.0 + bell(30), (3, len(TIMES))) * between(4.7, 5.3)
    assert all(ion.snr < 40 for ion in only_peak(list(counts * 50.0)).ions)


@pytest.mark.parametrize("sigma_min", [0.01, 0.03, 0.1])
@pytest.mark.parametrize("threshold", [0.001, 0.05, 0.3])
@pytest.mark.parametrize("jitter", [0, 0.1])
def test_a_true_zero_baseline_stays(sigma_min, threshold, jitter):
    signal = bell(1e4, sigma_min=sigma_min, skew=1.5) * np.random.default_rng(0).normal(1, jitter, len(TIMES))
    detection = detection_of([np.where(share * signal > 1e4 * threshold, share * signal, 0) for share in (1, 0.8)])
    assert detection.acquired_min == [[(TIMES[0], TIMES[-1])]] * 2


@NOT_DATA
def test_nothing_is_integrated_across_a_gap(without):
    kept = ~between(5.0275, 5.3)
    run = srm(without(ions_of(bell(1e4)), kept))
    recorded = np.trapezoid(bell(1e4)[TIMES < 5.0275], 60 * TIMES[TIMES < 5.0275])
    for peak in (only_peak(run[0].traces(0)), integrate(*run, 0, bounds_min=(4.9, 5.35))):
        assert peak.ions[0].area == pytest.approx(recorded, rel=0.02) and "truncated" in kinds(peak)
    with pytest.raises(InputError, match="outside the time range"):
        integrate(*run, 0, bounds_min=(4.9, 5.02), noise_region_min=(5.5, 5.8))


def test_a_gap_in_one_ion_cuts_only_that_ion():
    first, second, third = ions_of(bell(1e4))
    peak = only_peak([first, *cut_to([second], ~between(5.0275, 5.3)), third])
    assert [ion.truncated for ion in peak.ions] == [False, True, False]


def test_a_peak_after_a_gap_is_found():
    peak = only_peak(cut_to(ions_of(bell(1e4, 5.4)), ~between(5.05, 5.2)))
    assert peak.ions[0].area == pytest.approx(bell_area(1e4), rel=0.02)


def test_a_few_missing_scans_do_not_split_a_broad_peak():
    peak = only_peak(cut_to(ions_of(bell(1e4, sigma_min=0.08)), ~between(5.02, 5.05)))
    assert peak.ions[0].area == pytest.approx(bell_area(1e4, 0.08), rel=0.02) and not peak.doubts


def test_a_longer_trace_of_another_window_does_not_hide_the_peak():
    first, second = ions_of(bell(1e4), RATIOS[:2])
    peak = only_peak([*cut_to([first], between(4.8, 5.2)), *cut_to([second], between(4, 4.7))])
    assert peak.ions[0].area == pytest.approx(bell_area(1e4), rel=0.02) and peak.unscanned == [1]


@NOT_DATA
@pytest.mark.parametrize(
    ("kept", "verdict"),
    [
        (between(4, 4.7), "inconclusive"),
        (between(5.3, 6), "inconclusive"),
        (~between(4.9, 5.1), "inconclusive"),
        (between(4, 5.04), "inconclusive"),  # the reference is 0.059 min wide
        (between(4, 5.08), "not_detected"),
        (~between(5.1, 5.4), "not_detected"),
    ],
)
def test_a_negative_needs_data(without, kept, verdict):
    assert outcome_of(without(ions_of(bell(0)), kept)).verdict == verdict


def test_a_qualifier_that_ends_early_leaves_a_negative():
    first, *others = ions_of(bell(0))
    assert outcome_of([first, *cut_to(others, between(4, 4.7))]).verdict == "not_detected"


def test_a_peak_at_another_time_does_not_stand_in_for_missing_data():
    assert outcome_of(cut_to(ions_of(bell(1e4, 4.6)), between(4, 4.85))).verdict == "inconclusive"


def test_a_blank_that_was_not_acquired_is_not_a_clean_one():
    full, blank = ions_of(bell(1e4)), cut_to(ions_of(bell(0)), between(4, 4.7))
    [outcome] = outcomes_of([full], [blank], [full], roles=["reference", "blank", "sample"])
    assert [check.status for check in outcome.judgement.checks if check.kind == "blank"] == ["warning"]
