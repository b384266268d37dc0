"""Retention time, relative retention time, void time and co-elution."""

from collections.abc import Callable

from confirm_app.engine.checks.case import Case, Pair
from confirm_app.engine.checks.limits import exceeds, reaches


def check_rt(case: Case, clause: str, limit_min: Callable[[float], float], strict: bool = False) -> None:
    """The base ion's time, against a limit that depends on the reference's time."""
    expected, found = case.base.reference.rt_min, case.base.sample.rt_min
    if not (expected and found):  # exports write 0 for a time that they lack
        case.add("retention_time", clause, "missing", "The base ion has no retention time", case.base)
        return
    limit = limit_min(expected)
    case.add_window("retention_time", clause, "Retention time", case.base, found, expected, limit, strict)
    _narrow_window(case, expected - limit, expected + limit)


def check_rrt(case: Case, clause: str, percent: float, pairs: list[Pair] | None = None) -> None:
    """Times relative to the internal standard's: the base ion's, or those of the given ions."""
    kind = "relative_retention_time"
    in_reference, in_sample = case.reference.internal_standard_rt_min, case.sample.internal_standard_rt_min
    for pair in pairs or [case.base]:
        if not (in_reference and in_sample and pair.reference.rt_min and pair.sample.rt_min):
            case.add(kind, clause, "missing", "The ion has no retention time", pair)
            continue
        expected = pair.reference.rt_min / in_reference
        limit = expected * percent / 100
        case.add_window(kind, clause, "Relative retention time", pair, pair.sample.rt_min / in_sample, expected, limit)
        if pair is case.base:
            _narrow_window(case, (expected - limit) * in_sample, (expected + limit) * in_sample)


def _narrow_window(case: Case, low: float, high: float) -> None:
    if case.rt_window_min:
        low, high = max(low, case.rt_window_min[0]), min(high, case.rt_window_min[1])
    case.rt_window_min = (low, high) if low <= high else None


def check_void_time(case: Case, clause: str, factor: float) -> None:
    void_min, rt_min = case.table.analyte.void_time_min, case.base.sample.rt_min
    if void_min is None or not rt_min:
        case.add("void_time", clause, "not_evaluated", "No void time is given" if void_min is None else "No peak time")
    elif reaches(rt_min, factor * void_min):
        case.add("void_time", clause, "pass", "The analyte is retained", case.base, rt_min, factor * void_min)
    else:
        case.add("void_time", clause, "fail", "Too close to the void time", case.base, rt_min, factor * void_min)


def check_coelution(case: Case, clause: str, pairs: list[Pair], fwhm_percent: float) -> list[Pair]:
    """Returns the ions whose apexes all lie within a share of the peak's width of each other, in both injections."""
    # An ion known only from a spectrum has no apex.
    traced = [pair for pair in pairs if not (pair.sample.from_spectrum or pair.reference.from_spectrum)]
    if len(traced) < 2 or case.base not in traced:
        return pairs
    apart = []
    for injection, peak in (("sample", case.sample), ("reference", case.reference)):
        times = {pair: rt_min for pair in traced if (rt_min := getattr(pair, injection).rt_min) is not None}
        if len(times) < len(traced):
            case.add("coelution", clause, "missing", f"An ion has no retention time in the {injection}")
        elif not peak.fwhm_min:
            case.add("coelution", clause, "not_evaluated", f"The {injection}'s peak width is not given")
        else:
            apart += _stray_ions(case, clause, injection, times, peak.fwhm_min * fwhm_percent / 100)
    return [pair for pair in pairs if pair not in apart]


def _stray_ions(case: Case, clause: str, injection: str, times: dict[Pair, float], limit_min: float) -> list[Pair]:
    spread_min = max(times.values()) - min(times.values())
    if not exceeds(spread_min, limit_min):
        case.add(
            "coelution", clause, "pass", f"The ions co-elute in the {injection}", None, spread_min, None, limit_min
        )
        return []
    stray = []
    first = last = apex = times[case.base]
    for pair in sorted(times, key=lambda pair: (abs(times[pair] - apex), times[pair])):
        spread_min = max(last, times[pair]) - min(first, times[pair])
        if exceeds(spread_min, limit_min):
            message = f"The ion does not co-elute in the {injection} and cannot be used"
            case.add("coelution", clause, "warning", message, pair, spread_min, None, limit_min)
            case.cap_at_indicated()
            stray.append(pair)
        else:
            first, last = min(first, times[pair]), max(last, times[pair])
    return stray
