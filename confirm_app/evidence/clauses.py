"""Whether the points, and the checks that rest on other injections or on whole spectra, follow from the record.

Like `integrals`, this must hold for the records of every release, so it calls nothing of the engine. A point that an
earlier release gave on a note has a check of the kind `evidence`, and stands as it was signed.
"""

from collections.abc import Iterator, Sequence
from math import inf

from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.method import Analyte, Method
from confirm_app.engine.table import Check, Judgement, PeakTable, TableIon, TablePeak
from confirm_app.evidence.comparing import agree
from confirm_app.evidence.judged_figures import Recorded, figures_of
from confirm_app.evidence.ratios import named
from confirm_app.evidence.verdicts import DETECTION_SNR, NOISELESS_SCANS, ROOM

FOLLOWS_FROM, REQUIRED_ABOVE_PERCENT = 0.9, 10


def clause_faults(table: PeakTable, judgement: Judgement) -> Iterator[str]:
    if judgement.points is not None:
        total = float(sum(item.points for item in judgement.point_items))
        stated = [check.value for check in judgement.checks if check.kind == "points" and check.status == "pass"]
        if not all(agree(points, total) for points in (judgement.points, *stated)):
            yield f"its points are recorded as {judgement.points!r}, but its items add up to {total!r}"
    for check in judgement.checks:
        if check.status == "pass" and (lack := _lack(check, table, judgement)):
            yield f"{named(check)} is recorded as 'pass', but {lack}"
    is_told = any(check.kind == "same_run" and check.status == "warning" for check in judgement.checks)
    if table.batch.other_runs and judgement.base_ion is not None and not is_told:
        yield "it depends on an injection of another run, but no check reports that"


def _lack(check: Check, table: PeakTable, judgement: Judgement) -> str:
    links = table.rulings.linked
    match check.kind:
        case "no_other_ions":
            return _unmatched(table, None, table.sample, table.reference, 0, "the reference")
        case "reference_ions_present" if table.standard == "iso-21253-1":
            above = REQUIRED_ABOVE_PERCENT
            return _unmatched(table, check.precursor_mz, table.reference, table.sample, above, "the sample")
        case "other_column":
            polarities = {link.table.technique.column_polarity for link in links if not link.spiked}
            own = table.technique.column_polarity
            return "" if own and polarities - {own, None} else "no linked result has a column of another polarity"
        case "other_detector":
            is_filed = any(item.source == check.kind and item.sha256 for item in table.rulings.evidence)
            return "" if is_filed else "no file is named for it"
        case "spike":
            own_ion = table.sample.ions[judgement.base_ion or 0]
            spiked = [_size(ion) for link in links if link.spiked for ion in link.table.sample.ions]
            follows = agree(check.low, _size(own_ion)) and any(agree(check.value, size) for size in spiked)
            return "" if follows else "its figures are not the areas of the sample and of a spiked injection"
    return ""


def _size(ion: TableIon) -> float:
    return ion.area or ion.abundance


def _unmatched(
    table: PeakTable, precursor_mz: float | None, one: TablePeak | None, other: TablePeak | None, above: float, of: str
) -> str:
    """Names an ion that follows the first peak and is nowhere in the other's spectrum."""
    ours, theirs = ([s for s in (p.spectra if p else ()) if s.precursor_mz == precursor_mz] for p in (one, other))
    if not (ours and theirs):
        return "a spectrum is not recorded"
    if len(ours) > 1:
        return ""  # the record does not say to which polarity or energy a check belongs
    changes = (table.profile.changes if table.profile else {}) | table.analyte.overrides
    own = _following(ours[0], changes.get("min_snr", DETECTION_SNR))
    if one is table.reference:  # another analyte's ions are not required of the sample
        others = {ion.mz for ion in ours[0].traced or () if ion.listed_for}
        own = [peak for peak in own if peak[0] not in others]
    known = [mz for mz, _ in theirs[0].peaks] + [ion.mz for ion in theirs[0].traced or ()]
    known += [ion.mz for ion in table.sample.ions] + [ion.mz for ion in table.rulings.set_aside]
    ranges = [spectrum.scan_range or (0, inf) for spectrum in (ours[0], theirs[0])]
    floor = above / 100 * max((height for _, height in own), default=0)
    for mz, height in own:
        tolerance_da = (max(0.01, mz * 20e-6) if table.technique.accurate_mass else 0.5) + 2 * ROOM
        is_due = height > floor * (1 + 1e-6) and all(low <= mz <= high for low, high in ranges)
        if is_due and not any(abs(mz - near) <= tolerance_da for near in known):
            return f"{of} has no ion at m/z {mz:.4f}"
    return ""


def _following(spectrum: Spectrum, min_snr: float) -> list[tuple[float, float]]:
    if spectrum.traced is None:
        return spectrum.peaks
    return [
        (ion.mz, ion.intensity)
        for ion in spectrum.traced
        if ion.correlation >= FOLLOWS_FROM - ROOM
        if (ion.points >= NOISELESS_SCANS if ion.snr is None else ion.snr > min_snr - ROOM)
    ]


class ReportingLimits:
    """A limit from the weakest reference, held against the references' recorded peaks."""

    def __init__(self, method: Method, injections: Sequence[InjectionRecord], recorded: Recorded) -> None:
        self._method, self._recorded = method, recorded
        self._references = [
            injection for injection in injections if injection.role == "reference" and not injection.error
        ]

    def faults(self, outcome: Outcome, analyte: Analyte, table: PeakTable, judgement: Judgement) -> Iterator[str]:
        for check in judgement.checks:
            if check.kind != "reporting_limit" or check.ion is None or check.low is None:
                continue
            limit = analyte.reporting_limit
            if self._method.settings.reporting_limit_from == "weakest_reference":
                limit = self._weakest(outcome, analyte, check.ion, table.technique.abundance)
            if not (agree(check.low, limit) and agree(check.value, table.sample.ions[check.ion].abundance)):
                yield f"{named(check)} has {check.value!r} against {check.low!r}, but the limit is {limit!r}"

    def _weakest(self, outcome: Outcome, analyte: Analyte, place: int, measure: str) -> float | None:
        levels = {level.name: level.amounts for level in self._method.levels}
        own, responses = outcome.peak.ions[place] if outcome.peak else None, []
        for injection in self._references:
            other = self._recorded(injection.number, analyte.name)
            ion = other.peak.ions[place] if other.peak else None
            is_held = not (levels and injection.level) or levels.get(injection.level, {}).get(analyte.name, 0) != 0
            if not (ion and own and is_held and ion.from_spectrum == own.from_spectrum):
                continue
            is_seen = (
                (ion.from_spectrum or ion.points >= NOISELESS_SCANS) if ion.snr is None else ion.snr > DETECTION_SNR
            )
            amount, scale = _amount(other, place, measure), self._scale(injection.number, analyte, measure)
            if is_seen and amount > 0 and scale and not (other.decision and other.decision.excluded):
                responses.append(amount / scale)
        return min(responses) * self._scale(outcome.injection, analyte, measure) if responses else None

    def _scale(self, number: int, analyte: Analyte, measure: str) -> float:
        if analyte.internal_standard is None:
            return 1.0
        standard = next(one for one in self._method.analytes if one.name == analyte.internal_standard)
        place = next((place for place, ion in enumerate(standard.ions) if ion.quantifier), 0)
        return _amount(self._recorded(number, standard.name), place, measure)


def _amount(outcome: Outcome, place: int, measure: str) -> float:
    ion = outcome.peak.ions[place] if outcome.peak else None
    return figures_of(ion, measure)["abundance"] or 0.0
