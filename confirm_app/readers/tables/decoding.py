"""Bytes to text. Unicode is recognized; a legacy code page is inferred, and its rivals are kept."""

import codecs
import re
import unicodedata
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from confirm_app.engine.errors import InputError

CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp932": "Japanese (Shift JIS)",
    "gbk": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
    "mac_roman": "Macintosh",
    "cp850": "MS-DOS (850)",
}
_RARE = ("mac_roman", "cp850")  # no rivals where Windows-1252 reads as well
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 50_000
_SYMBOLS = set("µ°±®™©–—‘’“”′×·²³€£§…«»\xa0\u3000、。（）・")
_EAST_ASIAN = {"CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA"}


class Decoded(NamedTuple):
    text: str
    code_pages: tuple[str, ...] = ()  # equally plausible ones, the one used first; empty for Unicode


def decode(data: bytes) -> Decoded:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        decoded = Decoded(data.decode(marked or "utf-8"))
    except UnicodeDecodeError as error:
        if marked or _mostly_utf8(data):
            line = data[: error.start].decode(marked or "utf-8", "ignore").count("\n") + 1
            cause = f"the {(marked or 'utf-8').upper()} text is cut off, damaged or mixed with another encoding"
            raise InputError(cause, place=f"line {line}") from error
        decoded = Decoded("") if b"\0" in data else _decode_legacy(data)
    text = decoded.text.rstrip("\0\x1a")
    if "\0" in text or not text:
        raise InputError("this is not a text file, or a damaged one: it holds NUL bytes")
    return decoded._replace(text=text.replace("\ufeff", ""))


def certain_text(data: bytes) -> str:
    """For a file that has no preview in which to ask for the code page."""
    text, code_pages = decode(data)
    if len({data.decode(page) for page in code_pages}) > 1:
        raise InputError("the encoding of its names is unclear; save the file as UTF-8")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 5 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - damaged >= damaged


def _decode_legacy(data: bytes) -> Decoded:
    sample = bytearray()
    for word in dict.fromkeys(re.split(rb"[\s,;]+", data)):
        if not word.isascii() and len(sample) < _SAMPLE_BYTES:
            sample += word[:_SAMPLE_BYTES] + b" "
    scores = {}
    for page in CODE_PAGES:
        with suppress(UnicodeError):
            data.decode(page)
            scores[page] = _oddities(sample.decode(page, "ignore"))
    best = tuple(page for page, score in scores.items() if score == min(scores.values()))
    if best[0] == "cp1252":
        best = tuple(page for page in best if page not in _RARE)
    return Decoded(data.decode(best[0]), best)


def _oddities(text: str) -> int:
    """Counts what words do not show: stray symbols, mixed alphabets, capitals inside a word, runs of accents."""
    count = sum(not (char.isascii() or char.isalpha() or char in _SYMBOLS) for char in text)
    count += len(re.findall(r"[À-ž]{4}|[^\W\d_][°±®™©×·²³€£§…«»“”‘][^\W\d_]|[\uff61-\uff9f]", text))
    count += len(re.findall(r"[A-Z][À-ÞŒŠŸŽ][a-z]", text))
    for left, right in pairwise(text.replace("µ", "u")):
        if left.isalpha() and right.isalpha() and not (left + right).isascii():
            count += _script(left) != _script(right) or (left.islower() and right.isupper())
    return count


def _script(letter: str) -> str:
    script = unicodedata.name(letter, "?").split()[0]
    return "CJK" if script in _EAST_ASIAN else script
