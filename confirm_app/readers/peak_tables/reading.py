"""From decoded JSON to peak tables, and to their results."""

from typing import Any

import msgspec

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.judging import judge
from confirm_app.engine.standards import get_standard
from confirm_app.engine.table import Judgement, PeakTable
from confirm_app.readers.peak_tables.completing import completed
from confirm_app.readers.peak_tables.consistency import contradictions
from confirm_app.readers.peak_tables.faults import MAX_FAULTS, inside, reworded
from confirm_app.readers.peak_tables.values import find_bad_values

MAX_TABLES = 100_000
_CHOSEN_FROM_A_LIST = ("separation", "ionization", "acquisition", "abundance")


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
            faults += inside(f"[{position}]" if isinstance(data, list) else "", error.faults)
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


def _parse(entry: object) -> PeakTable:
    if not isinstance(entry, dict):
        raise InputError("a peak table must be a JSON object")
    faults: list[Fault] = []
    find_bad_values(entry, (), faults)
    if faults:
        raise InputError.of(faults)
    try:
        table = msgspec.convert(_in_lower_case(entry), PeakTable)
    except msgspec.ValidationError as error:
        raise InputError.of([reworded(str(error))]) from None
    if faults := list(contradictions(table)):
        raise InputError.of(faults)
    return completed(table)


def _in_lower_case(value: Any, key: str = "") -> Any:
    """Other software writes a technique as "LC" or "ESI". Linked tables have techniques too."""
    if key in _CHOSEN_FROM_A_LIST and isinstance(value, str):
        return value.lower()
    if key == "linked" and isinstance(value, list):
        return [_in_lower_case(link) for link in value]
    if key in ("", "technique", "rulings", "table") and isinstance(value, dict):
        return {name: _in_lower_case(inner, name) for name, inner in value.items()}
    return value
