import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from confirm_app.engine.centroid import centroid, is_profile

GRID = 300 + np.arange(200) * 0.002


def gaussian(centre, height=1000.0):
    values = height * np.exp(-0.5 * ((GRID - centre) / 0.005) ** 2)
    return values * (values > height / 1000)


@given(st.floats(300.05, 300.15), st.floats(0.04, 0.2), st.booleans())
def test_two_peaks_keep_their_masses_and_sums(first, gap, zeros_dropped):
    one, other = gaussian(first), gaussian(first + gap, 200)
    kept = one + other > (0 if zeros_dropped else -1)
    assert is_profile(GRID[kept], (one + other)[kept])
    mz, intensity = centroid(GRID[kept], (one + other)[kept])
    assert mz == pytest.approx([first, first + gap], abs=3e-5)
    assert intensity == pytest.approx([one.sum(), other.sum()], rel=5e-3)


def test_a_profile_of_mostly_lone_counts():
    seen = gaussian(300.1) > 0
    mz = np.concatenate([np.arange(50.5, 299, 1.7), GRID[seen]])
    assert is_profile(mz, np.concatenate([np.ones(len(mz) - seen.sum()), gaussian(300.1)[seen]]))


@pytest.mark.parametrize("seed", range(10))
def test_dense_centroids_are_no_profile(seed):
    rng = np.random.default_rng(seed)
    assert not is_profile(np.sort(rng.uniform(100, 500, 3000)), rng.exponential(100, 3000))


@pytest.mark.parametrize("count", [0, 1, 2, 300])
def test_nominal_masses_are_no_profile(count):
    assert not is_profile(np.arange(count) + 40.0, np.ones(count))
