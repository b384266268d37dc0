"""A quick way through regularly written mzML.

The arrays are cut out of the bytes, and each record that remains is matched against the shapes seen so far. What
stands between records goes to the XML guard. Anything else raises `Unusual`.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import ParseError

from confirm_app.engine.errors import InputError
from confirm_app.engine.run import Chromatogram, Chromatograms, Scan, singly
from confirm_app.readers.data.mzml.header import MzmlGuard
from confirm_app.readers.data.mzml.shape import Shape, Unusual, shape_of
from confirm_app.readers.data.source import HEAD_BYTES, Source, encoding_of
from confirm_app.readers.data.xml_guard import max_record_bytes

BLOCK_BYTES = 1 << 18  # small enough to stay in the processor's cache
MAX_SHAPES = 100
MAX_PENDING_CHARACTERS = 1 << 21  # of markup without the end of a record
_ENCODINGS = ("utf-8", "utf-8-sig", "iso8859-1", "cp1252")
_RECORD_START = re.compile(r"<(spectrum|chromatogram)\s")
_RECORD_END = re.compile(r"</(?:spectrum|chromatogram)>")
_RECORD_PART = re.compile(r"<(?:spectrum\b|chromatogram\b|binary|[\w.-]+:)")
# Well-formed beyond doubt, and never used: the guard need not parse each.
_INDEX_ENTRIES = re.compile(r'(?:<offset idRef="[ !#-%\'-;=-~]*+">[0-9]++</offset>[ \t\r\n]*+)++')


def read_records(path: Path, guard: MzmlGuard) -> Iterator[Scan | Chromatogram]:
    return singly(read_grouped(path, guard))


def read_grouped(path: Path, guard: MzmlGuard) -> Iterator[Scan | Chromatogram | Chromatograms]:
    with Source(path) as source:
        try:
            yield from _FastReader(guard).read(source)
        except (InputError, ParseError) as error:
            raise Unusual from error


class _FastReader:
    def __init__(self, guard: MzmlGuard) -> None:
        self._guard = guard
        self._shapes: list[Shape] = []  # of the list being read
        self._list_tag = ""

    def read(self, source: Source) -> Iterator[Scan | Chromatogram | Chromatograms]:
        text = ""
        payloads: list[memoryview] = []
        after_run = False
        for markup in _markup_blocks(source, payloads):
            text += markup
            escaped = "&" in text
            position = taken = 0
            while not after_run:
                for shape in self._shapes:
                    if found := shape.match(text, position):
                        break
                else:
                    if (end := _RECORD_END.search(text, position)) is None:
                        break
                    position += self._learn(text[position : end.end()])
                    continue
                position, rows = found[0], [found[1]]
                while shape.tag == "chromatogram" and (found := shape.match(text, position)):
                    position = found[0]
                    rows.append(found[1])
                first, taken = taken, taken + shape.payload_count * len(rows)
                if len(rows) > 1:
                    yield shape.chromatograms(rows, payloads[first:taken], escaped)
                elif (record := shape.build(rows[0], payloads[first:taken], escaped)) is not None:
                    yield record
            text = text[position:]
            del payloads[:taken]
            after_run = after_run or "</run>" in text
            if after_run:  # the index may be long
                self._pass_on(_INDEX_ENTRIES.sub("<offset/>", text))
                text = ""
            if len(text) > MAX_PENDING_CHARACTERS or sum(map(len, payloads)) > max_record_bytes():
                raise Unusual
        self._pass_on(text)
        self._guard.feed("", last=True)

    def _learn(self, text: str) -> int:
        """Of text that ends with a record of no known shape. Returns how much of it came before the record."""
        start = _RECORD_START.search(text)
        if start is None or len(self._shapes) >= MAX_SHAPES:
            raise Unusual
        if text[: start.start()].strip(" \t\r\n"):
            self._enter_list(text[: start.start()], start[1])
        shape = shape_of(text[start.start() :], start[1], self._guard.groups())
        if shape.tag != self._list_tag or not shape.match(text, start.start()):
            raise Unusual
        self._shapes.insert(0, shape)
        return start.start()

    def _enter_list(self, text: str, tag: str) -> None:
        """The probe shows that the record which follows really stands in its list, and not in a comment."""
        self._pass_on(text)
        self._guard.feed("<probe>")
        if self._guard.open_tags[-3:] != ["run", f"{tag}List", "probe"] or tag == self._list_tag:
            raise Unusual
        self._guard.feed("</probe>")
        self._list_tag, self._shapes = tag, []

    def _pass_on(self, text: str) -> None:
        if _RECORD_PART.search(text):
            raise Unusual
        self._guard.feed(text)


def _markup_blocks(source: Source, payloads: list[memoryview]) -> Iterator[str]:
    """The file's text without the content of its <binary> elements, which is appended to `payloads`."""
    data = source.read(HEAD_BYTES)
    encoding = encoding_of(data)
    if encoding not in _ENCODINGS:
        raise Unusual
    while True:
        more = source.read(max(BLOCK_BYTES, len(data)))
        data += more
        view, find = memoryview(data), data.find
        pieces = []
        position = 0
        while (start := find(b"<binary>", position) + 8) >= 8 and (end := find(b"<", start)) >= 0:
            pieces.append(data[position:start])
            payloads.append(view[start:end])
            position = end
        # What may be unfinished waits for the next block: an open <binary> element, or else the last tag.
        cut = len(data) if not more else start - 8 if start >= 8 else max(position, data.rfind(b"<"))
        pieces.append(data[position:cut])
        yield b"".join(pieces).decode(encoding, "replace")
        if not more:
            return
        data = data[cut:]
        if len(data) > max_record_bytes():
            raise Unusual
