"""A folder with a method, a worklist and data files."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import replace

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.errors import InputError
from confirm_app.engine.levels_fit import fit_of, idle_cutoff_notices
from confirm_app.engine.method import NEW_SETTINGS, Method, SequenceEntry, Settings
from confirm_app.engine.standards import get_standard
from confirm_app.engine.validation import method_faults
from confirm_app.readers.data import looks_like_data
from confirm_app.readers.data.vendor import by_original, original_key, parts_in
from confirm_app.readers.methods import Preview, preview_analytes, preview_levels
from confirm_app.readers.tables.source import TABLE_SUFFIXES
from confirm_app.readers.worklists import file_stem, match_data_or_originals, preview_worklist
from confirm_app.readers.worklists.replacing import replacements

_NOT_REPEATED = ("Columns not used", "Roles were guessed")  # the first is usual; each guess has a note of its own


class Unconverted(NamedTuple):
    name: str
    parts: dict[str, Path]
    numbers: list[int]  # of the injections that it holds


@dataclass(frozen=True)
class Plan:
    method: Method
    shots: list[InjectionRecord]
    paths: dict[int, Path]  # by injection number; a listed file that is not there has none
    notes: list[str]
    unconverted: list[Unconverted] = field(default_factory=list)
    replaced: dict[int, int] = field(default_factory=dict)  # by injection number, the one that replaces it


def read_folder(
    folder: Path,
    standard: str,
    settings: dict[str, Any],
    method_file: Path | None,
    sequence_file: Path | None,
    levels_file: Path | None = None,
    code_page: str = "",
) -> Plan:
    get_standard(standard)
    if not folder.is_dir():
        raise InputError("there is no such folder", str(folder))
    present = {path.name: path for path in sorted(folder.iterdir())}
    method_file = method_file or _table(folder, present, "method")
    answers, list_notes = {"encoding": code_page}, list[str]()
    ions = _ready(preview_analytes(method_file, answers=answers), list_notes)
    method = Method(standard, ions.analytes, _settings(settings))
    if faults := method_faults(method):
        raise InputError.of(faults, method_file.name)
    if levels_file := levels_file or _present_table(present, "levels"):
        amounts = _ready(preview_levels(levels_file, method.analytes, code_page=code_page), list_notes)
        method = replace(method, analytes=amounts.analytes, levels=amounts.levels)
    sequence_file = sequence_file or _table(folder, present, "sequence")
    entries = _ready(preview_worklist(sequence_file, answers=answers, levels=method.levels), list_notes).entries
    fit = fit_of(method, entries)
    if fit.faults:
        raise InputError.of(fit.faults, sequence_file.name)
    originals = _originals(folder, entries)
    vendors = set(map(original_key, originals))
    names = [
        n for n, path in present.items() if path.suffix.lower() not in TABLE_SUFFIXES and original_key(n) not in vendors
    ]
    try:
        matches = match_data_or_originals(entries, names, list(originals))
    except InputError as error:
        raise error.in_file(sequence_file.name) from None

    injections, paths, unconverted = [], {}, dict[str, Unconverted]()
    for number, (entry, match) in enumerate(zip(entries, matches, strict=True), 1):
        if match in originals:
            unconverted.setdefault(match, Unconverted(Path(match).name, originals[match], [])).numbers.append(number)
            match = None  # until it is converted, the row keeps the name that tells which sample it is
        elif match or _is_file(folder / entry.file):
            paths[number] = folder / (match or entry.file)
        injection = InjectionRecord(number, number, match or entry.file, entry.name, entry.role, entry.sample_id)
        injections.append(
            replace(injection, level=entry.level, dilution=entry.dilution, cutoff_factor=entry.cutoff_factor)
        )
    unlisted = [present[name] for name in names if name not in matches]
    notes = [
        f"{path.name} is not in {sequence_file.name}." for path in unlisted if path.is_file() and looks_like_data(path)
    ]
    stems = {file_stem(entry.file).casefold() for entry in entries}
    unused = [name for name in originals if name not in matches and file_stem(name).casefold() not in stems]
    notes += [f"{name} is not in {sequence_file.name}." for name in unused]
    notes += [f"The role of {entry.name} was guessed: {entry.role}." for entry in entries if entry.role_guessed]
    if not any(entry.role == "reference" for entry in entries):
        notes.append(f"{sequence_file.name} names no reference.")
    replaced = {earlier + 1: later + 1 for later, earlier in replacements(entries)[0].items()}
    return Plan(
        method,
        injections,
        paths,
        [*list_notes, *notes, *idle_cutoff_notices(method), *fit.notices],
        [*unconverted.values()],
        replaced=replaced,
    )


def _originals(folder: Path, entries: list[SequenceEntry]) -> dict[str, dict[str, Path]]:
    """By their paths. A subfolder is looked into only for the originals that the worklist names there."""
    originals, listed = by_original(parts_in(folder)), {Path(entry.file) for entry in entries}
    for place in sorted({path.parent for path in listed} - {Path()}):
        inside = by_original(parts_in(folder / place)) if os.path.isdir(folder / place) else {}
        originals |= {(place / name).as_posix(): parts for name, parts in inside.items() if place / name in listed}
    return originals


def _ready(preview: Preview, notes: list[str]) -> Preview:
    """There is no preview to look at, so what was assumed in reading a list is added to `notes`."""
    preview.require_ready()
    notes += filter(None, [preview.code_page_note])
    notes += [f"{preview.name}: {note}" for note in preview.other_notes if not note.startswith(_NOT_REPEATED)]
    return preview


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # such as a name that is too long
        return False


def _present_table(present: dict[str, Path], stem: str) -> Path | None:
    by_lower_name = {name.lower(): path for name, path in present.items()}
    return next((path for suffix in TABLE_SUFFIXES if (path := by_lower_name.get(stem + suffix))), None)


def _table(folder: Path, present: dict[str, Path], stem: str) -> Path:
    if path := _present_table(present, stem):
        return path
    raise InputError(f"the folder has no {stem}.csv; name another file with --{stem}", str(folder))


def _settings(values: dict[str, Any]) -> Settings:
    try:
        return msgspec.convert(msgspec.to_builtins(NEW_SETTINGS) | values, Settings, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(str(error), place="--set") from None
