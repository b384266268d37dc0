"""Which column feeds which field."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

from confirm_app.readers.tables.amounts import split_unit

ColumnMapping = Mapping[str, int | str | None]  # field -> column index from 0, or its header; None or "": unused

_UNITS = {
    **dict.fromkeys(("min", "mins", "minute", "minutes"), "min"),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), "s"),
    **dict.fromkeys(("ms", "msec"), "ms"),
    **dict.fromkeys(("v", "volt", "volts"), "v"),
    **{unit: unit for unit in ("ev", "da", "amu", "ppm")},
}


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    aliases: str = ""  # separated by commas, the most trusted first; the name leads unless it is among them
    required: bool = False

    @cached_property
    def keys(self) -> list[str]:
        keys = [header_key(alias) for alias in self.aliases.split(",") if alias]
        return keys if header_key(self.name) in keys else [header_key(self.name), *keys]

    def rank(self, header: str) -> int | None:
        """Lower is better; None where the header does not name this field."""
        return next((self.keys.index(key) for key in header_keys(header) if key in self.keys), None)


def _words(header: str) -> list[str]:
    text = unicodedata.normalize("NFKC", header[:200]).casefold()
    return re.findall(r"[^\W_]+", re.sub(r"^%\s*header\s*=", "", text))  # Analyst marks its header row so


def header_key(header: str) -> str:
    return "".join(_words(header))


def header_keys(header: str) -> list[str]:
    """The header with and without its unit."""
    words = _words(header)
    if len(words) > 1 and words[-1] in _UNITS:
        return ["".join(words), "".join(words[:-1])]
    name, unit = split_unit(header) if len(words) > 1 else (header, "")
    return ["".join(words), header_key(name)] if unit else ["".join(words)]


def header_unit(header: str) -> str | None:
    words = _words(header)
    if words and words[-1] in _UNITS:
        return _UNITS[words[-1]]
    return "min" if words and words[-1].endswith("min") else None


def is_units_row(cells: Sequence[str]) -> bool:
    return {header_key(split_unit(cell)[0]) for cell in cells} <= {*_UNITS, "mz", ""}


def count_fields(headers: Sequence[str], fields: Sequence[Field]) -> int:
    keys = {key for header in set(headers) for key in header_keys(header)}
    return sum(not keys.isdisjoint(field.keys) for field in fields)


def candidate_columns(headers: Sequence[str], field: Field) -> list[int]:
    """The columns with the field's best alias; more than one where a header is repeated."""
    known = set(field.keys)
    ranks = {i: field.rank(header) for i, header in enumerate(headers) if not known.isdisjoint(header_keys(header))}
    best = min((rank for rank in ranks.values() if rank is not None), default=None)
    return [column for column, rank in ranks.items() if rank == best]


def misspelt_field(header: str, names: Iterable[str]) -> str | None:
    """The name that the header nearly spells."""
    by_key = {header_key(name): name for name in names}
    return next((by_key[key] for key in get_close_matches(header_key(header), by_key, n=1, cutoff=0.88)), None)


def chosen_column(headers: Sequence[str], choice: int | str) -> int | None:
    if isinstance(choice, str):
        if not (choice.isascii() and choice.isdecimal() and len(choice) < 9):
            return next((i for i, header in enumerate(headers) if header.casefold() == choice.casefold()), None)
        choice = int(choice)
    return choice if 0 <= choice < len(headers) else None
