"""Which of an original's converted files belongs to which of the rows that name it."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from confirm_app.conversion.converting import Converted, Output
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import SequenceEntry
from confirm_app.readers.file_names import is_wiff
from confirm_app.readers.worklists import file_stem, match_files


class Allotment(NamedTuple):
    of_rows: list[Output | str]  # for each row its file, or why it has none
    unlisted: list[Output]


def allot(
    name: str, entries: Sequence[SequenceEntry], converted: Converted, taken: Collection[str] = (), alias: str = ""
) -> Allotment:
    """A row gets the sample of its own name, or the only sample of an original that has no other row.

    `taken` names the files that are in the batch already. With `alias`, the files are named after that instead.
    """
    entries, outputs = [_by_sample(name, entry) for entry in entries], converted.outputs
    if alias:
        outputs = [Output(_aliased(each.name, name, alias), each.path) for each in outputs]
        entries = [
            replace(e, file=f"{alias}.wiff" if e.file == name else _aliased(e.file, name, alias)) for e in entries
        ]
    free = {output.name: output for output in outputs if output.name not in taken}
    if len(entries) == len(converted.outputs) == 1 and entries[0].file == name and not converted.skipped:
        return Allotment([*converted.outputs], [])
    try:
        matches = match_files(entries, list(free), taken=taken, partial=True)
    except InputError as error:
        return Allotment([f"Its samples cannot be distinguished ({error})"] * len(entries), [*free.values()])
    count = len(converted.outputs)
    wrote = f"The converter wrote {count} file{'s' * (count > 1)}, but none for the sample"
    of_rows: list[Output | str] = [
        free.pop(match) if match else f"{wrote} {entry.name}{converted.said}"
        for entry, match in zip(entries, matches, strict=True)
    ]
    return Allotment(of_rows, [*free.values()])


def names_original(listed: str, name: str) -> bool:
    """A row of a wiff file may instead name the converted file of one of its samples."""
    return not is_wiff(name) or file_stem(listed).casefold() == file_stem(name).casefold()


def _aliased(file: str, name: str, alias: str) -> str:
    return f"{alias}-{file.removeprefix(f'{file_stem(name)}-')}"


def _by_sample(name: str, entry: SequenceEntry) -> SequenceEntry:
    return replace(entry, file=name) if names_original(entry.file, name) else entry
