"""Peak tables that other software integrated, in JSON."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, get_args

import msgspec
from msgspec.structs import replace

from confirm_app.engine import masses, method
from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.judging import EVIDENCE_SOURCES, departures, judge
from confirm_app.engine.judging.ions import counterparts
from confirm_app.engine.standards import get_standard
from confirm_app.engine.table import Judgement, PeakTable, TableIon, TablePeak
from confirm_app.readers.tables.decoding import decode

MAX_BYTES = 100 * 2**20
MAX_TABLES = 100_000
MAX_IONS = 200
MAX_DEPTH = 20
MAX_FAULTS = 20
LARGEST, SMALLEST = 1e30, 1e-30  # so that no ratio of two values overflows
ABOVE_ZERO = {"mz", "precursor_mz", "measured_mz", "theoretical_mz", "molecular_weight"}
SURROGATE = re.compile("[\ud800-\udfff]")  # JSON can escape one alone, and no encoding can write it
RECOGNITION_PPM = 10  # how near an accurate m/z must lie to one of the formula's to be that ion
CHOICES = {
    "separation": get_args(method.Separation),
    "ionization": get_args(method.Ionization),
    "acquisition": get_args(method.Acquisition),
    "abundance": get_args(method.Abundance),
    "polarity": get_args(method.Polarity),
    "kind": get_args(method.IonKind),
    "internal_standard": get_args(method.InternalStandardKind),
}
TYPE_WORDS = {"float": "a number", "int": "a whole number", "str": "text", "bool": "true or false", "array": "a list"}


def decode_json(content: bytes, file: str = "") -> object:
    """NaN and Infinity are let through, so that `parse_tables` can name their fields."""
    if len(content) > MAX_BYTES:
        raise InputError(f"is larger than {MAX_BYTES >> 20} MB", file)
    try:
        return json.loads(_text(content), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"is not JSON: {error.msg}", file, f"line {error.lineno}, column {error.colno}") from None
    except InputError as error:
        raise error.in_file(file) from None
    except (RecursionError, ValueError):
        raise InputError("is nested too deeply, or holds a number with too many digits", file) from None


def _text(content: bytes) -> str:
    text, code_pages = decode(content) if content else ("", ())
    if len({content.decode(page) for page in code_pages}) > 1:
        raise InputError("the encoding of its names is unclear; save the file as UTF-8")
    return text


def _without_repeats(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(fields)
    if len(found) < len(fields):
        repeated = Counter(name for name, _ in fields).most_common()[0][0]
        raise InputError("is given twice in one object", place=_place((repeated,)))
    return found


def parse_tables(data: object, file: str = "") -> list[PeakTable]:
    """One table or a list of them. Raises InputError, naming each field at fault."""
    entries = data if isinstance(data, list) else [data]
    if len(entries) > MAX_TABLES:
        raise InputError(f"more than {MAX_TABLES} peak tables", file)
    tables, faults = [], []
    for position, entry in enumerate(entries):
        try:
            tables.append(_parse(entry))
        except InputError as error:
            faults += _inside(f"[{position}]" if isinstance(data, list) else "", error.faults)
            if len(faults) >= MAX_FAULTS:
                break
    if faults:
        raise InputError.of(faults[:MAX_FAULTS], file)
    return tables


def check_tables(data: object, file: str = "") -> dict[str, Any] | list[dict[str, Any]]:
    """The result of one table, or a list of results for a list, ready for JSON."""
    results = [result_of(table, judge(table)) for table in parse_tables(data, file)]
    return results if isinstance(data, list) else results[0]


def result_of(table: PeakTable, judgement: Judgement) -> dict[str, Any]:
    result = {"analyte": table.analyte.name, "standard": table.standard, **msgspec.to_builtins(judgement)}
    result |= {key: list(result[key]) for key in ("rti", "rt_window_min") if key in result}
    return result | {"word": get_standard(table.standard).word(judgement.verdict)}


def _inside(place: str, faults: list[Fault]) -> list[Fault]:
    return [Fault(".".join(filter(None, (place, fault.place))), fault.cause) for fault in faults]


def _parse(entry: object) -> PeakTable:
    if not isinstance(entry, dict):
        raise InputError("a peak table must be a JSON object")
    faults: list[Fault] = []
    _find_bad_values(entry, (), faults)
    if faults:
        raise InputError.of(faults)
    try:
        table = msgspec.convert(entry, PeakTable)
    except msgspec.ValidationError as error:
        raise InputError.of([_reworded(str(error))]) from None
    if faults := list(_contradictions(table)):
        raise InputError.of(faults)
    return _completed(table)


def _completed(table: PeakTable) -> PeakTable:
    """With what the table implies, and a batch would take from its method."""
    reference, sample = table.reference, table.sample
    if table.analyte.internal_standard is None and (
        sample.internal_standard_rt_min or (reference and reference.internal_standard_rt_min)
    ):
        table = replace(table, analyte=replace(table.analyte, internal_standard="unspecified"))
    if reference and (declared := list(_declared_in_sample(table))):
        ions = list(reference.ions)
        for position, ion in declared:
            ions[position] = replace(ions[position], kind=ion.kind)
        table = replace(table, reference=replace(reference, ions=ions))
    if table.analyte.formula and table.technique.accurate_mass:
        # The reference describes the ions; the sample does so only where a library stands in.
        described = "reference" if reference else "sample"
        table = replace(table, **{described: _recognized(table.reference or sample, table)})
    if table.rulings.linked:
        linked = [replace(link, table=_completed(link.table)) for link in table.rulings.linked]
        table = replace(table, rulings=replace(table.rulings, linked=linked))
    return table


def _declared_in_sample(table: PeakTable) -> Iterator[tuple[int, TableIon]]:
    """The sample's ions that state a kind, each with its position among the reference's."""
    if table.reference and any(ion.kind for ion in table.sample.ions):
        found = counterparts(table.reference.ions, table.sample.ions, table.technique.accurate_mass)
        yield from ((position, ion) for position, ion in enumerate(found) if ion and ion.kind)


def _recognized(peak: TablePeak, table: PeakTable) -> TablePeak:
    """Kinds and exact masses from the analyte's formula."""
    ions = [method.Ion(i.mz, i.precursor_mz, i.polarity, i.kind, tolerance_ppm=RECOGNITION_PPM) for i in peak.ions]
    analyte = method.Analyte(table.analyte.name, ions, formula=table.analyte.formula)
    ionization = table.technique.ionization
    rows = [
        replace(row, kind=kind, theoretical_mz=row.theoretical_mz or masses.theoretical_mz(analyte, ion, ionization))
        for row, ion, kind in zip(peak.ions, ions, masses.ion_kinds(analyte, ionization), strict=True)
    ]
    return replace(peak, ions=rows)


