"""Decoding MS-Numpress arrays. The C++ library ends the whole process on damaged input, so it is not used."""

import struct

import numpy as np
from numpy.typing import NDArray

from confirm_app.engine.errors import InputError
from confirm_app.engine.traces import Array

_DAMAGED = "A numpress array is damaged"
_HALF_BYTES_AFTER = np.array([8, 7, 6, 5, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2, 1], dtype=np.uint8)  # by leading half byte


def decode_linear(data: bytes) -> Array:
    """A scale, two values, and then each value's distance from the line through the two before it."""
    if len(data) == 8:
        return np.empty(0)
    if len(data) < 16 and len(data) != 12:
        raise InputError(_DAMAGED)
    first = np.frombuffer(data[8:16], "<u4").astype(np.int64)
    if len(first) == 1:
        return first / _scale(data)
    steps = np.concatenate([np.diff(first), _integers(data[16:]).view(np.int32)]).cumsum()
    return np.concatenate([first[:1], steps]).cumsum() / _scale(data)


def decode_pic(data: bytes) -> Array:
    return _integers(data).astype(np.float64)


def decode_slof(data: bytes) -> Array:
    if len(data) < 8 or len(data) % 2:
        raise InputError(_DAMAGED)
    if len(data) == 8:
        return np.empty(0)
    with np.errstate(over="ignore"):
        return np.exp(np.frombuffer(data, "<u2", offset=8) / _scale(data)) - 1


def _scale(data: bytes) -> float:
    (scale,) = struct.unpack_from(">d", data)
    if not 1e-100 < scale < np.inf:
        raise InputError(_DAMAGED)
    return float(scale)


def _integers(data: bytes) -> NDArray[np.uint32]:
    """Each is a half byte that counts its leading zeros (above 8: leading ones), then the rest, lowest first."""
    packed = np.frombuffer(data, np.uint8)
    halves = np.column_stack([packed >> 4, packed & 15]).ravel()
    lengths = (_HALF_BYTES_AFTER[halves] + 1).tobytes()
    end = len(halves) - 1 if len(halves) and halves[-1] == 0 else len(halves)  # a last zero may be padding
    is_start = bytearray(len(halves))
    position = 0
    while position < end:
        is_start[position] = 1
        position += lengths[position]
    if position > len(halves):
        raise InputError(_DAMAGED)

    starts = np.flatnonzero(np.frombuffer(is_start, np.uint8))
    heads = halves[starts]
    counts = _HALF_BYTES_AFTER[heads]
    filling = np.where(heads > 8, 15, 0).astype(np.uint32)
    values = np.zeros(len(starts), np.uint32)
    for digit in range(8):
        stored = halves.take(starts + 1 + digit, mode="clip")
        values |= np.where(digit < counts, stored, filling) << np.uint32(4 * digit)
    return values
