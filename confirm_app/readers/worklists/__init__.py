"""Worklists: our sequence.csv and the vendors' exports."""

from confirm_app.readers.tables.preview import Preview, Question
from confirm_app.readers.worklists.matching import file_stem, match_data_or_originals, match_files, match_originals
from confirm_app.readers.worklists.reading import looks_like_worklist, preview_worklist, read_worklist
from confirm_app.readers.worklists.roles import guess_role

__all__ = [
    "Preview",
    "Question",
    "file_stem",
    "guess_role",
    "looks_like_worklist",
    "match_data_or_originals",
    "match_files",
    "match_originals",
    "preview_worklist",
    "read_worklist",
]
