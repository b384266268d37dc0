"""Pairs a worklist's rows with the files at hand, which have usually been converted since it was written."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.method import SequenceEntry

_EXTENSIONS = re.compile(r"(\.(gz|mzml|mzxml|xml|cdf|netcdf|nc|d|raw|wiff2?|scan|lcd|qgd|gcd)){1,3}$", re.IGNORECASE)


def match_files(entries: Sequence[SequenceEntry], file_names: Sequence[str]) -> list[str | None]:
    """For each entry its file, or None. Closer matches come first, and no file serves two entries."""
    rows_of_file = Counter(_path(entry.file).casefold() for entry in entries)
    shared = {i for i, entry in enumerate(entries) if rows_of_file[_path(entry.file).casefold()] > 1}
    matched: dict[int, str] = {}
    faults: list[Fault] = []
    open_rows, free = set(range(len(entries))), dict.fromkeys(file_names)

    def pair(rows: set[int], wanted: Callable[[SequenceEntry], str], key: Callable[[str], str]) -> None:
        files, claims = defaultdict(list), defaultdict(list)
        for name in free:
            files[key(name)].append(name)
        for row in sorted(rows & open_rows):
            claims[wanted(entries[row])].append(row)
        for value, claimants in claims.items():
            if not value or value not in files:
                continue
            open_rows.difference_update(claimants)
            if len(claimants) == len(files[value]) == 1:
                matched[claimants[0]] = files[value][0]
            else:
                faults.append(_ambiguity([entries[row] for row in claimants], files[value]))
            for name in files[value]:
                del free[name]

    def pair_by_file(rows: set[int], key: Callable[[str], str]) -> None:
        pair(rows, lambda entry: key(entry.file), key)

    for key in (_path, _last_folder_and_stem, _base, lambda name: _base(name).casefold(), _folded_stem):
        pair_by_file(open_rows - shared, key)
    # One wiff file holds many samples; msconvert writes each as FILE-SAMPLE.
    pair(open_rows, lambda entry: _loose(f"{file_stem(entry.file)}-{entry.name}"), lambda name: _loose(file_stem(name)))
    named_apart = {row for row in shared if _loose(entries[row].name) != _loose(file_stem(entries[row].file))}
    pair(named_apart, lambda entry: _loose(entry.name), lambda name: _loose(file_stem(name)))
    pair_by_file(shared, _folded_stem)
    if faults:
        raise InputError.of(faults)
    return [matched.get(row) for row in range(len(entries))]


def file_stem(name: str) -> str:
    return _EXTENSIONS.sub("", _base(name))


def _path(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().replace("\\", "/").rstrip("/")


def _base(name: str) -> str:
    return _path(name).rpartition("/")[2]


def _folded_stem(name: str) -> str:
    return file_stem(name).casefold()


def _last_folder_and_stem(name: str) -> str:
    folder = _base(_path(name).rpartition("/")[0])
    return f"{folder.casefold()}/{_folded_stem(name)}" if folder else ""


def _loose(text: str) -> str:
    """Converters replace what Windows forbids in a file name."""
    return re.sub(r'[\\/:*?"<>| ]', "_", unicodedata.normalize("NFC", text)).casefold()


def _ambiguity(entries: list[SequenceEntry], files: list[str]) -> Fault:
    place = f"injection{'s' * (len(entries) > 1)} {', '.join(str(entry.order) for entry in entries[:10])}"
    if len(files) > 1:
        return Fault(place, f"{entries[0].file!r} could be {' or '.join(map(repr, files[:10]))}; name the file in full")
    return Fault(place, f"each of them names {files[0]!r}; every injection needs a file of its own")
