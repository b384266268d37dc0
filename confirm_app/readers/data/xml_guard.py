"""An XML parser that enforces the limits, and builds elements only for the parts that are asked for."""

import codecs
from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from confirm_app.engine.errors import InputError
from confirm_app.readers import limits
from confirm_app.readers.data.source import HEAD_BYTES, Source, encoding_of

MAX_ELEMENTS = 200_000  # in the header or in one record
BLOCK_BYTES = 1 << 20
CUT_SHORT = "The file is cut short. Copy or convert it again"
_RECORDS = frozenset({"spectrum", "chromatogram", "scan", "offset"})
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
    )
}


def max_record_bytes() -> int:
    """Room for three arrays of the greatest length, as 64-bit values in base64."""
    return 32 * limits.LIMITS.array_length + 4 * BLOCK_BYTES


class XmlGuard:
    """Tags lose their namespace prefix. Finished elements with a tag in `keep` are put in `elements`."""

    def __init__(self, keep: Collection[str]) -> None:
        self.elements: list[Element] = []
        self.open_tags: list[str] = []
        self.run_attributes: dict[str, str] = {}
        self._keep = keep
        self._builder: TreeBuilder | None = None
        self._builder_depth = 0
        self._elements_in_record = 0
        self._characters_in_record = 0
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.StartDoctypeDeclHandler = self._refuse_doctype

    def feed(self, text: str, *, last: bool = False) -> None:
        self._characters_in_record += len(text)
        try:
            self._parser.Parse(text, last)
        except expat.ExpatError as error:
            if last and error.code in _ENDS_EARLY:
                cause = CUT_SHORT
            else:
                cause = f"The XML is damaged ({expat.ErrorString(error.code)})"
            raise InputError(cause, place=f"line {error.lineno}") from None
        if self._characters_in_record > max_record_bytes():
            raise self._error(limits.past_limit("The size of one spectrum or chromatogram", "array_length"))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self.open_tags.append(tag)
        self._elements_in_record += 1
        if len(self.open_tags) > limits.LIMITS.xml_depth:
            raise self._error(limits.past_limit("The depth of the XML", "xml_depth"))
        if self._elements_in_record > MAX_ELEMENTS:
            raise self._error(f"More than {MAX_ELEMENTS:,} XML elements are in one part of the file")
        if tag == "run":
            self.run_attributes = attributes
        if self._builder is None and tag in self._keep:
            self._builder, self._builder_depth = TreeBuilder(), len(self.open_tags)
            self._parser.CharacterDataHandler = self._builder.data
        if self._builder is not None:
            self._builder.start(tag, attributes)

    def _end(self, _: str) -> None:
        depth = len(self.open_tags)
        tag = self.open_tags.pop()
        if self._builder is not None:
            element = self._builder.end(tag)
            if depth == self._builder_depth:
                self.elements.append(element)
                self._builder = self._parser.CharacterDataHandler = None
        if tag in _RECORDS and self._builder is None and not _RECORDS.intersection(self.open_tags):
            self._elements_in_record = self._characters_in_record = 0

    def _refuse_doctype(self, *_: object) -> None:
        raise self._error("The XML has a document type declaration, which data files do not use and is not accepted")

    def _error(self, cause: str) -> InputError:
        return InputError(cause, place=f"line {self._parser.CurrentLineNumber}")


def text_blocks(source: Source) -> Iterator[str]:
    """A wrongly declared encoding spoils only names and comments, so it is no reason to refuse a file."""
    block = source.read(HEAD_BYTES)
    decoder = codecs.getincrementaldecoder(encoding_of(block))("replace")
    yield decoder.decode(block).lstrip()
    while block := source.read(BLOCK_BYTES):
        yield decoder.decode(block)
