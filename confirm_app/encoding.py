"""Records as stored bytes, and their digests."""

import hashlib
from typing import TypeVar

import deflate
import msgspec

T = TypeVar("T")

_encoder = msgspec.json.Encoder()
_LENGTH_BYTES = 4


def to_json(value: object) -> bytes:
    return _encoder.encode(value)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def pack(data: bytes) -> bytes:
    """The length, then a zlib stream."""
    return len(data).to_bytes(_LENGTH_BYTES, "big") + deflate.zlib_compress(data, 1)


def unpack(packed: bytes | memoryview) -> bytes:
    return bytes(deflate.zlib_decompress(packed[_LENGTH_BYTES:], int.from_bytes(packed[:_LENGTH_BYTES], "big")))


def unpack_as(packed: bytes | memoryview, kind: type[T]) -> T:
    return msgspec.json.decode(unpack(packed), type=kind)
