"""Relative abundances and their windows."""

import math

from confirm_app.engine.checks.case import Case, Pair, Stage, amounts
from confirm_app.engine.checks.ions import has_peak, same_ion
from confirm_app.engine.checks.limits import Band, reaches, tolerance, within
from confirm_app.engine.table import Status


def scale(case: Case, stage: Stage, to_own_strongest: bool = False) -> None:
    """Sets each ion's relative abundance: to the base ion, or in the sample to its own strongest ion."""
    pairs = stage.pairs
    reference = amounts([pair.reference for pair in pairs], stage.from_spectra)
    sample = amounts([pair.sample for pair in pairs], stage.from_spectra)
    place = pairs.index(stage.base)
    if to_own_strongest:
        sample_base = max(sample)
    else:
        sample_base = sample[place] if has_peak(stage.base.sample, case.criteria.detection_floor) else 0
    reference_base = reference[place]
    for place, pair in enumerate(pairs):
        pair.reference_ra = reference[place] / reference_base * 100 if reference_base else 0.0
        pair.sample_ra = sample[place] / sample_base * 100 if sample_base else None


def check_ratios(
    case: Case,
    stage: Stage,
    pairs: list[Pair],
    bands: list[Band],
    clause: str,
    floor: tuple[float, float] = (0.0, 0.0),
    ceiling: float = math.inf,
    unscaled: Status = "missing",
) -> None:
    """A lower limit under the first number of `floor` becomes the second."""
    if stage.from_spectra:
        chosen = case.table.technique.abundance == "spectrum"
        message = "Ratios come from spectra" + ("" if chosen else ": there are too few scans to integrate")
        case.add("ratio_source", clause, "pass" if chosen else "warning", message)
    for pair in pairs:
        expected, found = pair.reference_ra, pair.sample_ra
        width = tolerance(bands, expected) if expected else None
        if width is None:
            message = "The reference's abundance is too low for the table to give a window"
            case.add("ion_ratio", clause, "missing", message, pair, found, None, None, expected)
            continue
        low, high = expected - width, expected + width
        if low < floor[0]:
            low = floor[0] if reaches(low, floor[0]) else floor[1]
        if high > ceiling:
            high = ceiling
        if found is None:
            message = "No ratio: the base ion of this MS stage has no peak"
            status: Status = unscaled
        elif within(found, low, high):
            status, message = "pass", "Ion ratio is within its window"
        else:
            status, message = "fail", "Ion ratio is outside its window"
        case.add("ion_ratio", clause, status, message, pair, found, low, high, expected)
        if found is not None and not same_ion(pair.reference, stage.base.reference, case.accurate):
            stage.ratios += 1
