"""Finds, measures and chooses peaks. Nothing here knows a standard, a tolerance or an expected ratio.

`detect` takes one injection through these steps. docs/peaks.md explains them, with pictures.

1. Keep what is data: `acquired`.
2. Find peaks on all ions together (`finding`): `combining`, `apexes`, `flanks`, `bounds`, `sites`, `chance`.
3. Measure each ion (`measuring`, `figures`): `baseline`, `noise`, `shape`, `shoulders`, `glitches`.
4. Look again at untidy peaks (`second_look`): `double_tops`, `backgrounds`, and for a fit `overlaps`, `fitting`,
   `components`, `separations`.
5. Put each peak together (`assembling`): `saturation`, `coeluting`, `spectra`, `doubts`.
6. Compare the analytes: `partners`, `fixed`.

`choose` then picks a candidate, and `integrate` measures between an analyst's bounds.

Steps 2 and 3 run on every trace, so for speed they work on many at once: a `Stack` has a row for each ion and a column
for each scan, and `rows` has the arithmetic for it. The later steps take one peak at a time.

Times are in minutes and end in `_min`. Areas are in intensity x seconds. Three names recur:

    Member             one analyte's traces in one injection
    PeakRegion         a stretch of those traces that may hold a peak
    RegionMeasurement  what was measured in a region, on all ions
"""

from confirm_app.engine.peaks.choosing import choose
from confirm_app.engine.peaks.detection import detect, detect_with_fits
from confirm_app.engine.peaks.ion_traces import coelution, ion_trace
from confirm_app.engine.peaks.manual import integrate
from confirm_app.engine.peaks.wording import processing_description, snr_definition

__all__ = [
    "choose",
    "coelution",
    "detect",
    "detect_with_fits",
    "integrate",
    "ion_trace",
    "processing_description",
    "snr_definition",
]
