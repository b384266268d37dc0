"""Turning profile spectra into centroids."""

import numpy as np

from confirm_app.engine.run import Scan, Values, ascending

MAX_STEP_DA = 0.3  # no profile is sampled more coarsely
FINE_STEP_DA = 0.05  # closer than the isotope peaks of any ion that is measured here
STEP_RATIO = 1.6  # neighbouring steps within one peak differ by less


def centroids_of(scan: Scan) -> tuple[Values, Values]:
    """In ascending order of m/z."""
    mz, intensity = ascending(*scan.read())
    if scan.event.profile is not False and is_profile(mz, intensity):
        return centroid(mz, intensity)
    return mz, intensity


def is_profile(mz: Values, intensity: Values) -> bool:
    """Whether most signal lies on an even, fine grid. Converters often mislabel centroids as profile."""
    steps = np.diff(mz)
    even = _even(steps) & (intensity[1:-1] > 0)
    return bool(3 * np.count_nonzero(even) > 2 * np.count_nonzero(intensity > 0)) or _has_sampled_top(steps, intensity)


def _has_sampled_top(steps: Values, intensity: Values) -> bool:
    """Time-of-flight profiles are mostly lone counts, but their tallest peak still shows the grid."""
    top = int(intensity.argmax()) if len(intensity) else 0
    if not 2 <= top < len(intensity) - 2:
        return False
    around = steps[top - 2 : top + 2].tolist()
    is_broad = min(intensity[top - 1], intensity[top + 1]) > intensity[top] / 10
    return bool(is_broad and max(around) <= min(FINE_STEP_DA, 1.1 * min(around)))


def centroid(mz: Values, intensity: Values) -> tuple[Values, Values]:
    """Cuts an ascending profile at its valleys and gaps. A centroid's intensity is the sum of its points."""
    if len(mz) < 3:
        return mz, intensity
    x = mz.astype(np.float64)
    y = np.maximum(intensity, 0, dtype=np.float64)
    even = _even(np.diff(x))
    joined = np.append(even, False) | np.append(False, even)

    # Light smoothing keeps a jagged top in one piece.
    smooth = 2 * y
    smooth[1:] += y[:-1] * joined
    smooth[:-1] += y[1:] * joined
    starts_peak = np.append(True, ~joined | (y[:-1] == 0))
    starts_peak[1:-1] |= (smooth[1:-1] < smooth[:-2]) & (smooth[1:-1] <= smooth[2:])
    starts = np.flatnonzero(starts_peak)

    # Squared weights favour the top, where tails and neighbours matter least.
    weights = y * y
    total_weights = np.add.reduceat(weights, starts)
    seen = total_weights > 0
    centres = np.add.reduceat(weights * x, starts)[seen] / total_weights[seen]
    return centres, np.add.reduceat(y, starts)[seen]


def _even(steps: Values) -> np.ndarray:
    """For each inner point, whether the steps on its two sides are small and alike."""
    larger = np.maximum(steps[:-1], steps[1:])
    return (larger <= MAX_STEP_DA) & (larger <= STEP_RATIO * np.minimum(steps[:-1], steps[1:]))
