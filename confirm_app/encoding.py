"""Records as stored bytes, and their digests."""

import hashlib
import threading
from typing import TypeVar

import deflate
import msgspec
import zstandard

from confirm_app.packing_dictionary import DICTIONARY

T = TypeVar("T")

_encoder = msgspec.json.Encoder()
_LENGTH_BYTES = 4


class _Zstandard(threading.local):
    """Its contexts are slow to make, and two threads must not share one."""

    def __init__(self) -> None:
        dictionary = zstandard.ZstdCompressionDict(DICTIONARY, dict_type=zstandard.DICT_TYPE_RAWCONTENT)
        dictionary.precompute_compress(level=1)
        self.compress = zstandard.ZstdCompressor(dict_data=dictionary, write_checksum=True).compress
        self.decompress = zstandard.ZstdDecompressor(dict_data=dictionary).decompress


_zstandard = _Zstandard()


def to_json(value: object) -> bytes:
    return _encoder.encode(value)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def pack(data: bytes) -> bytes:
    """The length, then a Zstandard frame."""
    return len(data).to_bytes(_LENGTH_BYTES, "big") + _zstandard.compress(data)


def unpack(packed: bytes | memoryview) -> bytes:
    """Version 1.0 stored a zlib stream after the length. Damaged data raises ValueError or deflate.DeflateError."""
    length, stream = int.from_bytes(packed[:_LENGTH_BYTES], "big"), packed[_LENGTH_BYTES:]
    if bytes(stream[: len(zstandard.FRAME_HEADER)]) != zstandard.FRAME_HEADER:
        return bytes(deflate.zlib_decompress(stream, length))
    try:
        if zstandard.frame_content_size(stream) != length:
            raise ValueError("The stored data is damaged: it states two different lengths.")
        return _zstandard.decompress(stream)
    except zstandard.ZstdError as error:
        raise ValueError(f"The stored data is damaged: {error}") from None


def unpack_as(packed: bytes | memoryview, kind: type[T]) -> T:
    return msgspec.json.decode(unpack(packed), type=kind)
