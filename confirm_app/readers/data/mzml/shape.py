"""The markup that a converter repeats for thousands of records, in which only some attribute values change."""

import re
from collections.abc import Sequence
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring

from confirm_app.engine.run import Chromatogram, Chromatograms, Scan
from confirm_app.readers.data.binary import Payload
from confirm_app.readers.data.mzml.layout import Groups, layout_of
from confirm_app.readers.data.mzml.records import RecordBuilder
from confirm_app.readers.data.mzml.template import Template
from confirm_app.readers.data.xml_guard import XmlGuard

MAX_CHARACTERS = 50_000
_CHANGING = re.compile(
    r'(\s(?:value|id|index|defaultArrayLength|arrayLength|encodedLength|spectrumRef|spotID)=)"[^"]++"'
    r'|"[^"]*+"'  # so that the text of other values is never taken for an attribute
)
_SLOT = "\ue000"  # a private-use character, which stands for a value or a payload while a shape is learned

FrozenGroups = tuple[tuple[str, tuple[tuple[tuple[str, str], ...], ...]], ...]


class Unusual(Exception):
    """The file is left to the general reader, which also knows best what is wrong with it."""


def shape_of(record: str, tag: str, groups: Groups) -> "Shape":
    if len(record) > MAX_CHARACTERS or _SLOT in record:
        raise Unusual
    template = _CHANGING.sub(lambda found: f'{found[1]}"{_SLOT}"' if found[1] else found[0], record)
    used = [(name, terms) for name, terms in groups.items() if "referenceableParamGroupRef" in record]
    return _known_shape(template, tag, tuple((name, tuple(tuple(t.items()) for t in terms)) for name, terms in used))


@lru_cache(maxsize=64)  # the files of a batch have the same shapes
def _known_shape(template: str, tag: str, groups: FrozenGroups) -> "Shape":
    return Shape(template, tag, {name: [Element("cvParam", dict(term)) for term in terms] for name, terms in groups})


class Shape:
    """Learned by parsing one record as XML, with each changing value replaced by its position."""

    def __init__(self, template: str, tag: str, groups: Groups) -> None:
        parts = template.split('"')  # every second part is an attribute's value
        markup = "".join(parts[::2])
        if re.search(r"<[!?]|'|xmlns", markup) or not all(part.endswith("=") for part in parts[:-1:2]):
            raise Unusual
        positions = {f"{_SLOT}{index}": index for index, part in enumerate(parts) if part == _SLOT}
        marked = '"'.join(f"{part}{index}" if part == _SLOT else part for index, part in enumerate(parts))
        marked = marked.replace("<binary>", f"<binary>{_SLOT}")
        XmlGuard(keep=()).feed(f"<indexedmzML><mzML><run><{tag}List>{marked}")
        layout = layout_of(fromstring(marked), groups)

        self.tag = tag
        self.payload_count = markup.count("<binary>")
        self._filled = [payload == _SLOT for payload in layout.payloads]
        if sum(self._filled) != self.payload_count or set(layout.payloads) - {_SLOT, ""}:
            raise Unusual
        slots = {positions[text]: key for key, text in layout.values.items() if text in positions}
        constants = {key: text for key, text in layout.values.items() if text not in positions}
        self._constants = tuple(constants.values())
        self._builder = RecordBuilder(layout, [*(slots[index] for index in sorted(slots)), *constants])
        self.match = Template(parts, set(positions.values()), slots).match

    def build(self, found: tuple[str, ...], payloads: Sequence[Payload], escaped: bool) -> Scan | Chromatogram | None:
        if escaped:
            found = _unescaped(found)
        if len(payloads) < len(self._filled):
            remaining = iter(payloads)
            payloads = [next(remaining) if filled else "" for filled in self._filled]
        return self._builder.build(found + self._constants, payloads)

    def chromatograms(self, found: list[tuple[str, ...]], payloads: Sequence[Payload], escaped: bool) -> Chromatograms:
        """Builds consecutive records at once."""
        rows = [texts + self._constants for texts in (map(_unescaped, found) if escaped else found)]
        columns = (payloads[first :: self.payload_count] for first in range(self.payload_count))
        return self._builder.chromatograms(rows, [next(columns) if full else [""] * len(rows) for full in self._filled])


def _unescaped(found: tuple[str, ...]) -> tuple[str, ...]:
    if "&" not in "".join(found):
        return found
    return tuple(fromstring(f'<a b="{text}"/>').attrib["b"] if "&" in text else text for text in found)
