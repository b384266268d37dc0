"""The rules by which a run is accepted. Each gives checks with a value and a window; one that fails rejects the run."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from confirm_app.engine.quantifying.curves import Curve
from confirm_app.engine.quantifying.limits import is_outside, is_over, is_under
from confirm_app.engine.quantities import RunCheck, RunLimits, RunPoint
from confirm_app.engine.table import Status

CLAUSE = "method"  # the limits are the laboratory's, and no standard's


def _check(kind: str, status: Status, message: str, *figures: float | None, of: RunPoint | None = None) -> RunCheck:
    value, low, high = (None if figure is None else float(figure) for figure in (*figures, None, None, None)[:3])
    return RunCheck(
        kind, CLAUSE, status, message, value, low, high, of.injection if of else None, of.level if of else ""
    )


def _at_least(kind: str, value: float, least: float, enough: str, too_few: str) -> RunCheck:
    short = is_under(value, least)
    return _check(kind, "fail" if short else "pass", too_few if short else enough, value, least)


def of_the_curve(curve: Curve | None, span: tuple[float, float] | None) -> Iterator[RunCheck]:
    if curve is None or span is None:
        yield _check("curve", "fail", "No curve can be fitted, because too few calibrators have a response")
        return
    if curve.turns:
        yield _check(
            "curve", "fail", "The quadratic curve changes direction between the lowest and the highest calibrator"
        )
    elif not curve.rises:
        yield _check(
            "curve", "fail", "The response does not rise with the concentration. Check the calibrators' levels"
        )
    else:
        yield _check("curve", "pass", "The response rises with the concentration")
    if span[0] >= span[1]:
        message = "The calibrators do not cover a range. With one level, the method must give both ends of the range"
        yield _check("range", "fail", message)


def of_calibrators(points: Sequence[RunPoint], limits: RunLimits) -> Iterator[RunCheck]:
    calibrators = [point for point in points if point.kind == "calibrator"]
    in_use = [point for point in calibrators if not point.excluded]
    lowest = min((point.nominal for point in in_use if point.nominal), default=None)
    for point in calibrators:
        window = limits.lowest_calibrator_percent if point.nominal == lowest else limits.calibrator_percent
        if point.excluded:
            message = f"The calibrator “{point.level}” was excluded"
            yield _check("calibrator", "not_evaluated", message, point.accuracy_percent, of=point)
        elif point.nominal:  # one with none of the analyte has no accuracy
            yield _accuracy("calibrator", f"The calibrator “{point.level}”", point, window, limits)
    if calibrators:
        share, least = 100 * len(in_use) / len(calibrators), limits.calibrators_in_use_percent
        yield _at_least(
            "calibrators_in_use", share, least, "Enough calibrators are in use", "Too many calibrators are excluded"
        )
    levels = len({point.nominal for point in in_use if point.is_fitted and point.nominal})
    yield _at_least(
        "levels", levels, limits.fewest_levels, "The curve has enough levels", "The curve has too few levels"
    )


def _accuracy(kind: str, name: str, point: RunPoint, percent: float, limits: RunLimits) -> RunCheck:
    recovery, standard_window = point.recovery_percent, (limits.standard_low_percent, limits.standard_high_percent)
    accuracy, window = point.accuracy_percent, (100 - percent, 100 + percent)
    if recovery is not None and is_outside(recovery, *standard_window):
        message = f"{name} has an internal standard outside its window"
        return _check(kind, "fail", message, recovery, *standard_window, of=point)
    if point.unidentified:
        return _check(kind, "fail", f"{name} is not identified", of=point)
    if point.nominal is None:
        return _check(kind, "pass", f"{name} is identified", of=point)
    if accuracy is None:
        cause = (
            "has no peak that can be measured"
            if point.response is None
            else "has a response from which the curve gives no concentration"
        )
        return _check(kind, "fail", f"{name} {cause}", None, *window, of=point)
    outside = is_outside(accuracy, *window)
    message = f"{name} is {'outside' if outside else 'within'} ±{percent:g} % of its value"
    return _check(kind, "fail" if outside else "pass", message, accuracy, *window, of=point)


def of_qcs(points: Sequence[RunPoint], limits: RunLimits, brackets: Sequence[list[int]]) -> Iterator[RunCheck]:
    qcs = [point for point in points if point.kind == "qc"]
    checks = [_accuracy("qc", f"The QC “{point.level}”", point, limits.qc_percent, limits) for point in qcs]
    if not checks:
        yield _check("qc", "warning", "The batch has no QC for this analyte")
    if not checks or not is_under(limits.qcs_passing_percent, 100):
        yield from checks
        return
    # Where some QCs may fail, only the shares decide.
    yield from (replace(check, status="warning") if check.status == "fail" else check for check in checks)
    for bracket in brackets or [[]]:
        together = [check for check in checks if not bracket or check.injection in bracket]
        words = "Enough QCs pass", "Too few QCs pass"
        yield replace(_at_least("qcs_passing", _passing(together), limits.qcs_passing_percent, *words), qcs=bracket)
        for level in sorted({check.level for check in together}):
            share, least = _passing([c for c in together if c.level == level]), limits.qcs_passing_a_level_percent
            words = f"Enough QCs of the level “{level}” pass", f"Too few QCs of the level “{level}” pass"
            yield replace(_at_least("qcs_of_level", share, least, *words), level=level, qcs=bracket)


def _passing(checks: Sequence[RunCheck]) -> float:
    return 100 * sum(check.status == "pass" for check in checks) / len(checks)


def of_blanks(
    points: Sequence[RunPoint], limits: RunLimits, curve: Curve | None, span: tuple[float, float] | None
) -> Iterator[RunCheck]:
    """Each blank's response, in percent of the lowest calibrator's."""
    fitted = [point for point in points if point.is_fitted and point.nominal]
    if curve is None or span is None:
        return
    lowest = [point for point in fitted if point.nominal == min(other.nominal or 0.0 for other in fitted)]
    response, signal = (sum(getattr(p, name) or 0.0 for p in lowest) / len(lowest) for name in ("response", "signal"))
    at_lower_end = 100 * curve.response(span[0]) / response
    for blank in (point for point in points if point.kind == "blank"):
        if blank.unmeasured:
            yield _check("blank", "warning", "A blank or negative control has no data for this analyte", of=blank)
        elif blank.signal is None:
            yield _check("blank", "pass", "A blank or negative control has no peak", of=blank)
        else:
            # Without an internal standard in the blank, the quantifiers themselves are compared.
            share = 100 * (blank.signal / signal if blank.response is None else blank.response / response)
            yield _blank(blank, share, limits.blank_warning_percent, at_lower_end)


def _blank(blank: RunPoint, share: float, warning: float, at_lower_end: float) -> RunCheck:
    name, lowest = "A blank or negative control", f"{warning:g} % of the lowest calibrator's response"
    if not is_under(share, at_lower_end):
        return _check(
            "blank", "fail", f"{name} reaches the lower end of the range", share, None, at_lower_end, of=blank
        )
    if is_over(share, warning):
        return _check("blank", "warning", f"{name} has more than {lowest}", share, None, warning, of=blank)
    return _check("blank", "pass", f"{name} has at most {lowest}", share, None, warning, of=blank)
