"""Simulated library spectra, which crowd at low masses as EI spectra do."""

from collections.abc import Iterator

import numpy as np

from confirm_app.engine.method import LibrarySpectrum

LOWEST_MZ = 30


def simulated_spectra(count: int, *, first: int = 0, peaks: int = 100) -> Iterator[LibrarySpectrum]:
    """They are numbered from `first`, and a number always gives the same spectrum."""
    for number in range(first, first + count):
        rng = np.random.default_rng(number)
        masses = np.arange(LOWEST_MZ, LOWEST_MZ + peaks + rng.integers(20, 400))
        chosen = np.sort(masses[(rng.exponential(size=len(masses)) * masses**2).argsort()[:peaks]])
        heights = rng.lognormal(0, 1.6, peaks)
        heights = np.ceil(heights / heights.max() * 999)
        pairs = list(zip(chosen.astype(float).tolist(), heights.tolist(), strict=True))
        yield LibrarySpectrum(f"Simulated spectrum {number}", pairs)
