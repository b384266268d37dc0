"""Peak tables that other software integrated, in JSON."""

from confirm_app.readers.peak_tables.consistency import MAX_IONS
from confirm_app.readers.peak_tables.faults import MAX_FAULTS
from confirm_app.readers.peak_tables.reading import MAX_TABLES, check_tables, parse_tables, result_of
from confirm_app.readers.peak_tables.values import MAX_BYTES, MAX_DEPTH, decode_json

__all__ = [
    "MAX_BYTES",
    "MAX_DEPTH",
    "MAX_FAULTS",
    "MAX_IONS",
    "MAX_TABLES",
    "check_tables",
    "decode_json",
    "parse_tables",
    "result_of",
]
