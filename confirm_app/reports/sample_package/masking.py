"""Taking other samples' names out of stored records."""

import re
from functools import cache
from typing import Any, TypeVar

import msgspec

from confirm_app.queries.privacy import Voice

T = TypeVar("T")

_STRING = rb'"(?:[^"\\]|\\.)*"'
# In a result or a method, only these can hold what a person typed or the name of an injection.
_WORDED = rb"reason|note|label|message|why|name|library|uniqueness_evidence|failed_controls"
_FIELD = re.compile(rb'("(?:%s)":\s*)(%s|\[(?:%s,?)+\])' % (_WORDED, _STRING, _STRING))
_FIXED = ("role", "format", "separation", "ionization", "verdict", "finding", "judged_as", "showed")


class Masking:
    def __init__(self, voice: Voice) -> None:
        self.text = cache(voice.typed)

    def json(self, text: bytes) -> bytes:
        """Of a result or a method. If it names nobody it stays as it is, byte for byte, and keeps its digest."""
        return _FIELD.sub(self._field, text)

    def record(self, record: T) -> T:
        return msgspec.convert(self.values(msgspec.to_builtins(record)), type(record))

    def values(self, value: Any) -> Any:
        """Every text within lists and dicts, but for their keys."""
        if isinstance(value, dict):
            return {key: item if key in _FIXED else self.values(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return list(map(self.values, value))
        return self.text(value) if isinstance(value, str) else value

    def _field(self, match: re.Match[bytes]) -> bytes:
        value = msgspec.json.decode(match[2])
        masked = self.values(value)
        return match[0] if masked == value else match[1] + msgspec.json.encode(masked)
