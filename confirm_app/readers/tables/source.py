"""The bytes of a list, within the size limit."""

from pathlib import Path

from confirm_app.engine.errors import InputError
from confirm_app.readers import limits

Source = Path | bytes

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


def source_name(source: Source, name: str) -> str:
    return name or (source.name if isinstance(source, Path) else "")


def read_source(source: Source, limit: str = "table_bytes") -> bytes:
    try:
        size = source.stat().st_size if isinstance(source, Path) else len(source)
        if size > getattr(limits.LIMITS, limit):
            raise InputError(limits.past_limit(f"the size of {size:,} bytes", limit))
        data = source.read_bytes() if isinstance(source, Path) else source
    except OSError as error:
        raise InputError(f"the file cannot be read ({error.strerror})") from error
    if not data:
        raise InputError("the file is empty")
    return data
