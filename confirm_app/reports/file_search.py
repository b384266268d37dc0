"""Whether a file names another sample, in which case a sample's package gives only its hash."""

import codecs
import gzip
import html
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, cast
from urllib.parse import unquote

from confirm_app import storage
from confirm_app.queries.privacy import Voice
from confirm_app.readers.data.netcdf import NetCdf
from confirm_app.readers.data.source import Source, encoding_of, format_of, read_head
from confirm_app.reports.attached_pdfs import UnreadablePdf, is_pdf, texts_of

NAMES_ANOTHER = "It contains data or the name of another sample."
CHUNK_BYTES = 2 << 20
_OVERLAP = 2048  # longer than any name, so that one which a chunk's end cuts is whole in the next
_UNPACKED_BYTES = 64 << 20  # of a workbook or another zip
_NESTED_ZIPS = 2

_BODY = re.compile(r"<(?:\w+:)?(?:spectrumList|chromatogramList|scan)\b")
_SEVERAL_SAMPLES = re.compile(r"""<(?:\w+:)?sampleList\s+count=["'](?![01]["'])""")
_ACCESSION = re.compile(r"\b(?:MS|UO):\d{7}\b")
_BASE64 = r"\s*+(?:[A-Za-z0-9+/=]{40,}+\s*+)++[A-Za-z0-9+/=]*+\s*+|[A-Za-z0-9+/]*+=+"
_SCAN_DATA = re.compile(rf"{_BASE64}|-?\d*\.?\d*(?:[eE][-+]?\d+)?|PT[\d.]+S")
_SCAN_NUMBERS = re.compile(r"\b\w+=[\d.]+(?![\w-])|\.\d+\.\d+\.\d*(?= File:)")  # in a scan's ID and title
_ESCAPED = re.compile(r"_x([0-9a-fA-F]{4})_")  # as msconvert writes a space in an ID
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # .xls and .doc
_OTHER_ARCHIVES = (b"\x1f\x8b\x08", b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"BZh91AY")
_CELL_TEXT = re.compile(rb"[\x20-\x7e]{4,}")
_READABLE = re.compile(rb"[\x20-\x7e]{10,}")  # a short name would turn up among the bytes of any picture by chance
_WIDE_TEXT = re.compile(rb"(?:[\x20-\x7e]\0){4,}")


class _Unsearchable(Exception):
    """Says why, in a sentence."""


def data_names_another(path: Path, voice: Voice) -> bool:
    """Among the scans, a bare number is taken for a figure."""
    head, texts = read_head(path), _gzip_header(path)
    if format_of(head) == "ANDI netCDF":
        with gzip.open(path) if texts else path.open("rb") as file:
            container = NetCdf(cast(IO[bytes], file))
            texts |= {value for value in container.attributes.values() if isinstance(value, str)}
            return _any_names_another(texts | set(map(container.text, container.variables)), voice)
    in_body = False
    with Source(path) as source:
        for text in _whole_tags(iter(partial(source.read, CHUNK_BYTES), b""), encoding_of(head)):
            header, *body = ("", text) if in_body else _BODY.split(text, maxsplit=1)
            in_body = bool(body)
            texts |= _between_markup(header)
            parts = (part for part in _between_markup("".join(body)) if not _SCAN_DATA.fullmatch(part))
            texts |= {_SCAN_NUMBERS.sub(" ", part) for part in parts}
            if _SEVERAL_SAMPLES.search(header) or _any_names_another(texts, voice):
                return True
            texts = set()
    return False


def why_withheld(path: Path, voice: Voice) -> str:
    """Of any other file; empty if it can be given. Text is searched, also in a PDF or a zip. A picture cannot be."""
    try:
        texts = (text.replace("\u200b", "") for text in _document_texts(path, _NESTED_ZIPS))
        return NAMES_ANOTHER if any(voice.typed(text) != text for text in texts) else ""
    except (_Unsearchable, UnreadablePdf) as error:
        return f"{error} So it could not be searched for other samples' names."


