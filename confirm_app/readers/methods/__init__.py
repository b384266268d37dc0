"""Transition lists: our method.csv and the vendors' exports."""

from confirm_app.readers.methods.levels import preview_levels, read_levels
from confirm_app.readers.methods.reading import preview_analytes, read_analytes
from confirm_app.readers.methods.writing import write_levels_csv, write_method_csv
from confirm_app.readers.tables.preview import Preview, Question

__all__ = [
    "Preview",
    "Question",
    "preview_analytes",
    "preview_levels",
    "read_analytes",
    "read_levels",
    "write_levels_csv",
    "write_method_csv",
]
