"""A method as it stands in the editor: the stored JSON's shape, but any value may still be the text that was typed."""

from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, NamedTuple

import msgspec
from msgspec import Struct, inspect

from confirm_app.engine import judging
from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.formulas import formula_cause
from confirm_app.engine.masses import computed_ion
from confirm_app.engine.method import Analyte, Ion, LibrarySpectrum, Method, Profile, Record, Settings
from confirm_app.engine.method_words import ANALYTE_WORDS, ION_WORDS, SETTINGS_WORDS, Words
from confirm_app.engine.standards import get_standard
from confirm_app.engine.suspects import USUAL_TOLERANCE_PPM, untimed
from confirm_app.engine.validation import (
    MAX_TEXT_LENGTH,
    RANGES,
    Range,
    analyte_causes,
    level_causes,
    text_cause,
)
from confirm_app.readers.methods.typed_levels import Cell, TypedLevel, read_typed_levels
from confirm_app.readers.tables.numbers import parse_number
from confirm_app.readers.tables.preview import quoted

WORDS: dict[type[Record], Mapping[str, Words]] = {Ion: ION_WORDS, Analyte: ANALYTE_WORDS, Settings: SETTINGS_WORDS}
_NEEDED = {"name", "mz"}
_ANY_LIMIT = Range(0, 1e9)
_POINT = frozenset(".")


class FieldType(NamedTuple):
    kind: Literal["number", "integer", "switch", "choice", "text"]
    choices: tuple[str, ...]
    default: Any


class Problem(NamedTuple):
    analyte: int | None  # its position; None: the whole method
    path: str  # within the analyte or the method, such as "ions.0.mz" or "settings.noise"; empty: no one field
    message: str


class Typed(NamedTuple):
    method: Method  # faulty values are left out, so it is the method that was meant only if there are no problems
    problems: list[Problem]

    def require_sound(self) -> Method:
        if self.problems:
            raise InputError.of([Fault(self._place(problem), problem.message) for problem in self.problems])
        return self.method

    def _place(self, problem: Problem) -> str:
        if problem.analyte is None:
            return ""
        return self.method.analytes[problem.analyte].name or f"analyte {problem.analyte + 1}"


class _Outline(Struct, forbid_unknown_fields=True):
    standard: str
    analytes: list[dict[str, Any]]
    settings: dict[str, Any] = {}
    profile: Profile | None = None
    levels: list[TypedLevel] = []


class _Parts(Struct):
    ions: list[dict[str, Any]] = []
    library_spectrum: LibrarySpectrum | None = None
    overrides: dict[str, Any] = {}
    amounts: list[Cell] = []


@cache
def field_types(record: type[Record]) -> dict[str, FieldType]:
    """Of the record's plain fields, in the order in which they are shown."""
    kinds = {inspect.FloatType: "number", inspect.IntType: "integer", inspect.BoolType: "switch"}
    info: Any = inspect.type_info(record)
    found = {}
    for field in info.fields:
        own = getattr(field.type, "types", [field.type])[0]
        choices = getattr(own, "values", ())
        kind: Any = "choice" if choices else kinds.get(type(own), "text")
        found[field.name] = FieldType(kind, choices, None if field.default is msgspec.NODEFAULT else field.default)
    return {name: found[name] for name in WORDS[record]}


def read_typed(content: Any) -> Typed:
    """Raises InputError only for what no editor would send."""
    try:
        outline = msgspec.convert(content, _Outline)
        parts = msgspec.convert(outline.analytes, list[_Parts])
    except msgspec.ValidationError as error:
        raise InputError(f"this is not a method: {error}") from error
    standard = get_standard(outline.standard).id
    found: list[tuple[str, str]] = []
    settings = Settings(**_values(Settings, outline.settings, found, "settings."))
    if outline.profile:
        found += [("profile", f"Profile: {fault}") for fault in _criteria_faults(standard, outline.profile.changes)]
    if not outline.analytes:
        found.append(("", "The method has no analytes"))
    problems, analytes = [Problem(None, *fault) for fault in found], []
    for position, (given, own_parts) in enumerate(zip(outline.analytes, parts, strict=True)):
        found = []
        analytes.append(_analyte(standard, given, own_parts, found))
        problems += [Problem(position, *fault) for fault in found]
    faulted = {problem.analyte for problem in problems if problem.path == "rt_min"}
    for position in set(untimed(analytes)) - faulted:
        cause = "a value is needed" + ", or two markers that place the stored RTi" * bool(analytes[position].stored_rti)
        problems.insert(0, Problem(position, "rt_min", f"{ANALYTE_WORDS['rt_min'].label}: {cause}"))
    # What follows from a value that was left out is no further fault.
    incomplete = {problem.analyte for problem in problems if problem.path == "name" or problem.path.endswith("mz")}
    for position, cause in analyte_causes(analytes):
        if position not in incomplete:
            problems.append(Problem(position, "", cause[:1].upper() + cause[1:]))
    levels, faults = read_typed_levels(outline.levels, analytes, [own.amounts for own in parts])
    problems += [Problem(*fault) for fault in faults]
    incomplete |= {problem.analyte for problem in problems if problem.path.startswith(("amounts.", "lloq", "uloq"))}
    for concerned, cause in level_causes(analytes, levels):
        if concerned not in incomplete and not (faults and concerned is None):
            problems.append(Problem(concerned, "levels", cause[:1].upper() + cause[1:]))
    problems.sort(key=lambda problem: -1 if problem.analyte is None else problem.analyte)
    return Typed(Method(standard, analytes, settings, outline.profile, levels), problems)


