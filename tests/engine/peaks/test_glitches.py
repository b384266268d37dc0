import numpy as np
import pytest

from confirm_app.engine.peaks.glitches import repaired


def by_the_rule(row, noise):
    mended = list(row)
    for scan in range(1, len(row) - 1):
        lower, higher = sorted((row[scan - 1], row[scan + 1]))
        around = [row[min(max(scan + step, 0), len(row) - 1)] for step in (-3, -2, -1, 1, 2, 3)]
        if row[scan] > 5 * higher and row[scan] > 5 * noise:
            mended[scan] = higher
        if lower > 3 * row[scan] and lower > 9 * noise and min(around) > max(lower / 5, row[scan]):
            mended[scan] = lower
    return mended


@pytest.mark.parametrize("width", [1, 2, 3, 7, 40])
def test_each_row_is_mended_alone_and_its_ends_stay(width):
    rng = np.random.default_rng(width)
    levels = rng.choice([-1.0, 1, 30, 50, 400], (200, width), p=[0.05, 0.1, 0.4, 0.35, 0.1])
    noise = rng.choice([0.0, 1, 4, 100], (200, 1))
    expected = [by_the_rule(row, own) for row, (own,) in zip(levels.tolist(), noise.tolist(), strict=True)]
    assert repaired(levels, noise).tolist() == expected
