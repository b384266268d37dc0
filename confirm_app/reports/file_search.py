"""Whether a file names another sample, in which case a sample's package gives only its hash."""

import gzip
import html
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, cast
from urllib.parse import unquote

from confirm_app.queries.privacy import Voice
from confirm_app.readers.data.netcdf import NetCdf
from confirm_app.readers.data.source import Source, encoding_of, format_of
from confirm_app.reports.pdf.attached import UnreadablePdf, is_pdf, texts_of

SEARCHED_BYTES = 2 << 20  # of a data file, which describes itself at its start
_UNPACKED_BYTES = 64 << 20  # of an attached workbook or document

_BODY = re.compile(r"<(?:\w+:)?(?:spectrumList|chromatogramList|scan)\b")
_SEVERAL_SAMPLES = re.compile(r"""<(?:\w+:)?sampleList\s+count=["'](?![01]["'])""")
_MARKUP = re.compile(r'[<>"]')
_ACCESSION = re.compile(r"\b(?:MS|UO):\d{7}\b")
_SCAN_DATA = re.compile(r"[A-Za-z0-9+/=\s]{40,}|[A-Za-z0-9+/]*=+|[-+.\deEPTS]*|(?:\w+=[\d.]+ ?)+")
_ESCAPED = re.compile(r"_x([0-9a-fA-F]{4})_")  # as msconvert writes a space in an ID
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # .xls and .doc
_CELL_TEXT = re.compile(rb"[\x20-\x7e]{4,}")
_READABLE = re.compile(rb"[\x20-\x7e]{10,}")


def data_names_another(path: Path, voice: Voice) -> bool:
    with Source(path) as source:
        head, is_packed = source.read(SEARCHED_BYTES), source.packed
    texts = set(_packed_name(path) if is_packed else ())
    if format_of(head) == "ANDI netCDF":
        with gzip.open(path) if is_packed else path.open("rb") as file:
            container = NetCdf(cast(IO[bytes], file))
            texts |= {value for value in container.attributes.values() if isinstance(value, str)}
            texts |= set(map(container.text, container.variables))
    else:
        header, *body = _BODY.split(_ACCESSION.sub("", head.decode(encoding_of(head), "replace")), maxsplit=1)
        if _SEVERAL_SAMPLES.search(header):
            return True
        texts |= set(_MARKUP.split(header))
        texts |= {part for part in set(_MARKUP.split("".join(body))) if not _SCAN_DATA.fullmatch(part)}
    text = unquote(html.unescape(" | ".join(texts)))
    return _names_another(_ESCAPED.sub(lambda match: chr(int(match[1], 16)), text), voice)


def document_names_another(path: Path, voice: Voice) -> bool:
    """Text is searched, also in a PDF, a workbook or another zip. A picture cannot be."""
    return any(_names_another(text.replace("\u200b", ""), voice) for text in _document_texts(path))


def _names_another(text: str, voice: Voice) -> bool:
    return voice.typed(text) != text


def _packed_name(path: Path) -> Iterator[str]:
    with path.open("rb") as file:
        start = file.read(1024)
    if start[3] & gzip.FNAME:
        yield start[10:].partition(b"\0")[0].decode("latin-1")


def _document_texts(path: Path) -> Iterator[str]:
    if is_pdf(path):
        try:
            yield " | ".join(texts_of(path))
            return
        except UnreadablePdf:
            pass
    elif zipfile.is_zipfile(path):
        try:
            yield from _member_texts(path)
            return
        except (zipfile.BadZipFile, zlib.error, RuntimeError, NotImplementedError, EOFError):
            pass
    yield _plain(path.read_bytes())


def _member_texts(path: Path) -> Iterator[str]:
    left = _UNPACKED_BYTES
    with zipfile.ZipFile(path) as archive:
        yield " | ".join(archive.namelist())
        for member in archive.infolist():
            with archive.open(member) as stream:
                data = stream.read(left)
            left -= len(data)
            text = _plain(data)
            if member.filename.endswith(".xml"):  # a word processor may cut a name into several runs
                pieces = re.split(r"<[^>]*>", text)
                text = html.unescape(" | ".join([*dict.fromkeys(pieces), "".join(pieces)]))
            yield text


def _plain(data: bytes) -> str:
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16", "replace")
    if data.startswith(_OLD_OFFICE):  # its text may have two bytes to a letter
        data = b" | ".join(set(_CELL_TEXT.findall(data)) | set(_CELL_TEXT.findall(data.replace(b"\0", b""))))
    elif b"\0" in data[:4096]:  # a short name would turn up among the bytes of any picture by chance
        data = b" | ".join(_READABLE.findall(data[:SEARCHED_BYTES]))
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
