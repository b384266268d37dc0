"""The record of an original, from the hashes of its parts."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

from msgspec.structs import replace

from confirm_app.conversion.converting import Converted
from confirm_app.engine.batch.records import Origin
from confirm_app.readers.data import vendor
from confirm_app.readers.file_names import is_wiff


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def folder_listing(hashes: Mapping[str, str]) -> bytes:
    """As `sha256sum` prints it within the folder, so that a renamed folder keeps its hash."""
    return "".join(f"{hashes[part]}  {part.partition('/')[2]}\n" for part in sorted(hashes)).encode()


def origin_of(hashes: Mapping[str, str]) -> Origin:
    name = vendor.original_name(hashes)
    if vendor.is_folder(hashes):
        return Origin(name, ((f"{name}/", hashlib.sha256(folder_listing(hashes)).hexdigest()),))
    return Origin(name, tuple(sorted(hashes.items())), is_shared=is_wiff(name))


def converted_origin(origin: Origin, converted: Converted) -> Origin:
    count = len(converted.outputs)
    # A wiff file may hold more than came out of it: only msconvert is known to say when it skips a sample.
    is_shared = origin.is_shared or count > 1
    return replace(origin, converter=converted.converter, command=converted.command, samples=count, is_shared=is_shared)
