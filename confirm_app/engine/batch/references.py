"""Choosing and averaging references. How well a reference fits the sample never enters."""

import math
from collections.abc import Sequence
from itertools import product
from statistics import fmean

from msgspec.structs import replace

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.judging import retention_index
from confirm_app.engine.table import TablePeak


def by_distance(references: Sequence[InjectionRecord], shot: InjectionRecord) -> list[InjectionRecord]:
    """Nearest in the sequence first; on a tie, the following injection."""
    return sorted(references, key=lambda reference: (abs(reference.order - shot.order), -reference.order))


def signal_gap(reference: TablePeak, sample: TablePeak) -> float:
    """How far apart the two are in signal, on the reference's base ion. Infinite if either has none."""
    base = max(range(len(reference.ions)), key=lambda position: reference.ions[position].abundance)
    ours, theirs = sample.ions[base].abundance, reference.ions[base].abundance
    return abs(math.log(ours / theirs)) if ours > 0 and theirs > 0 else math.inf


def with_mean_ratios(nearest: TablePeak, references: Sequence[TablePeak]) -> TablePeak:
    """The nearest reference's times and signal level, with each ratio the mean over all references.

    Ratios are averaged, not areas, so that a strong calibrator does not outweigh a weak one.
    """
    ions = list(nearest.ions)
    for tandem, measure in product((False, True), ("abundance", "spectrum_intensity")):
        stage = [i for i, ion in enumerate(ions) if (ion.precursor_mz is not None) == tandem]
        own, *others = ([getattr(ion, measure) or 0.0 for ion in peak.ions] for peak in (nearest, *references))
        base = max(stage, key=own.__getitem__, default=None)
        if base is None or not own[base]:
            continue
        alike = [
            amounts
            for amounts, peak in zip(others, references, strict=True)
            if amounts[base] and (measure != "abundance" or peak.ions[base].from_spectrum == ions[base].from_spectrum)
        ]
        for position in stage if alike else ():
            ratio = fmean(amounts[position] / amounts[base] for amounts in alike)
            ions[position] = replace(ions[position], **{measure: ratio * own[base]})
    return replace(nearest, ions=ions)


def mean_rti(references: Sequence[TablePeak]) -> float | None:
    indices = []
    for peak in references:
        base = max(peak.ions, key=lambda ion: ion.abundance)
        if peak.markers and (index := retention_index(peak.markers, base.rt_min).value) is not None:
            indices.append(index)
    return fmean(indices) if indices else None
