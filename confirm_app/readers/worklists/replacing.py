"""Which earlier row of a worklist each reinjection replaces."""

from collections.abc import Sequence

from confirm_app.engine.method import SequenceEntry
from confirm_app.readers.tables.preview import quoted
from confirm_app.readers.worklists.matching import file_stem

STATED = "Stated in the worklist."  # the reason, if the row gives none


def replacements(entries: Sequence[SequenceEntry]) -> tuple[dict[int, int], dict[int, str]]:
    """By position in `entries`: the position of the row that is replaced, and why a row's `replaces` is unusable."""
    found: dict[int, int] = {}
    causes = {}
    for at, entry in enumerate(entries):
        if not entry.replaces:
            continue
        named = _named(entry, entries)
        if len(named) != 1:
            cause = "fits several rows: give the name of one" if named else "is not a file of this worklist, nor a name"
        elif named[0] in found.values():
            cause = "is already replaced by another row"
        else:
            cause = _cause(entry, entries[named[0]])
        if cause:
            causes[at] = f"{quoted(entry.replaces)} {cause}"
        else:
            found[at] = named[0]
    return found, causes


def _named(entry: SequenceEntry, entries: Sequence[SequenceEntry]) -> list[int]:
    """The samples of a wiff file share its name, so a row's own name will do too."""
    text, stem = entry.replaces, file_stem(entry.replaces).casefold()
    named = [at for at, each in enumerate(entries) if each.file == text]
    named = named or [at for at, each in enumerate(entries) if file_stem(each.file).casefold() == stem]
    named = named or [at for at, each in enumerate(entries) if each.name == text]
    return [at for at in named if not _cause(entry, entries[at])] or named[:1]


def _cause(later: SequenceEntry, earlier: SequenceEntry) -> str:
    if earlier.order >= later.order:
        return "is not an earlier injection"
    if {later.role, earlier.role} != {"sample"}:
        return "cannot be replaced: both rows must have the role sample"
    if not later.sample_id or later.sample_id != earlier.sample_id:
        return "is not of the same sample: give both rows the same sample_id"
    return ""