def _find_bad_values(value: dict[str, Any] | list[Any], path: tuple[str | int, ...], faults: list[Fault]) -> None:
    if len(path) > MAX_DEPTH:
        raise InputError("is nested too deeply", place=_place(path))
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        if _is_broken_text(key) or _is_broken_text(item):
            raise InputError("holds half of a character", place=_place((*path, key)))
        if isinstance(item, dict | list):
            _find_bad_values(item, (*path, key), faults)
        elif isinstance(item, int | float) and not SMALLEST <= item <= LARGEST and len(faults) < MAX_FAULTS:
            if isinstance(item, float) and not math.isfinite(item):
                faults.append(Fault(_place((*path, key)), "must be a finite number"))
            elif item < 0:
                faults.append(Fault(_place((*path, key)), "must not be negative"))
            elif item:
                faults.append(Fault(_place((*path, key)), f"must lie between {SMALLEST:g} and {LARGEST:g}, or be 0"))
            elif key in ABOVE_ZERO:
                faults.append(Fault(_place((*path, key)), "must be above zero"))


def _is_broken_text(value: object) -> bool:
    return isinstance(value, str) and not value.isascii() and SURROGATE.search(value) is not None


def _place(path: tuple[str | int, ...]) -> str:
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).lstrip(".")
    return place.encode(errors="backslashreplace").decode()


