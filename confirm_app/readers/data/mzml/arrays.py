"""Decoding the two arrays of an mzML record."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, compress

import numpy as np

from confirm_app.engine.errors import InputError
from confirm_app.engine.run import Values
from confirm_app.engine.traces import Array
from confirm_app.readers import limits
from confirm_app.readers.data import numpress
from confirm_app.readers.data.binary import (
    Bytes,
    Encoding,
    Payload,
    Transform,
    check_lengths,
    decode,
    decode_together,
    from_dictionary,
    plain,
    unshuffled,
)
from confirm_app.readers.data.mzml.layout import ArrayLayout, Layout

MAX_REMEMBERED_POINTS = 100_000
MAX_POINTS_TOGETHER = 500_000  # bounds the memory that is taken before any limit is checked
_UNITS_PER_MINUTE = {
    1: ("UO:0000031", "MS:1000038", "minute", "minutes", "min"),
    60: ("UO:0000010", "MS:1000039", "second", "seconds", "s"),
    60e3: ("UO:0000028", "millisecond", "milliseconds", "ms"),
    60e6: ("UO:0000029", "microsecond", "microseconds"),
    60e9: ("UO:0000150", "nanosecond", "nanoseconds"),
    1 / 60: ("UO:0000032", "hour", "hours", "h"),
}
_DTYPES = {"MS:1000521": "<f4", "MS:1000523": "<f8", "MS:1000520": "<f2", "MS:1000519": "<i4", "MS:1000522": "<i8"}
_ZLIB = {"MS:1000574", "MS:1002746", "MS:1002747", "MS:1002748", "MS:1003088"}
_ZSTD = {"MS:1003780", "MS:1003781", "MS:1003782", "MS:1003783", "MS:1003784", "MS:1003785"}
_UNCOMPRESSED = "MS:1000576"
_REARRANGED: dict[str, Transform] = {"MS:1003781": unshuffled, "MS:1003782": from_dictionary}
_NUMPRESS: dict[str, Callable[[bytes], Array]] = {
    **dict.fromkeys(("MS:1002312", "MS:1002746", "MS:1003783"), numpress.decode_linear),
    **dict.fromkeys(("MS:1002313", "MS:1002747", "MS:1003784"), numpress.decode_pic),
    **dict.fromkeys(("MS:1002314", "MS:1002748", "MS:1003785"), numpress.decode_slof),
}
_UNSUPPORTED = {"MS:1003089", "MS:1003090", "MS:1003826"}


@lru_cache(maxsize=32)
def units_per_minute(unit: str) -> float:
    words = unit.split()
    found = {factor for factor, names in _UNITS_PER_MINUTE.items() if any(word in names for word in words)}
    if len(found) != 1:
        raise InputError(f"The unit of time, {unit[:60]!r}, is not clear" if unit else "The time has no unit")
    return found.pop()


class ArrayReader:
    """Decodes the records that share a layout."""

    def __init__(self, layout: Layout) -> None:
        self._tag = layout.tag
        self._axis_name = "time" if layout.tag == "chromatogram" else "m/z"
        self._axis = layout.arrays.get("time" if layout.tag == "chromatogram" else "mz")
        self._intensity = layout.arrays.get("intensity")
        self._last_times: tuple[bytes, Values] = (b"", np.empty(0))

    def read(self, record_id: str, declared_points: str, payloads: Sequence[Payload]) -> tuple[Values, Values]:
        try:
            points = int(declared_points) if declared_points.isdecimal() and len(declared_points) < 19 else 0
            if self._axis is None or self._intensity is None:
                if points:
                    raise InputError(f"The {self._axis_name if self._intensity else 'intensity'} array is missing")
                return np.empty(0), np.empty(0)
            axis_encoding, intensity_encoding = self._encodings
            if self._tag == "chromatogram":
                axis = self._minutes(payloads[self._axis.position], axis_encoding, points, self._axis.unit)
            else:
                axis = decode(payloads[self._axis.position], axis_encoding, points)
            intensity = decode(payloads[self._intensity.position], intensity_encoding, points)
            if not len(axis) == len(intensity) == points:
                check_lengths(self._axis_name, len(axis), len(intensity), declared=points)
        except InputError as error:
            raise InputError(error.faults[0].cause, place=place_of(self._tag, record_id)) from None
        return axis, intensity

    def read_together(
        self, declared_points: Sequence[str], payloads: Sequence[Sequence[Payload]]
    ) -> list[tuple[Values, Values]] | None:
        """Of chromatograms; `payloads` has a column for each array. None unless all is as usual: `read` knows more."""
        if self._axis is None or self._intensity is None:
            return None
        try:
            points = list(map(int, declared_points))
            (time_encoding, intensity_encoding), factor = self._encodings, units_per_minute(self._axis.unit)
        except (ValueError, InputError):
            return None
        if min(points) < 1 or sum(points) > min(MAX_POINTS_TOGETHER, limits.LIMITS.array_length):
            return None
        last_text, last_times = self._last_times
        texts, differs = [], []
        for payload in payloads[self._axis.position]:
            text = _other_than(last_text, payload)
            differs.append(text is not None)
            if text is not None:
                texts.append(last_text := text)
        decoded = decode_together(texts, time_encoding, list(compress(points, differs)))
        intensities = decode_together(payloads[self._intensity.position], intensity_encoding, points)
        if decoded is None or intensities is None:
            return None
        distinct = [last_times, *(_in_minutes(times, factor) for times in decoded)]
        all_times = [distinct[position] for position in accumulate(map(int, differs))]
        if list(map(len, all_times)) != points:
            return None
        self._last_times = last_text, all_times[-1]
        return list(zip(all_times, intensities, strict=True))

    def _minutes(self, payload: Payload, encoding: Encoding, points: int, unit: str) -> Values:
        """The transitions of one compound often have the very same times."""
        last_text, times = self._last_times
        if (text := _other_than(last_text, payload)) is not None:
            times = decode(payload, encoding, points)
            times = _in_minutes(times, units_per_minute(unit) if len(times) else 1)
            if len(times) <= MAX_REMEMBERED_POINTS:
                self._last_times = text, times
        return times

    @cached_property
    def _encodings(self) -> list[Encoding]:
        return [_encoding(array) for array in (self._axis, self._intensity) if array]


def _other_than(known: bytes, payload: Payload) -> bytes | None:
    """A copy of the payload, or None if it is the known one."""
    text = payload.encode() if isinstance(payload, str) else payload
    return None if len(text) == len(known) and known.startswith(text) else bytes(text)  # == is slow on a memoryview


def _in_minutes(times: Values, per_minute: float) -> Values:
    times = times.astype(np.float64, copy=False)
    return times if per_minute == 1 else times / per_minute


def place_of(tag: str, record_id: str) -> str:
    return f"{tag} {record_id[:100]!r}"


def _encoding(array: ArrayLayout) -> Encoding:
    terms = array.terms
    for accession, name in terms.items():
        known = accession in _ZLIB or accession in _ZSTD or accession in _NUMPRESS or accession == _UNCOMPRESSED
        if accession in _UNSUPPORTED or ("compression" in name and not known):
            raise InputError(f"Arrays stored with {name[:80] or accession} cannot be read. Convert the file with zlib")
    unpack = next((_NUMPRESS[accession] for accession in terms if accession in _NUMPRESS), None)
    dtype = "<f8" if unpack else next((_DTYPES[accession] for accession in terms if accession in _DTYPES), None)
    if dtype is None:
        raise InputError("An array does not say what type its numbers have")
    transform = _numpress(unpack) if unpack else next((_REARRANGED[key] for key in terms if key in _REARRANGED), plain)
    is_zlib, is_zstd = _ZLIB.intersection(terms), _ZSTD.intersection(terms)
    return Encoding(np.dtype(dtype), "zlib" if is_zlib else "zstd" if is_zstd else None, transform)


def _numpress(unpack: Callable[[bytes], Array]) -> Transform:
    def transform(data: Bytes, _: np.dtype) -> Array:
        limits.check_array_length(len(data) // 5)  # no value takes more bytes
        return unpack(bytes(data))

    return transform
