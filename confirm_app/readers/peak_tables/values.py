"""Decoding JSON, and refusing values that no measurement can have."""

import json
import math
import re
from collections import Counter
from typing import Any

from confirm_app.engine.errors import Fault, InputError
from confirm_app.readers.peak_tables.faults import MAX_FAULTS, place_of
from confirm_app.readers.tables.decoding import decode

MAX_BYTES = 100 * 2**20
MAX_DEPTH = 20
LARGEST, SMALLEST = 1e30, 1e-30  # so that no ratio of two values overflows
ABOVE_ZERO = {"mz", "precursor_mz", "measured_mz", "theoretical_mz", "molecular_weight"}
SURROGATE = re.compile("[\ud800-\udfff]")  # JSON can escape one alone, and no encoding can write it


def decode_json(content: bytes, file: str = "") -> object:
    """NaN and Infinity are let through, so that `parse_tables` can name their fields."""
    if len(content) > MAX_BYTES:
        raise InputError(f"is larger than {MAX_BYTES >> 20} MB", file)
    try:
        return json.loads(decode(content).text if content else "", object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"is not JSON: {error.msg}", file, f"line {error.lineno}, column {error.colno}") from None
    except InputError as error:
        raise error.in_file(file) from None
    except (RecursionError, ValueError):
        raise InputError("is nested too deeply, or holds a number with too many digits", file) from None


def _without_repeats(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(fields)
    if len(found) < len(fields):
        repeated = Counter(name for name, _ in fields).most_common()[0][0]
        raise InputError("is given twice in one object", place=place_of((repeated,)))
    return found


def find_bad_values(value: dict[str, Any] | list[Any], path: tuple[str | int, ...], faults: list[Fault]) -> None:
    if len(path) > MAX_DEPTH:
        raise InputError("is nested too deeply", place=place_of(path))
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        if _is_broken_text(key) or _is_broken_text(item):
            raise InputError("holds an incomplete Unicode character", place=place_of((*path, key)))
        if isinstance(item, dict | list):
            find_bad_values(item, (*path, key), faults)
        elif isinstance(item, int | float) and not SMALLEST <= item <= LARGEST and len(faults) < MAX_FAULTS:
            if isinstance(item, float) and not math.isfinite(item):
                faults.append(Fault(place_of((*path, key)), "must be a finite number"))
            elif item < 0:
                faults.append(Fault(place_of((*path, key)), "must not be negative"))
            elif item:
                faults.append(Fault(place_of((*path, key)), f"must lie between {SMALLEST:g} and {LARGEST:g}, or be 0"))
            elif key in ABOVE_ZERO:
                faults.append(Fault(place_of((*path, key)), "must be above zero"))


def _is_broken_text(value: object) -> bool:
    return isinstance(value, str) and not value.isascii() and SURROGATE.search(value) is not None
