"""A standard's limits as a profile and an analyte's overrides change them."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from msgspec import json

from confirm_app.engine import standards
from confirm_app.engine.checks.limits import EPSILON, Band, Parameter, band, exceeds, tolerance
from confirm_app.engine.checks.standard import Criteria, Standard
from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.method import Profile
from confirm_app.engine.table import Departure

MAX_BANDS = 20
MAX_LIMIT = 1e9
HIGHEST_ABUNDANCE = 1000  # above 100 only where an analyst scales to the second ion


def criteria_for(standard: str, profile: Profile | None, overrides: Mapping[str, Any] | None) -> Criteria:
    if profile is None and not overrides:
        return _published(standard)
    return _changed(standard, json.encode((profile, overrides or {})))


def criteria_name(standard: str, profile: Profile | None, overrides: Mapping[str, Any] | None = None) -> str:
    """The name to report under. It is never the standard's alone once anything is changed."""
    return criteria_for(standard, profile, overrides).name


def departures(standard: str, changes: Mapping[str, Any]) -> list[Departure]:
    """How the changes differ from the standard. Raises InputError, naming each parameter at fault."""
    published = standards.get_standard(standard)
    return _departures(published, _validated(published, changes))


def real_changes(standard: str, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes in their stored form, without those that only repeat the standard's value."""
    published = standards.get_standard(standard)
    values = _validated(published, changes)
    return {p.name: values[p.name] for p in published.parameters if values.get(p.name, p.default) != p.default}


def loosened(standard: str, before: Mapping[str, Any], after: Mapping[str, Any]) -> set[str]:
    """The parameters that let more pass under the changes `after` than under the changes `before`."""
    published = standards.get_standard(standard)
    old, new = _validated(published, before), _validated(published, after)
    values = [(p, old.get(p.name, p.default), new.get(p.name, p.default)) for p in published.parameters]
    changed = [(p, former, value) for p, former, value in values if value != former]
    # Optional limits are alternatives, so a second one can widen the window that the first gave.
    had_one = any(p.default is None and former is not None for p, former, _ in values)
    return {p.name for p, former, value in changed if _loosens(p, value, former) or (former is None and had_one)}


@lru_cache
def _published(standard: str) -> Criteria:
    return _resolve(standards.get_standard(standard), None, {})


@lru_cache(maxsize=1024)
def _changed(standard: str, encoded: bytes) -> Criteria:
    profile, overrides = json.decode(encoded, type=tuple[Profile | None, dict[str, Any]])
    return _resolve(standards.get_standard(standard), profile, overrides)


def _resolve(standard: Standard, profile: Profile | None, overrides: dict[str, Any]) -> Criteria:
    defaults = {parameter.name: parameter.default for parameter in standard.parameters}
    of_profile = defaults | _validated(standard, profile.changes if profile else {})
    limits = of_profile | _validated(standard, overrides)
    found = _departures(standard, limits)
    own = [f"profile {profile.name}, version {profile.version}"] if profile else []
    if limits != of_profile:
        own.append("overrides for this analyte")
    if any(departure.loosens for departure in found):
        name = f"Laboratory criteria ({'; '.join(own)}), looser than {standard.name}"
    else:
        name = f"{standard.name} with {' and '.join(own)}" if own else standard.name
    floor = limits["min_snr"] + (EPSILON if standard.snr_must_exceed else -EPSILON)
    version = f"{standard.edition}, reading {standard.reading_version}"
    return Criteria(standard, limits, found, name, version, floor, min(floor, 3 - EPSILON))


def _validated(standard: Standard, changes: Mapping[str, Any]) -> dict[str, Any]:
    parameters = {parameter.name: parameter for parameter in standard.parameters}
    values, faults = {}, []
    for name, value in changes.items():
        try:
            if name not in parameters:
                raise ValueError(f"{standard.name} has no such parameter; it has {', '.join(parameters)}")
            values[name] = _value(parameters[name], value)
        except ValueError as error:
            faults.append(Fault(name, str(error)))
    if faults:
        raise InputError.of(faults)
    return values


def _value(parameter: Parameter, value: Any) -> Any:
    if value is None and parameter.default is None:
        return None
    if parameter.type == "bands":
        return _bands(value)
    if parameter.type == "switch":
        if not isinstance(value, bool):
            raise ValueError("must be true or false")
        return value
    if not _is_amount(value):
        raise ValueError("must be a finite number, zero or more")
    if parameter.type == "integer":
        if value < 1 or value != int(value):
            raise ValueError("must be a whole number, 1 or more")
        return int(value)
    return value


def _is_amount(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= MAX_LIMIT


def _bands(value: Any) -> list[Band]:
    if not isinstance(value, list) or not 0 < len(value) <= MAX_BANDS:
        raise ValueError(f"must be a list of 1 to {MAX_BANDS} bands")
    rows = []
    for number, given in enumerate(value, 1):
        if not isinstance(given, dict) or given.keys() - band().keys():
            raise ValueError(f"band {number} may hold only from, inclusive, absolute and relative")
        row = band() | given
        if not all(_is_amount(row[key]) for key in ("from", "absolute", "relative")) or row["from"] > 100:
            raise ValueError(f"band {number} needs finite numbers, zero or more, and must start at 100 or below")
        if not isinstance(row["inclusive"], bool):
            raise ValueError(f"band {number}: inclusive must be true or false")
        if not row["absolute"] and not row["relative"]:
            raise ValueError(f"band {number} needs an absolute or a relative tolerance")
        rows.append(row)
    if len({row["from"] for row in rows}) < len(rows):
        raise ValueError("two bands start at the same abundance")
    return sorted(rows, key=lambda row: -row["from"])


def _departures(standard: Standard, values: Mapping[str, Any]) -> list[Departure]:
    return [
        Departure(
            parameter.clause,
            f"{parameter.label}: {describe(parameter, value)} instead of {describe(parameter, parameter.default)}",
            _loosens(parameter, value, parameter.default),
        )
        for parameter in standard.parameters
        if (value := values.get(parameter.name, parameter.default)) != parameter.default
    ]


def _loosens(parameter: Parameter, value: Any, former: Any) -> bool:
    if parameter.type == "bands":
        return _wider_anywhere(value, former)
    if parameter.looser in ("either", "neither"):
        return parameter.looser == "either"
    if value is None or former is None:
        return value is None
    return value > former if parameter.looser == "higher" else value < former


def _wider_anywhere(changed: list[Band], published: list[Band]) -> bool:
    # Both tolerances are linear between these abundances, so nothing in between can be wider.
    rows = changed + published
    corners = {row["from"] for row in rows} | {100, HIGHEST_ABUNDANCE}
    corners |= {100 * row["absolute"] / row["relative"] for row in rows if row["relative"]}
    for abundance in (corner + step for corner in corners for step in (-1e-6, 0, 1e-6)):
        new, old = tolerance(changed, abundance), tolerance(published, abundance)
        if new is not None and exceeds(new, -math.inf if old is None else old):
            return True
    return False


def describe(parameter: Parameter, value: Any) -> str:
    """A parameter's value in words."""
    if value is None:
        return "no limit"
    if parameter.type == "switch":
        return "on" if value else "off"
    if parameter.type == "bands":
        return "; ".join(map(_describe_band, value))
    return f"{value:.10g} {parameter.unit}".strip()


def _describe_band(row: Band) -> str:
    widths = [
        f"±{row[key]:.10g}{unit}" for key, unit in (("absolute", " absolute"), ("relative", " % relative")) if row[key]
    ]
    return f"RA {'≥' if row['inclusive'] else '>'} {row['from']:.10g}: {' or '.join(widths)}"
