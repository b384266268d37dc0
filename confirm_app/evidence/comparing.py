"""Whether a recomputed record is the recorded one, but for the last digits, in which machines differ."""

import math
from typing import Any

import msgspec

RELATIVE_TOLERANCE = 1e-7
ABSOLUTE_TOLERANCE = 1e-9  # for what is zero but for rounding
_ABSENT = "nothing"


def agree(recorded: float | None, derived: float | None) -> bool:
    return recorded == derived or _close(recorded, derived)


def first_difference(recorded: object, recomputed: object, name: str) -> str:
    """Empty if there is none. Only fractions have a tolerance: everything else must be equal."""
    if recorded == recomputed:
        return ""
    return _compare(msgspec.to_builtins(recorded), msgspec.to_builtins(recomputed), name)


def _compare(recorded: Any, recomputed: Any, place: str) -> str:
    if isinstance(recorded, dict) and isinstance(recomputed, dict):
        pairs = [(f"{place}.{key}", recorded.get(key), recomputed.get(key)) for key in recorded | recomputed]
    elif isinstance(recorded, list | tuple) and isinstance(recomputed, list | tuple):
        if len(recorded) != len(recomputed):
            return f"{place} has {len(recorded)} items as recorded, and {len(recomputed)} as recomputed"
        pairs = [(f"{place}[{i}]", *pair) for i, pair in enumerate(zip(recorded, recomputed, strict=True))]
    elif agree(recorded, recomputed):
        return ""
    else:
        return f"{place} is recorded as {_shown(recorded)}, and recomputes as {_shown(recomputed)}"
    return next(filter(None, (_compare(ours, theirs, inner) for inner, ours, theirs in pairs)), "")


def _close(one: Any, other: Any) -> bool:
    fractions = isinstance(one, float) and isinstance(other, float)
    return fractions and math.isclose(one, other, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)


def _shown(value: Any) -> str:
    if isinstance(value, dict | list | tuple):
        return "present"
    return _ABSENT if value is None else repr(value)
