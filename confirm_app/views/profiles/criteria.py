"""A standard's parameters as the rows of a form, each with what it departs from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, NamedTuple

from django.http import QueryDict

from confirm_app.engine import judging
from confirm_app.engine.checks.limits import Band, band
from confirm_app.engine.errors import InputError
from confirm_app.engine.standards import Parameter, Standard
from confirm_app.views.typed_numbers import as_typed, typed_number

BAND_CELLS = ("edge", "from", "absolute", "relative")


class TypedBand(NamedTuple):
    edge: str = "from"  # or "above"
    start: str = ""
    absolute: str = ""
    relative: str = ""


@dataclass
class Criterion:
    parameter: Parameter
    value: Any = None
    typed: str = ""
    bands: list[TypedBand] = field(default_factory=list)
    error: str = ""
    effect: str = ""  # "looser" or "stricter", "changed" if neither; empty where it is the standard's value

    @property
    def published(self) -> list[str]:
        return judging.describe(self.parameter, self.parameter.default).split("; ")

    @property
    def own(self) -> list[str]:
        return judging.describe(self.parameter, self.value).split("; ")


def stored_criteria(standard: Standard, changes: Mapping[str, Any]) -> list[Criterion]:
    rows = []
    for parameter in standard.parameters:
        row = Criterion(parameter, changes.get(parameter.name, parameter.default))
        if parameter.type == "bands":
            row.bands = [_as_typed_band(one) for one in row.value]
        elif parameter.type != "switch":
            row.typed = as_typed(row.value)
        rows.append(_compared(standard, row))
    return rows


def posted_criteria(standard: Standard, data: QueryDict) -> list[Criterion]:
    rows = []
    for parameter in standard.parameters:
        row = Criterion(parameter, typed=data.get(parameter.name, ""))
        try:
            if parameter.type == "bands":
                cells = zip_longest(*(data.getlist(f"{parameter.name}.{cell}") for cell in BAND_CELLS), fillvalue="")
                row.bands = [TypedBand(*typed) for typed in cells if "".join(typed[1:]).strip()]
                row.value = [_band(typed, number) for number, typed in enumerate(row.bands, 1)]
            elif row.typed.strip() or parameter.default is not None:
                row.value = bool(row.typed) if parameter.type == "switch" else typed_number(row.typed, "it")
        except ValueError as error:
            row.error = _sentence(str(error))
        rows.append(row if row.error else _compared(standard, row))
    return rows


def changes_of(rows: list[Criterion]) -> dict[str, Any]:
    return {row.parameter.name: row.value for row in rows if row.effect}


def _compared(standard: Standard, row: Criterion) -> Criterion:
    try:
        found = judging.departures(standard.id, {row.parameter.name: row.value})
    except InputError as error:
        row.error = _sentence(error.faults[0].cause)
        return row
    if found:
        row.effect = "looser" if found[0].loosens else "changed" if row.parameter.looser == "neither" else "stricter"
    return row


def _as_typed_band(one: Band) -> TypedBand:
    widths = (as_typed(one[key] or None) for key in ("absolute", "relative"))
    return TypedBand("from" if one["inclusive"] else "above", as_typed(one["from"]), *widths)


def _band(typed: TypedBand, number: int) -> Band:
    return band(
        typed_number(typed.start, f"the abundance at which band {number} starts"),
        inclusive=typed.edge != "above",
        absolute=typed_number(typed.absolute.strip() or "0", f"the absolute tolerance of band {number}"),
        relative=typed_number(typed.relative.strip() or "0", f"the relative tolerance of band {number}"),
    )


def _sentence(cause: str) -> str:
    return f"{cause[0].upper()}{cause[1:]}."