def _analyte(standard: str, given: dict[str, Any], parts: _Parts, found: list[tuple[str, str]]) -> Analyte:
    values: dict[str, Any] = {"name": ""} | _values(Analyte, given, found)
    typed_ions = (_with_computed_mz(ion, values) for ion in parts.ions)
    ions = [_values(Ion, ion, found, f"ions.{i}.", f"Ion {i + 1}, ") for i, ion in enumerate(typed_ions)]
    return Analyte(
        **values,
        ions=[Ion(**ion) for ion in ions if "mz" in ion],
        library_spectrum=parts.library_spectrum,
        overrides=_overrides(standard, parts.overrides, found),
    )


def _with_computed_mz(ion: dict[str, Any], analyte: dict[str, Any]) -> dict[str, Any]:
    """An empty m/z follows from a formula and an adduct. Where they are at fault, it stays empty."""
    if str(ion.get("mz") or "").strip() or not ion.get("adduct"):
        return ion
    values = _values(Ion, ion, [])
    formula = values.get("formula") or (None if "precursor_mz" in values else analyte.get("formula"))
    if not formula or "adduct" not in values or values.get("kind") == "isotope":
        return ion
    try:
        mz, polarity = computed_ion(formula, values["adduct"], values.get("charge"), values.get("polarity"))
    except InputError:
        return ion
    usual = {"tolerance_ppm": USUAL_TOLERANCE_PPM} if "stored_rti" in analyte and not ion.get("tolerance_ppm") else {}
    return ion | usual | {"mz": mz, "polarity": polarity}


def _values(
    record: type[Record], given: Mapping[str, Any], found: list[tuple[str, str]], path: str = "", where: str = ""
) -> dict[str, Any]:
    values = {}
    for name, field in field_types(record).items():
        value = given.get(name)
        value = value.strip() if isinstance(value, str) else value
        try:
            if value is not None and value != "":
                values[name] = _value(name, field, value)
            elif name in _NEEDED:
                raise ValueError("a value is needed")
        except ValueError as error:
            found.append((path + name, f"{where}{WORDS[record][name].label}: {error}"))
    return values


def _value(name: str, field: FieldType, value: Any) -> Any:
    if field.kind in ("number", "integer"):
        number = _number(value, RANGES[name])
        if field.kind == "integer" and (not number.is_integer() or (name == "charge" and not number)):
            raise ValueError("must be a whole number" + (" other than 0" if name == "charge" else ""))
        return int(number) if field.kind == "integer" else number
    if not isinstance(value, bool if field.kind == "switch" else str) or (field.choices and value not in field.choices):
        raise ValueError(f"{quoted(str(value))} is not allowed here")
    if isinstance(value, str):
        lines = name == "uniqueness_evidence"
        if cause := text_cause(" ".join(value.split()), MAX_TEXT_LENGTH) if lines else text_cause(value):
            raise ValueError(cause)
        if name == "formula" and (cause := formula_cause(value)):
            raise ValueError(f"{quoted(value)} {cause}")
    return value


def _number(value: Any, allowed: Range) -> float:
    return parse_number(str(value).strip(), allowed, _POINT)


def _overrides(standard: str, given: Mapping[str, Any], found: list[tuple[str, str]]) -> dict[str, Any]:
    labels = {parameter.name: parameter.label for parameter in get_standard(standard).parameters}
    overrides = {}
    for name, value in given.items():
        try:
            if name not in labels:
                raise ValueError(f"{get_standard(standard).name} has no such limit; remove it")
            limit = [_band(row) for row in value] if isinstance(value, list) else _limit(value)
            if faults := _criteria_faults(standard, {name: limit}):
                raise ValueError(faults[0].cause)
            overrides[name] = limit
        except ValueError as error:
            found.append((f"overrides.{name}", f"Override of {labels.get(name, name)}: {error}"))
    return overrides


def _band(row: Any) -> Any:
    return {key: _limit(0 if value == "" else value) for key, value in row.items()} if isinstance(row, dict) else row


def _limit(value: Any) -> Any:
    return _number(value, _ANY_LIMIT) if isinstance(value, str) else value


def _criteria_faults(standard: str, changes: Mapping[str, Any]) -> list[Fault]:
    try:
        judging.departures(standard, changes)
    except InputError as error:
        return error.faults
    return []
