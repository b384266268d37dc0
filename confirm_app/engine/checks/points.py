"""Identification points, itemized. Each ion earns once, over all stages and linked techniques."""

from typing import NamedTuple

from confirm_app.engine.checks import further_points
from confirm_app.engine.checks.case import Case
from confirm_app.engine.checks.ions import UNIT_TOLERANCE_DA, is_surviving_precursor, label, same_ion, same_polarity
from confirm_app.engine.checks.limits import exceeds
from confirm_app.engine.table import PointItem, TableIon

# Released names
EVIDENCE_SOURCES, EvidenceSource = further_points.EVIDENCE_SOURCES, further_points.EvidenceSource
MAX_TECHNIQUES, evidence_points = further_points.MAX_TECHNIQUES, further_points.further_points


class Worth(NamedTuple):
    ion: float
    precursor: float
    product: float


def ion_points(
    case: Case, unit: Worth, accurate: Worth, max_isolation_width: float | None = None, unit_ion_twice: bool = False
) -> list[PointItem]:
    """With `unit_ion_twice`, an ion measured at unit mass may earn again by being selected as a precursor."""
    parts = [("", case), *((f" ({name})", part) for name, part in case.linked)]
    exact = all(part.accurate for _, part in parts)
    entries = [
        (ion, stage.tandem, part, suffix) for suffix, part in parts for stage in part.stages for ion in stage.counted
    ]
    # Full-scan ions first, since they rule out a precursor's point; then the better of two measurements of one ion.
    entries.sort(key=lambda entry: (entry[1], not entry[2].accurate, -entry[0].mz, entry[0].precursor_mz or 0))
    items: list[PointItem] = []
    earned: list[TableIon] = []
    selected: list[tuple[float, TableIon]] = []
    for ion, tandem, part, suffix in entries:
        if any(same_ion(ion, other, exact) for other in earned):
            continue
        earned.append(ion)
        worth = accurate if part.accurate else unit
        if not tandem:
            items.append(PointItem(f"Ion {label(ion.mz, None)}{suffix}", worth.ion))
            if part.accurate or not unit_ion_twice:
                selected.append((ion.mz, ion))
            continue
        precursor_mz = ion.precursor_mz or 0
        repeated = any(abs(precursor_mz - mz) < UNIT_TOLERANCE_DA and same_polarity(ion, by) for mz, by in selected)
        if not repeated and not _too_wide(part, ion, max_isolation_width):
            selected.append((precursor_mz, ion))
            name = f"Precursor {label(precursor_mz, None)}" if precursor_mz else "Precursor"
            items.append(PointItem(name + suffix, worth.precursor))
        if not is_surviving_precursor(ion):
            items.append(PointItem(f"Product {label(ion.mz, ion.precursor_mz)}{suffix}", worth.product))
    return items


def _too_wide(case: Case, ion: TableIon, limit: float | None) -> bool:
    if limit is None:
        return False
    sample = next(pair.sample for pair in case.pairs if pair.reference is ion)
    return exceeds(max(ion.isolation_width or 0, sample.isolation_width or 0), limit)


def measured_ratios(case: Case) -> int:
    return sum(stage.ratios for part in (case, *(part for _, part in case.linked)) for stage in part.stages)


def award(case: Case, items: list[PointItem]) -> float:
    """Points are earned only where nothing failed."""
    case.point_items = items if case.first("fail") is None else []
    case.points = float(sum(item.points for item in case.point_items))
    return case.points
