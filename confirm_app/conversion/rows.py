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


def allot(name: str, entries: Sequence[SequenceEntry], converted: Converted, taken: Collection[str] = ()) -> Allotment:
    """`taken` names the files that are in the batch already. A row never gets a sample of another name by default."""
    free = {output.name: output for output in converted.outputs if output.name not in taken}
    entries = [_by_sample(name, entry) for entry in entries]
    if len(entries) == len(converted.outputs) == 1 and entries[0].file == name and not converted.skipped:
        return Allotment([*converted.outputs], [])
    try:
        matches = match_files(entries, list(free), taken=taken, partial=True)
    except InputError as error:
        return Allotment([f"Its samples cannot be told apart ({error})"] * len(entries), [*free.values()])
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


def _by_sample(name: str, entry: SequenceEntry) -> SequenceEntry:
    return replace(entry, file=name) if names_original(entry.file, name) else entry
