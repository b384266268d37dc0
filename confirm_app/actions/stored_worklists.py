"""Reading a batch's worklist again, as it was read when it was applied."""

from collections.abc import Sequence

from confirm_app import storage
from confirm_app.engine.errors import InputError
from confirm_app.engine.levels_fit import level_named
from confirm_app.engine.method import Level, SequenceEntry
from confirm_app.models import Attachment, Injection
from confirm_app.readers.tables.decoding import CODE_PAGES, site_code_page
from confirm_app.readers.tables.table import AS_STORED
from confirm_app.readers.worklists import match_files, preview_worklist


def rows_by_file(
    worklist: Attachment, injections: Sequence[Injection], levels: Sequence[Level]
) -> dict[str, SequenceEntry]:
    """Empty for a list with a fault.

    The setting may have changed since, and earlier versions chose a code page themselves. The injections record the
    reading that was applied, so that reading is taken which gives most of their files and names.
    """
    data = storage.local_path(worklist.sha256).read_bytes()
    names = {injection.file_name: injection.name for injection in injections}

    def read(answers: dict[str, str]) -> tuple[dict[str, SequenceEntry], str]:
        preview = preview_worklist(data, levels=levels, answers=answers)
        try:
            preview.require_ready()
            files = match_files(preview.entries, list(names))
        except InputError:
            return {}, preview.code_page
        return {file: entry for entry, file in zip(preview.entries, files, strict=True) if file}, preview.code_page

    def agreement(rows: dict[str, SequenceEntry]) -> tuple[int, int, int]:
        named = sum(entry.name == names[file] for file, entry in rows.items())
        return len(rows), named, sum(bool(level_named(levels, entry.level)) for entry in rows.values())

    rows, code_page = read({})
    pages = dict.fromkeys([site_code_page(), *CODE_PAGES]) if code_page else [""]
    others = (read({"encoding": page, **cells})[0] for page in pages for cells in ({}, {AS_STORED: "yes"}))
    return max([rows, *others], key=agreement)
