"""Checks as people read them."""

from confirm_app.engine.checks import isotopes
from confirm_app.engine.checks.ions import label
from confirm_app.engine.checks.limits import EPSILON
from confirm_app.engine.checks.rti import SHOWN_ONLY
from confirm_app.engine.measurement import Doubt
from confirm_app.engine.table import Check, Judgement

DECIMALS = {
    "retention_time": 3,
    "relative_retention_time": 4,
    "void_time": 3,
    "coelution": 3,
    "retention_index": 2,
    "mass": 4,
    "bounds": 3,
    "spike": 0,
    "signal_level": 2,
    "ion_count": 0,
    "scans": 0,
    "resolution": 0,
    "reference_injections": 0,
    "spectrum_scans": 0,
}
MAX_DECIMALS = 10
_OF_SIGNAL = ("signal_to_noise", "reference")  # their value is an S/N, and a peak table writes 0 where there is no peak

NEAR_WINDOW_SHARE = 0.1  # of the tolerance
# For a limit on one side only: the share of the limit within which a value is close.
NEAR_LIMIT_SHARES = {
    "signal_to_noise": 0.25,
    "void_time": 0.02,
    "coelution": 0.1,
    "blank": 0.1,
    "extraneous_ions": 0.1,
    "reference_ions_present": 0.1,
    "library_match": 0.02,
    "reporting_limit": 0.1,
}
SUBJECTS = {
    "signal_to_noise": "S/N",
    "retention_index": "RTi deviation",
    "coelution": "Apex spread",
    **dict.fromkeys(("extraneous_ions", "reference_ions_present"), "Relative abundance"),
}


def shown(check: Check) -> tuple[str, str, str]:
    """Value, low and high, with enough digits to tell the value from each limit. What is absent is empty."""
    value, decimals = check.value, DECIMALS.get(check.kind, 1)
    if value == 0 and check.kind in _OF_SIGNAL:
        value = None
    if value is not None:
        limits = [limit for limit in (check.low, check.high) if limit is not None]
        # What was judged equal to a limit is printed as the limit.
        value = next((limit for limit in limits if abs(limit - value) <= EPSILON), value)
        while decimals < MAX_DECIMALS and any(
            limit != value and _digits(limit, decimals) == _digits(value, decimals) for limit in limits
        ):
            decimals += 1
    return _digits(value, decimals), _digits(check.low, decimals), _digits(check.high, decimals)


def _digits(number: float | None, decimals: int) -> str:
    return "" if number is None else f"{number:z.{decimals}f}"


def near_limits(judgement: Judgement) -> list[Doubt]:
    """Values so close to a limit, on either side, that another integration could turn the check."""
    doubts = []
    for check in judgement.checks:
        if check.value is None or (side := _near_side(check, check.value)) is None or _cannot_decide(check):
            continue
        subject = SUBJECTS.get(check.kind) or check.kind.replace("_", " ").capitalize()
        ion = "" if check.mz is None else f" of {label(round(check.mz, 4), check.precursor_mz)}"
        digits = shown(check)
        doubts.append(Doubt("near_limit", f"{subject}{ion} is {digits[0]}, close to its limit of {digits[side]}."))
    return doubts


def _cannot_decide(check: Check) -> bool:
    if (
        check.status == "not_evaluated"
        or check.kind == "signal_level"
        or check.clause in (SHOWN_ONLY, isotopes.SHOWN_ONLY)
    ):
        return True
    return check.kind == "retention_time" and check.status == "warning"


def _near_side(check: Check, value: float) -> int | None:
    """1 for the lower limit and 2 for the upper, as in `shown`."""
    low, high = check.low, check.high
    if low is not None and high is not None:
        centre = (low + high) / 2 if check.reference is None else check.reference
        above, below = high - centre, centre - low
        margin = NEAR_WINDOW_SHARE * (below if below > above else above)
        # No ratio can cross 0, nor 100 where the window is clipped there.
        if (not low or high == 100) and check.kind == "ion_ratio":
            low, high = low or None, None if high == 100 and above < below else high
    elif check.kind in NEAR_LIMIT_SHARES:
        margin = NEAR_LIMIT_SHARES[check.kind] * (low or high or 0)
    else:
        return None
    if low is not None and -margin < value - low < margin:
        return 1
    return 2 if high is not None and -margin < value - high < margin else None
