"""What a simulated instrument records."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from confirm_app.engine.method import Ion, Polarity

Array = NDArray[np.float64]


class Chromatogram(NamedTuple):
    ion: Ion  # SRM with a precursor, SIM without
    times_min: Array
    intensities: Array


class Spectrum(NamedTuple):
    rt_min: float
    mz: Array
    intensities: Array
    polarity: Polarity = "positive"
    precursor_mz: float | None = None  # given: a product-ion scan
    scan_range: tuple[float, float] | None = None
    collision_energy: float | None = None
