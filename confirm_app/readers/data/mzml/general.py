"""Reading any mzML file through pymzml. Importing it is slow, so this module is imported only when needed."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from pymzml.run import Reader

from confirm_app.engine.errors import InputError
from confirm_app.engine.run import Chromatogram, Scan
from confirm_app.readers.data.mzml.header import MzmlGuard
from confirm_app.readers.data.mzml.layout import layout_of, local_name
from confirm_app.readers.data.mzml.records import RecordBuilder
from confirm_app.readers.data.source import Source
from confirm_app.readers.data.xml_guard import text_blocks

_ROOT_TAG = re.compile(r"<(?:indexedmzML|mzML)\b(?![^>]*\sxmlns\s*=)")
_LISTS = ("spectrumList", "chromatogramList", "index")


def read_records(path: Path, guard: MzmlGuard) -> Iterator[Scan | Chromatogram]:
    with Source(path) as source:
        text = _GuardedText(source, guard)
        groups = None
        for item in _items(text):
            groups = guard.groups() if groups is None else groups
            layout = layout_of(item.element, groups)
            if record := RecordBuilder(layout, list(layout.values)).build(
                tuple(layout.values.values()), layout.payloads
            ):
                yield record


class _EndOfFile(Exception):
    pass


class _GuardedText:
    """Gives pymzml only text that has passed the guard, and the namespace without which it finds nothing."""

    offset_dict: dict[str, int] = {}

    def __init__(self, source: Source, guard: MzmlGuard) -> None:
        self._blocks = text_blocks(source)
        self._guard = guard
        self._started = False

    def read(self, _: int = -1) -> str:
        block = next(filter(None, self._blocks), "")
        self._guard.feed(block, last=not block)
        if not block:
            raise _EndOfFile  # at the end of a file pymzml would start it again
        if not self._started:
            self._started = True
            # Every match, since the first may stand in a comment.
            return _ROOT_TAG.sub(r'\g<0> xmlns="http://psi.hupo.org/ms/mzml"', block)
        return block


class _StreamingReader(Reader):
    """pymzml's reader on a stream, with no vocabulary and with finished records let go."""

    def __init__(self, text: _GuardedText) -> None:
        super().__init__(text, skip_chromatogram=False)
        self.ms_precisions: dict[int | None, float] = defaultdict(lambda: 20e-6)  # it knows none above MS3
        self.info["referenceable_param_group_list"] = False  # it applies only some; the layout applies all

    def _guess_encoding(self, _: _GuardedText) -> str:
        return "utf-8"

    def _open_file(self, text: _GuardedText, build_index_from_scratch: bool = False) -> _GuardedText:
        return text

    def term_is_a_member(self, tested_term: str, member_of_term: str) -> bool:
        """The only look-up in the vocabulary, which pymzml may try to download."""
        return False

    def _init_iter(self) -> Iterator[tuple[str, Element]]:
        events = super()._init_iter()
        return _releasing(events, [child for child in self.info["run_element"] if local_name(child) in _LISTS])


def _releasing(events: Iterator[tuple[str, Element]], lists: list[Element]) -> Iterator[tuple[str, Element]]:
    for event, element in events:
        if event == "start":
            if local_name(element) in _LISTS:
                lists.append(element)
        elif element.tag.endswith(("}spectrum", "}chromatogram", "}offset")):
            for parent in lists[-len(_LISTS) :]:
                del parent[:]
            yield event, element


def _items(text: _GuardedText) -> Iterator[Any]:
    try:
        reader = _StreamingReader(text)
        while True:
            yield next(reader)
    except _EndOfFile:
        return
    except InputError:
        raise
    except (ParseError, KeyError, ValueError, AttributeError) as error:
        raise InputError(f"The file does not follow the mzML schema ({type(error).__name__}: {error})") from None