def _any_names_another(texts: Iterable[str], voice: Voice) -> bool:
    text = unquote(html.unescape(_ACCESSION.sub("", " | ".join(sorted(texts)))))
    text = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    return voice.typed(text) != text


def _whole_tags(chunks: Iterable[bytes], encoding: str) -> Iterator[str]:
    """XML in pieces that each end before a tag."""
    held: list[str] = []
    for text in codecs.iterdecode(chunks, encoding, "replace"):
        done, start, rest = text.rpartition("<")
        if start:
            yield "".join([*held, done])
            held = []
        held.append(start + rest)
    yield "".join(held)


def _between_markup(text: str) -> set[str]:
    return set(text.replace("<", '"').replace(">", '"').split('"'))


def _gzip_header(path: Path) -> set[str]:
    """It may hold the file's former name and a comment. Empty if the file is not packed."""
    with path.open("rb") as file:
        start = file.read(1 << 17)
    if not start.startswith(b"\x1f\x8b"):
        return set()
    at = 12 + int.from_bytes(start[10:12], "little") if start[3] & gzip.FEXTRA else 10
    count = bool(start[3] & gzip.FNAME) + bool(start[3] & gzip.FCOMMENT)
    return {part.decode("latin-1") for part in (start[12:at], *start[at:].split(b"\0", count)[:count])}


def _document_texts(path: Path, zips: int) -> Iterator[str]:
    if zipfile.is_zipfile(path):
        try:
            yield from _member_texts(path, zips)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, NotImplementedError, EOFError) as error:
            raise _Unsearchable("It is a zip that is damaged or protected by a password.") from error
    elif is_pdf(path):
        yield " | ".join(texts_of(path))
    else:
        yield from _plain_texts(path)


def _member_texts(path: Path, zips: int) -> Iterator[str]:
    with zipfile.ZipFile(path) as archive, storage.scratch_dir() as scratch:
        if not zips or sum(member.file_size for member in archive.infolist()) > _UNPACKED_BYTES:
            raise _Unsearchable("It is a zip that is too large, or contains too many levels of zips.")
        yield " | ".join([*archive.namelist(), archive.comment.decode("cp1252", "replace")])
        for member in archive.infolist():
            with archive.open(member) as stream, (unpacked := scratch / "member").open("wb") as file:
                shutil.copyfileobj(stream, file)
            if member.filename.endswith(".xml"):  # a word processor may cut a name into several runs
                pieces = re.split(r"<[^>]*>", "".join(_plain_texts(unpacked)))
                yield html.unescape(" | ".join([*dict.fromkeys(pieces), "".join(pieces)]))
            else:
                yield from _document_texts(unpacked, zips - 1)


def _plain_texts(path: Path) -> Iterator[str]:
    with path.open("rb") as file:
        start = data = file.read(CHUNK_BYTES)
        if start.startswith(_OTHER_ARCHIVES):
            raise _Unsearchable("It is an archive, but not a zip.")
        yield _plain(data, start)
        while more := file.read(CHUNK_BYTES):
            yield _plain(data := data[-_OVERLAP:] + more, start)


def _plain(data: bytes, start: bytes) -> str:
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16-le" if start[0] == 0xFF else "utf-16-be", "replace")
    if start.startswith(_OLD_OFFICE):  # its text may have two bytes to a letter
        data = b" | ".join(set(_CELL_TEXT.findall(data)) | set(_CELL_TEXT.findall(data.replace(b"\0", b""))))
    elif b"\0" in start[:4096]:
        data = b" | ".join({*_READABLE.findall(data), *_WIDE_TEXT.findall(data)}).replace(b"\0", b"")
    if data.isascii():
        return data.decode()
    return f"{data.decode('utf-8', 'replace')} | {data.decode('cp1252', 'replace')}"
