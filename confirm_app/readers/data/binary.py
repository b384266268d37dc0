"""Decoding the base64 arrays of mzML and mzXML."""

import binascii
import math
import re
import zlib
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise, repeat
from typing import Literal, NamedTuple

import deflate
import numpy as np
import pybase64

from confirm_app.engine.errors import InputError
from confirm_app.engine.run import Values
from confirm_app.readers import limits

Payload = str | bytes | memoryview
Bytes = bytes | bytearray
Transform = Callable[[Bytes, np.dtype], np.ndarray]

_NATIVE_FLOATS = {np.dtype(np.float32), np.dtype(np.float64)}
_ESCAPED_CHARACTER = re.compile(rb"&#(?:0*(1?\d{1,2})|x0*([0-9a-fA-F]{1,2}));")


def plain(data: Bytes, dtype: np.dtype) -> np.ndarray:
    try:
        return np.frombuffer(data, dtype)
    except ValueError:
        raise InputError(f"An array of {len(data):,} bytes cannot hold {8 * dtype.itemsize}-bit values") from None


class Encoding(NamedTuple):
    dtype: np.dtype
    compression: Literal["zlib", "zstd"] | None = None
    transform: Transform = plain  # turns the unpacked bytes into numbers


def decode(payload: Payload, encoding: Encoding, expected_points: int) -> Values:
    """Finite floats in the machine's byte order. `expected_points` is only a hint: files get it wrong."""
    dtype, compression, transform = encoding
    try:
        data: Bytes = pybase64.b64decode(payload, validate=True)
    except ValueError:
        data = _from_wrapped_base64(payload)
    if compression == "zlib" and transform is plain and 0 < expected_points <= limits.LIMITS.array_length:
        try:  # the usual case, by the quickest way
            return finite(np.frombuffer(deflate.zlib_decompress(data, expected_points * dtype.itemsize), dtype))
        except (deflate.DeflateError, ValueError):
            pass  # longer than declared, or damaged: zlib tells which
    if data and compression:
        data = _inflate(data) if compression == "zlib" else _unzstd(data)
    if not data:
        return np.empty(0)
    values = from_dictionary(data, dtype, expected_points) if transform is from_dictionary else transform(data, dtype)
    limits.check_array_length(len(values))
    return finite(values)


def decode_together(payloads: Sequence[Payload], encoding: Encoding, points: Sequence[int]) -> list[Values] | None:
    """What `decode` gives for each, if they are plain arrays of just these lengths. Otherwise None."""
    dtype, compression, transform = encoding
    if compression == "zstd" or transform is not plain:
        return None
    sizes = [count * dtype.itemsize for count in points]
    try:
        data: list[Bytes] = list(map(pybase64.b64decode, payloads, repeat(None), repeat(True)))
        if compression:
            data = list(map(deflate.zlib_decompress, data, sizes))
        if list(map(len, data)) != sizes:
            return None
        values = finite(np.frombuffer(b"".join(data), dtype))
    except (deflate.DeflateError, ValueError, InputError):
        return None
    return [values[start:end] for start, end in pairwise(accumulate(points, initial=0))]


def check_lengths(axis_name: str, axis: int, intensities: int, *, declared: int) -> None:
    """A declared length is often a little off. Nothing, half or double shows that the values are not what was meant."""
    if axis != intensities:
        raise InputError(f"There are {axis:,} {axis_name} values but {intensities:,} intensities")
    if declared and not axis:
        raise InputError(f"It declares {declared:,} points, but its arrays are empty. Convert the file again")
    if declared > 4 and (axis == 2 * declared or declared == 2 * axis):
        raise InputError(f"It declares {declared:,} points but has {axis:,}, so its precision is wrongly stated")


def finite(values: np.ndarray) -> Values:
    if values.dtype not in _NATIVE_FLOATS:
        with np.errstate(invalid="ignore"):
            values = values.astype(np.float32 if values.dtype == ">f4" else np.float64)
    if 0 in np.isfinite(values).tobytes():  # on short arrays, several times as quick as all()
        raise InputError("An array holds values that are not numbers")
    return values


def number(text: str, what: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"The {what} is not a number: {text[:40]!r}")
    return value


def unshuffled(data: Bytes, dtype: np.dtype) -> np.ndarray:
    """Stored as the first byte of every value, then the second of every value, and so on."""
    planes = plain(data, dtype).view(np.uint8).reshape(dtype.itemsize, -1)
    return np.frombuffer(planes.T.tobytes(), dtype)


def from_dictionary(data: Bytes, dtype: np.dtype, expected_points: int = 0) -> np.ndarray:
    """Where the positions start, the number of distinct values, those values, and each point's position among them."""
    start, count = int.from_bytes(data[:8], "little"), int.from_bytes(data[8:16], "little")
    if not start == 16 + count * dtype.itemsize <= len(data):
        raise InputError("A dictionary-encoded array is damaged")
    position_bytes = next(size for size in (1, 2, 4, 8) if count <= 256**size)
    if count == 256**position_bytes and _has_wider_positions(data[start:], expected_points * position_bytes):
        position_bytes *= 2
    positions = unshuffled(data[start:], np.dtype(f"<u{position_bytes}"))
    limits.check_array_length(len(positions))
    if len(positions) < count or (len(positions) and positions.max() >= count):
        raise InputError("A dictionary-encoded array is damaged")
    return unshuffled(data[16:start], dtype)[positions]


def _has_wider_positions(planes: Bytes, narrow_bytes: int) -> bool:
    """With exactly 256 or 65,536 values, msconvert takes the next size of position, and other programs do not.

    The upper bytes are then all zero. So is the end of a trace that falls to zero, which only the length tells apart.
    """
    half, odd = divmod(len(planes), 2)
    return not odd and planes.count(0, half) == half and abs(half - narrow_bytes) < abs(len(planes) - narrow_bytes)


def _from_wrapped_base64(payload: Payload) -> bytes:
    text = payload.encode() if isinstance(payload, str) else bytes(payload)
    text = _ESCAPED_CHARACTER.sub(lambda found: bytes([int(found[1]) if found[1] else int(found[2], 16)]), text)
    try:
        return pybase64.b64decode(text.translate(None, b" \t\r\n"), validate=True)
    except binascii.Error:
        raise InputError("An array is not valid base64") from None


def _inflate(data: Bytes) -> Bytes:
    most_bytes = 8 * limits.LIMITS.array_length
    inflater = zlib.decompressobj()
    try:
        unpacked = inflater.decompress(data, most_bytes + 8)
    except zlib.error as error:
        raise InputError(f"A compressed array is damaged ({error})") from None
    limits.check_array_length(len(unpacked) // 8)
    if not inflater.eof:
        raise InputError("A compressed array is cut short")
    return unpacked


def _unzstd(data: Bytes) -> Bytes:
    import zstandard

    inflater = zstandard.ZstdDecompressor().decompressobj()
    unpacked = bytearray()
    step = 512  # at zstd's highest ratio, 16 MB
    try:
        for start in range(0, len(data), step):
            unpacked += inflater.decompress(data[start : start + step])
            limits.check_array_length(len(unpacked) // 16)  # a value and its position in a dictionary
    except zstandard.ZstdError as error:
        raise InputError(f"A compressed array is damaged ({error})") from None
    if not inflater.eof:
        raise InputError("A compressed array is cut short")
    return unpacked
