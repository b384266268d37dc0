"""The further identification points of ISO 21253-1, Table 5. Each rests on data, or on an attached file."""

from typing import NamedTuple

from confirm_app.engine.checks.case import Case
from confirm_app.engine.checks.ions import counterparts, label
from confirm_app.engine.checks.limits import exceeds, within
from confirm_app.engine.checks.own_ions import foreign_ions
from confirm_app.engine.checks.spectra import spectra_of
from confirm_app.engine.table import Check, Evidence, PointItem, Status, Technique

MAX_TECHNIQUES = 3
SPIKE_BROADENING = 1.3  # two equal peaks that lie about half their width apart sum to one that is this much wider


class EvidenceSource(NamedTuple):
    key: str
    label: str
    points: float
    techniques: int  # how many of the three techniques it takes, besides the analysis itself and linked results
    claimed: bool = True  # an analyst adds it. The others come with linked results


# ISO 21253-1, Table 5
EVIDENCE_SOURCES = [
    EvidenceSource("no_other_ions", "No other ions in the full scan", 1, 0),
    EvidenceSource("other_column", "A column of another polarity", 1, 0, claimed=False),
    EvidenceSource("spike", "The sample spiked with the analyte", 1, 1),
    EvidenceSource("other_detector", "Another selective detector", 1, 1),
    EvidenceSource("ionization_combination", "EI, positive CI and negative CI together", 3, 2, claimed=False),
]
_SOURCES = {source.key: source for source in EVIDENCE_SOURCES}


class _Assessment(NamedTuple):
    holds: bool
    message: str
    mz: float | None = None
    value: float | None = None
    low: float | None = None


def further_points(case: Case, clause: str) -> list[PointItem]:
    """A linked result on another column earns its point by itself. An analyst claims the others."""
    claims, items = list(case.table.rulings.evidence), []
    if _other_column(case).holds and not any(claim.source == "other_column" for claim in claims):
        claims.insert(0, Evidence("other_column", ""))
    room = MAX_TECHNIQUES - 1 - len(case.linked)
    used: set[str] = set()
    for claim in sorted(claims, key=lambda claim: claim.source == "other_detector"):
        if (source := _SOURCES.get(claim.source)) is None:
            case.add("evidence", clause, "warning", f"No point for {claim.source}: the standard gives no points for it")
            continue
        # Every further detector is a source of its own, if it has its own note and its own file.
        is_detector = claim.source == "other_detector"
        identity = {f"note {claim.note.strip().casefold()}", f"file {claim.sha256}"} if is_detector else {claim.source}
        found = _assessment(case, claim)
        if found.holds and identity & used:
            found = _Assessment(False, "it counts once")
        elif found.holds and source.techniques > room:
            found = _Assessment(False, "at most three techniques count")
        if found.holds:
            used, room = used | identity, room - source.techniques
            items.append(PointItem(source.label, source.points))
        status: Status = "pass" if found.holds else "warning"
        message = f"{source.label}: {'' if found.holds else 'no point, because '}{found.message}"
        case.checks.append(Check(claim.source, clause, status, message, found.mz, None, found.value, found.low))
    return items


def _assessment(case: Case, claim: Evidence) -> _Assessment:
    match claim.source:
        case "no_other_ions":
            return _no_other_ions(case)
        case "other_column":
            return _other_column(case)
        case "spike":
            return _spike(case)
        case "other_detector" if claim.note.strip() and claim.sha256:
            return _Assessment(True, claim.note)
        case "other_detector":
            return _Assessment(False, "it needs a note and an attached file")
    return _Assessment(False, "the three results must be linked, and then their ions earn the points")


def _no_other_ions(case: Case) -> _Assessment:
    stage = next((stage for stage in case.stages if stage.acquisition == "full_scan"), None)
    if stage is None:
        return _Assessment(False, "the analyte is not measured in a full scan")
    for _, reference, sample in spectra_of(case, stage):
        if sample is None or reference is None:
            return _Assessment(False, f"the {'sample' if sample is None else 'reference'} has no spectrum")
        if foreign := foreign_ions(case, sample, reference, stage.base.reference.mz):
            mz, abundance = foreign[0]
            message = f"the sample's peak has an ion that the reference lacks, at {abundance:,.1f} % of the base ion"
            return _Assessment(False, message + (f", and {len(foreign) - 1} more" if foreign[1:] else ""), mz)
    return _Assessment(True, "each ion of the sample's peak is in the reference too")


def has_other_polarity(one: Technique, other: Technique) -> bool:
    names = {technique.column.strip().casefold() for technique in (one, other)} - {""}
    return len(names) == len({one.column_polarity, other.column_polarity} - {None}) == 2


def _other_column(case: Case) -> _Assessment:
    for name, part in case.linked:
        if has_other_polarity(case.table.technique, part.table.technique):
            return _Assessment(True, f"{name} passes on {part.table.technique.column}")
    return _Assessment(False, "no result from such a column is linked and passes. Both methods must name their columns")


def _spike(case: Case) -> _Assessment:
    if case.spike is None:
        return _Assessment(False, "no spiked injection is linked")
    name, spiked, fault = case.spike
    if fault:
        return _Assessment(False, f"{name} {fault}")
    if not any(stage.ratios for stage in spiked.stages):
        return _Assessment(False, f"no ion ratio is measured in {name}")
    own = case.base.sample
    (theirs,) = counterparts([own], spiked.sample.ions, case.accurate)
    if theirs is None:
        return _Assessment(False, f"{name} lacks {label(own.mz, own.precursor_mz)}")
    if cause := _why_not_one_peak(case, spiked):
        return _Assessment(False, f"{name} {cause}")
    before, after = (own.area, theirs.area) if own.area and theirs.area else (own.abundance, theirs.abundance)
    if not exceeds(after, before):
        return _Assessment(False, f"the peak of {name} is not larger than the sample's", None, after, before)
    return _Assessment(True, f"{name} has one larger peak, with its ratios in their windows", None, after, before)


def _why_not_one_peak(case: Case, spiked: Case) -> str:
    """An isomer in the sample shows as a second peak, a shoulder or a wider peak, or it leaves the time of its own."""
    others, fwhm_min, rt_min = spiked.table.batch.other_peaks_min, spiked.sample.fwhm_min, spiked.base.sample.rt_min
    widths = [width for width in (case.sample.fwhm_min, spiked.reference.fwhm_min) if width]
    if others is None or not (fwhm_min and rt_min and widths):
        return "has no record of its width, or of the peaks beside it"
    low, high = spiked.rt_window_min or (rt_min, rt_min)
    if any(within(time, min(low, rt_min - 2 * fwhm_min), max(high, rt_min + 2 * fwhm_min)) for time in others):
        return "has a second peak or a shoulder"
    if exceeds(fwhm_min, SPIKE_BROADENING * max(widths)):
        return "has a wider peak than the sample and the reference"
    if exceeds(abs(_offset_min(case) - _offset_min(spiked)), fwhm_min):
        return "has its peak at another time than the sample"
    return ""


def _offset_min(case: Case) -> float:
    """From the reference's time, less the drift that the internal standard shows."""
    here, there = case.sample.internal_standard_rt_min, case.reference.internal_standard_rt_min
    return (case.base.sample.rt_min or 0) - (case.base.reference.rt_min or 0) * (here / there if here and there else 1)
