"""The lines of a library, as they were before a spreadsheet saved them."""

import io
import re
from collections.abc import Iterator

_CELL = re.compile(r'"((?:[^"]|"")*)"(?:[,;\t]+|$)')


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Without the empty ones and the comments."""
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        line = line.lstrip("\ufeff").strip()  # files that were joined keep their byte order marks
        if line.startswith('"'):
            line = _CELL.sub(lambda cell: cell[1].replace('""', '"') + "\t", line).strip()
        line = line if line[:1].isdigit() else without_empty_cells(line)
        if line and not line.startswith("#"):
            yield number, line


def without_empty_cells(line: str) -> str:
    return line.rstrip(",; \t")