def _reworded(message: str) -> Fault:
    cause, _, place = message.partition(" - at `$")
    place = place.rstrip("`").lstrip(".")
    if found := re.fullmatch(r"Object (missing required|contains unknown) field `(.*)`", cause, re.DOTALL):
        cause = "is required" if found[1] == "missing required" else "is not a field of a peak table"
        return _inside(place, [Fault(found[2], cause)])[0]
    if found := re.fullmatch(r"Invalid enum value (.*)", cause, re.DOTALL):
        choices = CHOICES.get(place.rpartition(".")[2])
        return Fault(
            place, f"{found[1][:80]} is not allowed" + (f"; choose from {', '.join(choices)}" if choices else "")
        )
    if found := re.fullmatch(r"Expected `(\w+)[^`]*`, got `(\w+)`", cause):
        wanted, given = (TYPE_WORDS.get(name, "an object" if name == "object" else name) for name in found.groups())
        return Fault(place, f"must be {wanted}, not {given}")
    return Fault(place, cause.replace("`", ""))


def _contradictions(table: PeakTable) -> Iterator[Fault]:
    get_standard(table.standard)
    for place, changes in (
        ("profile.changes", table.profile and table.profile.changes),
        ("analyte.overrides", table.analyte.overrides),
    ):
        try:
            if changes:
                departures(table.standard, changes)
        except InputError as error:
            yield from _inside(place, error.faults)
    try:
        if table.analyte.formula:
            masses.monoisotopic_mass(table.analyte.formula)
    except InputError as error:
        yield from _inside("analyte", error.faults)
    for place, peak in (("reference", table.reference), ("sample", table.sample)):
        if peak is not None:
            yield from _inside(place, list(_peak_faults(peak)))
    yield from _kind_faults(table)
    for position, blank in enumerate(table.batch.blanks or []):
        if blank.peak is not None:
            yield from _inside(f"batch.blanks[{position}].peak", list(_peak_faults(blank.peak)))
    yield from _inside("rulings", list(_ruling_faults(table)))


def _peak_faults(peak: TablePeak) -> Iterator[Fault]:
    if not 0 < len(peak.ions) <= MAX_IONS:
        yield Fault("ions", f"must hold 1 to {MAX_IONS} ions")
        return
    first: dict[object, int] = {}
    for position, ion in enumerate(peak.ions):
        earlier = first.setdefault((ion.mz, ion.precursor_mz, ion.polarity, ion.collision_energy), position)
        if earlier != position:
            yield Fault(f"ions[{position}].mz", f"repeats ions[{earlier}]")
    for position, marker in enumerate(peak.markers):
        earlier = first.setdefault(marker.index, position)
        if earlier != position:
            yield Fault(f"markers[{position}].index", f"repeats markers[{earlier}]")


def _kind_faults(table: PeakTable) -> Iterator[Fault]:
    if table.reference is None or max(len(table.reference.ions), len(table.sample.ions)) > MAX_IONS:
        return
    for position, ion in _declared_in_sample(table):
        if (kind := table.reference.ions[position].kind) not in (None, ion.kind):
            yield Fault(f"sample.ions[{table.sample.ions.index(ion)}].kind", f"differs from the reference's, {kind}")


def _ruling_faults(table: PeakTable) -> Iterator[Fault]:
    rulings, count = table.rulings, len((table.reference or table.sample).ions)
    for position, left_out in enumerate(rulings.left_out):
        if left_out.ion >= count:
            yield Fault(f"left_out[{position}].ion", f"must be a position from 0 to {count - 1}")
    if rulings.base_ion is not None and rulings.base_ion >= count:
        yield Fault("base_ion", f"must be a position from 0 to {count - 1}")
    for name in ("left_out", "set_aside"):
        for position, ruling in enumerate(getattr(rulings, name)):
            if not ruling.reason.strip():
                yield Fault(f"{name}[{position}].reason", "must not be empty")
    sources = [source.key for source in EVIDENCE_SOURCES]
    for position, evidence in enumerate(rulings.evidence):
        if evidence.source not in sources:
            yield Fault(f"evidence[{position}].source", f"choose from {', '.join(sources)}")
    for position, link in enumerate(rulings.linked):
        try:
            faults = list(_contradictions(link.table))
        except InputError as error:
            faults = error.faults
        yield from _inside(f"linked[{position}].table", faults)
