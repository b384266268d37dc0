"""Worklists: our sequence.csv and the vendors' exports."""

from confirm_app.readers.tables.preview import Preview, Question
from confirm_app.readers.worklists.matching import file_stem, match_files
from confirm_app.readers.worklists.reading import looks_like_worklist, preview_worklist, read_worklist
from confirm_app.readers.worklists.roles import guess_role

__all__ = [
    "Preview",
    "Question",
    "file_stem",
    "guess_role",
    "looks_like_worklist",
    "match_files",
    "preview_worklist",
    "read_worklist",
]
