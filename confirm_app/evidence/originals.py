"""The instruments' own files in a package. Their hashes are checked, but they are not converted again."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import msgspec

from confirm_app.engine.batch.records import InjectionRecord, Origin
from confirm_app.evidence.contents import AUDIT, BATCH, portable
from confirm_app.evidence.reading import decoded
from confirm_app.evidence.recomputing import PackagedBatch

FOLDER = "originals/"


def listing_path(name: str, sha256: str) -> str:
    """Of the list of a vendor's folder's files, with their hashes and true names."""
    return f"{FOLDER}{sha256[:12]}/{portable(name)}.sha256"


def part_paths(origin: Origin, hashes: dict[str, str]) -> dict[str, str]:
    """The SHA-256 of each part, by its place in the package. Names stay as they are where every system allows that."""
    paths: dict[str, str] = {}
    used: set[str] = set()
    for number, part in enumerate(sorted(hashes)):
        path = f"{FOLDER}{origin.files[0][1][:12]}/" + "/".join(map(_portable, part.split("/")))
        paths[f"{path}.{number}" if path.casefold() in used else path] = hashes[part]
        used.add(path.casefold())
    return paths


def _portable(name: str) -> str:
    return "_" * name.startswith("_") + portable(name)  # Waters' files begin with an underscore


def expected_originals(batch: PackagedBatch) -> dict[str, str]:
    """The SHA-256 of each file that the package must hold of them, by its path."""
    package, expected = batch.package, {}
    origins = [injection.origin for injection in batch.shots.values() if injection.origin]
    if not package.is_of_a_sample:  # also those of files that were since replaced or withdrawn
        origins += [origin for _, origin in _conversions(batch)]
    for origin in dict.fromkeys(origins):
        (name, sha256), hashes = origin.files[0], dict(origin.files)
        if sha256 in batch.withheld.files:
            continue
        if name.endswith("/"):
            expected[listing := batch.folder + listing_path(name, sha256)] = sha256
            lines = package.lines(listing) if package.sha256(listing) == sha256 else ()
            hashes = {name + line[66:].decode(): line[:64].decode() for line in lines}
        expected |= {batch.folder + path: each for path, each in part_paths(origin, hashes).items()}
    return expected


def original_differences(batch: PackagedBatch) -> Iterator[str]:
    for path, sha256 in expected_originals(batch).items():
        if batch.package.sha256(path) != sha256:
            yield f"{path}, a file as the instrument wrote it, is missing or is another file."
    conversions = set(_conversions(batch))
    for injection in batch.shots.values():
        if injection.origin and injection.sha256 and (injection.sha256, injection.origin) not in conversions:
            yield f"{BATCH} and {AUDIT} disagree about how the file of {injection.name} was converted."


def _conversions(batch: PackagedBatch) -> Iterator[tuple[str, Origin]]:
    """Each converted file's SHA-256 with its origin, as the audit trail records them."""
    path = batch.folder + AUDIT
    for line in batch.package.lines(path):
        event = decoded(path, line, dict[str, Any])
        if event.get("action") == "injection.converted" and event["after_json"]:
            after = json.loads(event["after_json"])
            yield after["sha256"], msgspec.convert(after["origin"], Origin)


def conversion_notes(injections: Iterable[InjectionRecord]) -> Iterator[str]:
    converters = [injection.origin.converter for injection in injections if injection.origin and injection.sha256]
    if count := len(converters):
        yield (
            f"The data of {count} injection{'s' * (count > 1)} were converted from the instrument's own files, with "
            f"{' and '.join(dict.fromkeys(converters))}. That conversion was not repeated: the figures were checked "
            "against the converted files."
        )
