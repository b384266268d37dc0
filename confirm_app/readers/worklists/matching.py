"""Pairs a worklist's rows with the files at hand, which have usually been converted since it was written."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.method import SequenceEntry
from confirm_app.readers.file_names import VENDOR_FILES, VENDOR_FOLDERS, is_wiff, suffix_of, without_extensions


def match_files(
    entries: Sequence[SequenceEntry], file_names: Sequence[str], *, taken: Collection[str] = (), partial: bool = False
) -> list[str | None]:
    """For each entry its file, or None. Closer matches come first, and no file serves two entries.

    `partial` means that these need not be all the files, and `taken` are those that other rows have already.
    """
    rows_of_file = Counter(_path(entry.file).casefold() for entry in entries)
    shared = {i for i, entry in enumerate(entries) if rows_of_file[_path(entry.file).casefold()] > 1}
    matched: dict[int, str] = {}
    faults: list[Fault] = []
    open_rows, free = set(range(len(entries))), dict.fromkeys(file_names)

    def pair(rows: set[int], wanted: Callable[[int], str], key: Callable[[str], str]) -> None:
        files, claims = defaultdict(list), defaultdict(list)
        for name in free:
            files[key(name)].append(name)
        for row in sorted(rows & open_rows):
            claims[wanted(row)].append(row)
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
        pair(rows, lambda row: key(entries[row].file), key)

    for key in (_path, _last_folder_and_stem, _base, lambda name: _base(name).casefold(), _folded_stem):
        pair_by_file(open_rows - shared, key)
    # One wiff file holds many samples. msconvert writes each as FILE-SAMPLE, or as SAMPLE if that contains FILE.
    stems = {row: file_stem(entries[row].file) for row in open_rows}
    samples = _numbered_samples({row: entries[row] for row in sorted(open_rows)}, free, taken, partial)
    pair(open_rows, lambda row: _loose(f"{stems[row]}-{samples[row]}"), _loose_stem)
    named_apart = {row for row in open_rows if _loose(samples[row]) != _loose(stems[row])}
    pair(
        {row for row in named_apart if row in shared or stems[row] in samples[row]},
        lambda row: _loose(samples[row]),
        _loose_stem,
    )
    pair_by_file(shared, _folded_stem)
    # A row that names a wiff file and no sample takes that file's only sample.
    for row in sorted(open_rows - shared - named_apart):
        if is_wiff(_base(entries[row].file)):
            prefix = _loose(f"{stems[row]}-")
            if len(own := [name for name in free if _loose_stem(name).startswith(prefix)]) == 1:
                matched[row] = own[0]
                del free[own[0]]
    if faults:
        raise InputError.of(faults)
    return [matched.get(row) for row in range(len(entries))]


def match_originals(entries: Sequence[SequenceEntry], names: Sequence[str]) -> list[str | None]:
    """For each entry the vendor's file or folder that it is to be converted from. A wiff file serves many entries."""
    wiffs = [name for name in names if is_wiff(name)]
    of_wiffs = [_wiff_named(entry.file, wiffs) if wiffs else None for entry in entries]
    rest = [entry for entry, wiff in zip(entries, of_wiffs, strict=True) if not wiff]
    others = iter(match_files(rest, [name for name in names if not is_wiff(name)], partial=True))
    matches = [wiff or next(others) for wiff in of_wiffs]
    for row, entry in enumerate(entries):  # a list that was written for the converted files
        if not matches[row] and not _is_vendors(entry.file):
            stem = _folded_stem(entry.file)
            fitting = [wiff for wiff in wiffs if stem.startswith(f"{_folded_stem(wiff)}-")]
            matches[row] = max(fitting, key=len, default=None)
    return matches


def match_data_or_originals(
    entries: Sequence[SequenceEntry], data: Sequence[str], originals: Sequence[str]
) -> list[str | None]:
    """A converted copy comes before the vendor's own file."""
    matches = match_files(entries, data)
    rest = iter(match_originals([e for e, match in zip(entries, matches, strict=True) if not match], originals))
    return [match or next(rest) for match in matches]


def file_stem(name: str) -> str:
    return without_extensions(_base(name))


def _is_vendors(file: str) -> bool:
    return suffix_of(_base(file)) in {*VENDOR_FILES, *VENDOR_FOLDERS}


def _wiff_named(file: str, wiffs: Sequence[str]) -> str | None:
    if _is_vendors(file) and not is_wiff(_base(file)):
        return None
    fitting = [wiff for wiff in wiffs if _folded_stem(wiff) == _folded_stem(file)]
    if len(fitting) > 1:
        fitting = [wiff for wiff in fitting if _last_folder_and_stem(wiff) == _last_folder_and_stem(file)] or fitting
    if len(fitting) > 1:
        raise InputError(f"{file!r} could be {' or '.join(map(repr, fitting[:10]))}; name the file in full")
    return fitting[0] if fitting else None


def _numbered_samples(
    entries: dict[int, SequenceEntry], files: Collection[str], taken: Collection[str], partial: bool
) -> dict[int, str]:
    """Each row's sample as msconvert calls it: the second `Blank` of a wiff file is `Blank (2)`.

    Where all files are there and none has such a number, another program named them, and the rows stay ambiguous.
    """
    is_numbered = partial or any(re.search(r" \(\d+\)$", file_stem(name)) for name in files)
    used, counts, samples = set(map(_loose_stem, taken)), Counter[tuple[str, str]](), {}
    for row, entry in entries.items():
        key = stem, name = file_stem(entry.file), entry.name
        while True:
            counts[key] += 1
            samples[row] = f"{name} ({counts[key]})" if counts[key] > 1 and is_numbered else name
            written = samples[row] if stem in name else f"{stem}-{samples[row]}"
            if not is_numbered or _loose(written) not in used:
                break
    return samples


def _loose_stem(name: str) -> str:
    return _loose(file_stem(name))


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
