"""Setting a document as PDF/A. Its text reaches Typst as JSON, so none of it is ever read as markup."""

import re
import unicodedata
from collections.abc import Callable
from datetime import datetime
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import font_source_sans_pro
import msgspec
import typst

_TEMPLATE = Path(__file__).with_name("report.typ")
_PROBE = b'#set text(font: "Source Sans Pro")\n#sys.inputs.data #strong(sys.inputs.data)'
_VERBATIM = ("svg", "hash")  # the keys of values that we made, and that must stay whole
_ALWAYS_SHOWN = frozenset(map(chr, range(32, 127))) | frozenset("\n\u200b\u202f·×±–−→≤≥✓")
_UNBROKEN = re.compile(r"\S{26,}")
_ARCHIVAL = ["a-2b"]
_BREAK_EVERY = 8
_RUNS_TO_FORGET = 11
_REORDERING = ("LRO", "RLO", "LRE", "RLE", "PDF", "LRI", "RLI", "FSI", "PDI")  # they could turn a name round unseen
SPELLED_NOTE = "A character that no font of the server can show is given by its Unicode number, such as [U+4E2D]."


def typeset(document: dict[str, Any], at: datetime) -> bytes:
    """With `appended` pages it is plain PDF, since other programs' pages will be laid onto those."""
    standards = [] if document.get("appended") else _ARCHIVAL
    document = _mapped(document, _breakable)
    data = msgspec.json.encode(document).decode()
    unusual = set(data) - _ALWAYS_SHOWN
    if "\\u00" in data or "\\b" in data or "\\f" in data:  # JSON escapes control characters
        unusual |= {character for character in _characters(document) if character not in _ALWAYS_SHOWN}
    try:
        return _compile(
            _TEMPLATE, _spelled(document, missing) if (missing := _missing(unusual)) else data, at, standards
        )
    except typst.TypstError:
        if not unusual:
            raise
        # Each character has a font, but some combination of them has none.
        return _compile(_TEMPLATE, _spelled(document, unusual), at, standards)
    finally:
        # Typst keeps each layout for ten more runs, and a large report's takes over 100 MB.
        for _ in range(_RUNS_TO_FORGET):
            typst.compile(b"", font_paths=_fonts(), format="svg")


def _compile(source: Path | bytes, data: str, at: datetime | int = 0, standards: Any = _ARCHIVAL) -> bytes:
    """PDF/A makes a character without a glyph an error, where plain PDF would print an empty box."""
    timestamp = at if isinstance(at, int) else int(at.timestamp())
    return typst.compile(
        source if isinstance(source, bytes) else source.read_bytes(),
        font_paths=_fonts(),
        sys_inputs={"data": data},
        pdf_standards=standards,
        pdf_tags=False,
        timestamp=timestamp,
    )


@cache
def _fonts() -> typst.Fonts:
    """The system's fonts serve only for the scripts that ours lacks."""
    return typst.Fonts(font_paths=[font_source_sans_pro.font_directory])


def _missing(characters: set[str]) -> set[str]:
    hidden = {c for c in characters if unicodedata.category(c) == "Cc" or unicodedata.bidirectional(c) in _REORDERING}
    rest = sorted(characters - hidden)
    return hidden if not rest or _can_show(" ".join(rest)) else hidden | {c for c in rest if not _can_show(c)}


@lru_cache(maxsize=8192)
def _can_show(text: str) -> bool:
    try:
        _compile(_PROBE, text)
    except typst.TypstError:
        return False
    return True


def _spelled(document: dict[str, Any], characters: set[str]) -> str:
    table = {ord(character): f"[U+{ord(character):04X}]\u200b" for character in characters}
    spelled = _mapped(document, lambda text: text.translate(table))
    return msgspec.json.encode({**spelled, "footnote": SPELLED_NOTE}).decode()


def _characters(document: dict[str, Any]) -> set[str]:
    found: set[str] = set()
    _mapped(document, found.update)
    return found


def _breakable(text: str) -> str:
    """A long name without spaces would run out of its cell."""
    if not text.isprintable():
        text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\t", " ")
    return text if len(text) < 26 else _UNBROKEN.sub(_with_breaks, text)


def _with_breaks(match: re.Match[str]) -> str:
    word = match[0]
    if not word.isascii() and any(unicodedata.bidirectional(c) == "AL" or unicodedata.combining(c) for c in word):
        return word  # a break would part letters that join
    return "\u200b".join(word[start : start + _BREAK_EVERY] for start in range(0, len(word), _BREAK_EVERY))


def _mapped(value: Any, change: Callable[[str], Any]) -> Any:
    if isinstance(value, str):
        return change(value)
    if isinstance(value, list | tuple):
        return [_mapped(item, change) for item in value]
    if isinstance(value, dict):
        return {key: item if key in _VERBATIM else _mapped(item, change) for key, item in value.items()}
    return value
