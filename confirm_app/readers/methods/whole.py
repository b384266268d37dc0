"""A whole method as JSON, in the form in which a version is stored and exported."""

import json
from typing import Any

import msgspec

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Method
from confirm_app.readers.methods.typed import read_typed
from confirm_app.readers.tables.decoding import certain_text


def is_method_json(data: bytes) -> bool:
    return data[:400].translate(None, b"\0 \t\r\n\xef\xbb\xbf\xff\xfe").startswith(b"{")


def read_method_json(data: bytes, *, name: str = "") -> Method:
    """A field that is not known is refused, since leaving it out would change the method in silence."""
    try:
        content = json.loads(certain_text(data), object_pairs_hook=_each_key_once)
        method = msgspec.convert(content, Method)
        read_typed(content).require_sound()
    except json.JSONDecodeError as error:
        raise InputError(f"this is not valid JSON: {error.msg}", name, f"line {error.lineno}") from error
    except InputError as error:
        raise error.in_file(name) from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not an exported method: {error}", name) from error
    return method


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in pairs:
        if values.setdefault(key, value) != value:
            raise ValueError(f"{key[:60]!r} is given twice, with different values")
    return values
