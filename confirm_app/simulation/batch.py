"""Batches of any size with made-up analytes. Each case is so far from a limit that WADA, AORC and ISO agree."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np

from confirm_app.engine.method import Analyte, Ion
from confirm_app.simulation.chemistry import Compound
from confirm_app.simulation.folder import Recorder, Truth, Vial, write_folder
from confirm_app.simulation.instruments import record_gc, record_hrms, record_srm

Kind = Literal["srm", "hrms", "gc_full_scan"]
CASES = ("present", "absent", "weak", "wrong_ratio", "neighbour", "wrong_time")
# Whole spectra are compared in GC, so analytes must not co-elute; later than these, the wrong time would be too near.
MAX_ANALYTES = {"srm": 2000, "hrms": 2000, "gc_full_scan": 24}
_GC_SPACING_MIN = 0.6


def write_batch(
    folder: Path,
    kind: Kind = "srm",
    *,
    samples: int = 6,
    analytes: int = 6,
    seed: int = 0,
    cases: Sequence[str] = CASES,
    points: int = 300,
    scans: int | None = None,
    centroids: int = 2500,
) -> list[Truth]:
    """Writes a negative control, a blank, the samples, a blank and a reference.

    The cases take turns, so each occurs once there are as many samples or analytes as cases. `points` is for an SRM
    trace. An hrms file has `scans` (3000) spectra of `centroids` peaks over ten minutes, about 110 MB by default.
    """
    if not 1 <= analytes <= MAX_ANALYTES.get(kind, 0):
        raise ValueError(f"the kinds of batch, and the most analytes in each, are {MAX_ANALYTES}")
    recorders: dict[str, Recorder] = {
        "srm": partial(record_srm, points=points),
        "hrms": partial(record_hrms, scans=scans or 3000, centroids=centroids),
        "gc_full_scan": partial(record_gc, scans=scans),
    }
    rng = np.random.default_rng(seed)
    compounds = [_compound(kind, index, analytes, rng) for index in range(analytes)]
    vials = [
        Vial("negative_control.mzML", "Negative control", "negative_control"),
        Vial("blank_1.mzML", "Blank 1", "blank"),
        *(_sample(index, compounds, cases) for index in range(samples)),
        Vial("blank_2.mzML", "Blank 2", "blank"),
        Vial("reference.mzML", "Reference", "reference"),
    ]
    return write_folder(Path(folder), compounds, vials, recorders[kind], rng)


def _sample(index: int, compounds: list[Compound], cases: Sequence[str]) -> Vial:
    chosen = {compound.analyte.name: cases[(index + i) % len(cases)] for i, compound in enumerate(compounds)}
    return Vial(f"sample_{index + 1:03}.mzML", f"Sample {index + 1:03}", "sample", chosen)


def _compound(kind: Kind, index: int, count: int, rng: np.random.Generator) -> Compound:
    is_gc = kind == "gc_full_scan"
    rt_min = round(3 + index * _GC_SPACING_MIN if is_gc else rng.uniform(2, 8), 2)
    abundances = np.array([1, rng.uniform(0.55, 0.7), rng.uniform(0.3, 0.45), rng.uniform(0.15, 0.22)])
    height = rng.uniform(1, 4) * (1e5 if kind == "srm" else 1e6)
    analyte = Analyte(f"Simulated {index + 1:03}", _ions(kind, index, count, rng), rt_min)
    return Compound(analyte, rt_min, 0.015 if is_gc else rng.uniform(0.026, 0.032), height * abundances)


def _ions(kind: Kind, index: int, count: int, rng: np.random.Generator) -> list[Ion]:
    """Each analyte gets masses of its own, so that none shows on another's traces."""
    if kind == "srm":
        precursor_mz = round(200.1 + 1.5 * index, 1)
        products = rng.choice(np.arange(55.1, 180, 4), 4, replace=False)
        return [Ion(round(float(mz), 1), precursor_mz, "positive") for mz in products]
    if kind == "hrms":
        masses = [round(low + 150 * (index + rng.uniform(0.2, 0.8)) / count, 4) for low in (620, 450, 280, 110)]
    else:
        masses = [float(low + 3 * index) for low in (390, 300, 208, 74)]
    tolerance_ppm = 10.0 if kind == "hrms" else None
    return [
        Ion(mz, polarity="positive", kind="fragment" if position else "molecular", tolerance_ppm=tolerance_ppm)
        for position, mz in enumerate(masses)
    ]
