"""Figures that describe a data file as it is stored."""

from collections import Counter
from pathlib import Path

import numpy as np
from msgspec import Struct

from confirm_app.engine.inventory import Inventory
from confirm_app.engine.run import Scan
from confirm_app.readers.data.run import open_run


class Summary(Struct):
    ms_spectra: int = 0
    ms_levels: dict[str, int] = {}
    points: int = 0
    intensity_sum: float = 0.0
    rt_min_first: float | None = None  # first and last in the file's order
    rt_min_last: float | None = None
    ion_chromatograms: int = 0
    chromatogram_intensity_sum: float = 0.0
    chromatogram_rt_min_last: float | None = None
    format: str = ""
    instrument: str = ""
    started_at: str = ""
    separation: str | None = None
    ionization: str | None = None
    holds: str = ""


def summarize(path: Path, *, name: str = "") -> Summary:
    """Decodes every mass spectrum and ion chromatogram, and so also shows that the file is sound."""
    summary, inventory = Summary(), Inventory()
    levels: Counter[int] = Counter()
    ends_min = []
    with open_run(path, name=name) as run, np.errstate(over="ignore"):
        for record in run:
            axis, intensity = record.read()
            total = float(intensity.sum(dtype=np.float64))
            if isinstance(record, Scan):
                inventory.add_scan(record)
                levels[record.event.ms_level] += 1
                summary.points += len(axis)
                summary.intensity_sum += total
                if record.rt_min is not None:
                    summary.rt_min_last = record.rt_min
                    if summary.rt_min_first is None:
                        summary.rt_min_first = record.rt_min
            else:
                inventory.add_chromatogram(record)
                summary.chromatogram_intensity_sum += total
                if len(axis):
                    ends_min.append(float(axis.max()))
    summary.ms_spectra = levels.total()
    summary.ms_levels = {str(level): levels[level] for level in sorted(levels)}
    summary.ion_chromatograms = len(inventory.chromatograms)
    summary.chromatogram_rt_min_last = max(ends_min, default=None)
    summary.holds = inventory.describe()
    for field in ("format", "instrument", "started_at", "separation", "ionization"):
        setattr(summary, field, getattr(run.info, field))
    return summary
