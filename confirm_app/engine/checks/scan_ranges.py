"""Whether the scans were wide enough for the analyte. Sample and reference count by the range that both cover."""

from confirm_app.engine import masses
from confirm_app.engine.checks.case import Case, Stage
from confirm_app.engine.checks.limits import reaches
from confirm_app.engine.checks.spectra import SpectrumPair
from confirm_app.engine.measurement import Interval
from confirm_app.engine.table import Check, Status

_UNSTATED = "The scan range is not given"


def _ranges(both: SpectrumPair) -> list[Interval]:
    return [one.source.scan_range for one in (both.sample, both.reference) if one and one.source.scan_range]


def check_scan_end(case: Case, clause: str, both: SpectrumPair, beyond_da: float) -> None:
    """A heavier substance with the same fragments shows only above the analyte's molecular weight."""
    analyte, ranges = case.table.analyte, _ranges(both)
    weight = masses.molecular_weight(analyte)
    if not ranges or not weight:
        message = "The scan range is not checked: give a formula or a molecular weight" if ranges else _UNSTATED
        case.add("scan_range", clause, "not_evaluated", message)
        return
    end, needed = min(high for _, high in ranges), weight + beyond_da
    status: Status = "pass" if reaches(end, needed) else "warning"
    message = f"The full scan {'reaches' if status == 'pass' else 'ends below'} the molecular weight + {beyond_da:g}"
    case.add("scan_range", clause, status, message, None, end, needed)


def check_scan_start(case: Case, clause: str, both: SpectrumPair, lowest_mz: float) -> None:
    if ranges := _ranges(both):
        start = min(low for low, _ in ranges)
        if reaches(start, lowest_mz):
            case.add(
                "scan_start",
                clause,
                "pass",
                "The full scan starts above the background ions of air",
                None,
                start,
                lowest_mz,
            )
        else:
            message = "The full scan starts so low that it includes background ions of air"
            case.add("scan_start", clause, "warning", message, None, start, lowest_mz)


def check_scan_margin(case: Case, clause: str, stage: Stage, both: SpectrumPair, above_ra: float, room: float) -> None:
    """The selected ions, and the reference's stronger ones, lie at least `room` inside the range."""
    if not (ranges := _ranges(both)) or both.reference is None:
        case.checks.append(Check("scan_margin", clause, "not_evaluated", _UNSTATED, None, both.precursor_mz))
        return
    start, end = max(low for low, _ in ranges), min(high for _, high in ranges)
    mzs = [pair.reference.mz for pair in stage.pairs if pair.reference.precursor_mz == both.precursor_mz]
    mzs += [mz for mz, _ in both.reference.above(above_ra)]
    margin, mz = min(((min(mz - start, end - mz), mz) for mz in mzs), default=(room, None))
    if reaches(margin, room):
        message = "The scan range extends far enough beyond the ions"
        case.checks.append(Check("scan_margin", clause, "pass", message, None, both.precursor_mz))
    else:
        message = f"An ion lies within {room:g} Da of the end of the scan range, or beyond it"
        case.checks.append(Check("scan_margin", clause, "warning", message, mz, both.precursor_mz))
