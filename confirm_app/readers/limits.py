"""How much input is accepted. Each limit can be set by its MSCONFIRM_MAX_* environment variable."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields

from confirm_app.engine.errors import InputError

MB = 1024**2
GB = 1024**3
HARMLESS_BYTES = 16 * MB  # so little may be packed at any ratio


@dataclass(frozen=True)
class Limits:
    file_bytes: int = 16 * GB  # one file, as uploaded
    unpacked_bytes: int = 128 * GB  # all that comes out of one zip or gzip file
    compression_ratio: int = 500  # of a zip or gzip file; real data stay below 50
    files_per_batch: int = 5000
    array_length: int = 10_000_000  # points of one spectrum or chromatogram
    xml_depth: int = 64
    table_bytes: int = 50 * MB  # a transition list or worklist
    library_bytes: int = 300 * MB  # importing takes up to eleven times as much memory
    attachment_bytes: int = 50 * MB  # a file that is attached to a sample

    @classmethod
    def from_environment(cls, environment: Mapping[str, str]) -> "Limits":
        values = {}
        for field in fields(cls):
            text = environment.get(variable(field.name), "").strip()
            if not text:
                continue
            if not text.isdecimal() or int(text) < 1:
                raise ValueError(f"{variable(field.name)} must be a whole number above zero, not {text!r}")
            values[field.name] = int(text)
        return cls(**values)


def variable(limit: str) -> str:
    return f"MSCONFIRM_MAX_{limit.upper()}"


def past_limit(what: str, limit: str) -> str:
    """The cause for an InputError: what is too large, the limit, and the setting that raises it."""
    return f"{what} is past the limit of {getattr(LIMITS, limit):,} ({variable(limit)})"


def check_unpacked(unpacked_bytes: int, *, packed_bytes: int) -> None:
    if unpacked_bytes > LIMITS.unpacked_bytes:
        raise InputError(past_limit("The unpacked size in bytes", "unpacked_bytes"))
    if unpacked_bytes > max(HARMLESS_BYTES, packed_bytes * LIMITS.compression_ratio):
        raise InputError(past_limit("The ratio of unpacked to packed size", "compression_ratio"))


def check_array_length(points: int) -> None:
    if points > LIMITS.array_length:
        raise InputError(past_limit("The number of points in an array", "array_length"))


LIMITS = Limits.from_environment(os.environ)
