"""Opening a data file's bytes, unpacked if it is gzip, and telling its format from them."""

import encodings
import gzip
import re
import zlib
from pathlib import Path
from typing import BinaryIO, Literal, Self
from xml.parsers import expat

from confirm_app.engine.errors import InputError
from confirm_app.readers import limits

Format = Literal["mzML", "mzXML", "ANDI netCDF"]

HEAD_BYTES = 65536
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)")
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_LEGACY = ("iso8859", "cp125", "cp9", "shift_jis", "euc", "gb", "big5")
_ROOTS: dict[str, Format] = {"mzML": "mzML", "indexedmzML": "mzML", "mzXML": "mzXML", "msRun": "mzXML"}


class Source:
    """A file's content, read from the start."""

    def __init__(self, path: Path) -> None:
        size = path.stat().st_size
        if size > limits.LIMITS.file_bytes:
            raise InputError(limits.past_limit(f"The file's size, {size:,} bytes,", "file_bytes"))
        self._file = path.open("rb")
        self.packed = self._file.read(2) == b"\x1f\x8b"
        self._file.seek(0)
        self._stream: BinaryIO | gzip.GzipFile = gzip.GzipFile(fileobj=self._file) if self.packed else self._file
        self._bytes_read = 0

    def read(self, size: int) -> bytes:
        try:
            data = self._stream.read(size)
        except EOFError:
            raise InputError("The gzip file is cut short. Copy or upload it again") from None
        except (gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"The gzip file is damaged ({error})") from None
        self._bytes_read += len(data)
        if self.packed:
            limits.check_unpacked(self._bytes_read, packed_bytes=self._file.tell())
        return data

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stream.close()
        self._file.close()


def read_head(path: Path) -> bytes:
    with Source(path) as source:
        return source.read(HEAD_BYTES)


def format_of(head: bytes) -> Format | None:
    if head[:4] in (b"CDF\x01", b"CDF\x02"):
        return "ANDI netCDF"
    return _ROOTS.get(root_of(head))


def root_of(head: bytes) -> str:
    """The name of an XML file's outermost element. Empty for any other file."""
    text = head.decode(encoding_of(head), "replace").lstrip()
    root = _ROOT.search(_COMMENT.sub("", text)) if text.startswith("<") else None
    return root[1] if root else ""


def encoding_of(head: bytes) -> str:
    """Of an XML file, as the parser finds it. The parser stops at the first token, so it expands nothing."""
    parser = expat.ParserCreate()

    def stop(declared: str | None) -> None:
        raise _FirstToken(declared, (parser.GetInputContext() or b"")[:2], parser.CurrentByteIndex > 0)

    parser.XmlDeclHandler = lambda _version, declared, _standalone: stop(declared)
    parser.DefaultHandler = lambda _text: stop(None)
    try:
        parser.Parse(head.lstrip())
    except _FirstToken as token:
        return _codec(*token.args)
    except expat.ExpatError:
        pass  # it is no XML, which its reader will say
    return "utf-8"


class _FirstToken(Exception):
    pass


def _codec(declared: str | None, first_bytes: bytes, marked: bool) -> str:
    """Python's name for what the parser found. Python decodes, because the parser knows no East Asian encoding."""
    if 0 in first_bytes:
        return "utf-16" if marked else "utf-16-le" if first_bytes[0] else "utf-16-be"
    name = encodings.search_function((declared or "utf-8").lower())
    return "utf-8-sig" if marked else name.name if name and name.name.startswith(_LEGACY) else "utf-8"
