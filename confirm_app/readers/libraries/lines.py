"""The lines of a library, as they were before a spreadsheet saved them."""

import re
from collections.abc import Iterator

_CELL = re.compile(r'"((?:[^"]|"")*)"(?:[,;\t]+|$)')
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")  # StringIO would copy the text, at four bytes a letter


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Without the empty ones and the comments."""
    for number, found in enumerate(_LINE.finditer(text), 1):
        line = found[1].lstrip("\ufeff").strip()  # files that were joined keep their byte order marks
        if line.startswith('"'):
            line = _CELL.sub(lambda cell: cell[1].replace('""', '"') + "\t", line).strip()
        line = line if line[:1].isdigit() else without_empty_cells(line)
        if line and not line.startswith("#"):
            yield number, line


def without_empty_cells(line: str) -> str:
    return line.rstrip(",; \t")
