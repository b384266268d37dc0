"""Limits that a laboratory can change: numbers, switches and tolerance bands."""

from typing import Any, Literal

from confirm_app.engine.method import Record

EPSILON = 1e-9  # room for floating point; nothing is rounded before it is compared

Band = dict[str, Any]


class Parameter(Record, frozen=True):
    name: str
    label: str
    clause: str
    unit: str  # "ions" and "scans" take whole numbers
    default: Any  # a number, a bool or a list of bands; None: no limit, unless a laboratory sets one
    looser: Literal["higher", "lower", "either", "neither"] = "higher"  # the direction in which more results pass

    @property
    def type(self) -> Literal["switch", "bands", "integer", "number"]:
        if isinstance(self.default, bool):
            return "switch"
        if isinstance(self.default, list):
            return "bands"
        return "integer" if self.unit in ("ions", "scans") else "number"


def band(start: float = 0, *, inclusive: bool = True, absolute: float = 0, relative: float = 0) -> Band:
    """From reference abundance `start` up to the next band, the greater of the two tolerances applies."""
    return {"from": start, "inclusive": inclusive, "absolute": absolute, "relative": relative}


def above(start: float, *, absolute: float = 0, relative: float = 0) -> Band:
    return band(start, inclusive=False, absolute=absolute, relative=relative)


def tolerance(bands: list[Band], abundance: float) -> float | None:
    """Half the window around a relative abundance, or None below the table. Bands run from high to low."""
    for row in bands:
        if abundance > row["from"] + (-EPSILON if row["inclusive"] else EPSILON):
            relative = row["relative"] * abundance / 100
            return relative if relative > row["absolute"] else row["absolute"]
    return None


def within(value: float, low: float, high: float, strict: bool = False) -> bool:
    room = -EPSILON if strict else EPSILON
    return low - room <= value <= high + room


def reaches(value: float, limit: float) -> bool:
    return value >= limit - EPSILON


def exceeds(value: float, limit: float) -> bool:
    return value > limit + EPSILON
