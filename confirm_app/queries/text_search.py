"""Finding a text in any letter case and any alphabet, alike in Python, SQLite and PostgreSQL."""

import re
from collections import defaultdict
from functools import cache
from unicodedata import normalize

from django.db.models import Q


def holds(name: str, text: str) -> bool:
    return _folded(text) in _folded(name)


def containing(text: str, *fields: str) -> Q:
    """SQLite, and PostgreSQL in the C locale, know letter case only in ASCII. So other letters are spelt every way."""
    text = normalize("NFC", text)
    if text.isascii():
        return Q(*((f"{field}__icontains", text) for field in fields), _connector=Q.OR)
    pattern = "".join(re.escape(c) if c.isascii() else f"({'|'.join(_spellings(c))})" for c in text)
    plain = max(re.split(r"[^\0-\x7f]", text), key=len)  # rules most rows out before the slower pattern is tried
    each = (Q((f"{field}__icontains", plain), (f"{field}__iregex", pattern)) for field in fields)
    return Q(*each, _connector=Q.OR)


def _folded(text: str) -> str:
    return normalize("NFC", text.casefold())


def _spellings(letter: str) -> list[str]:
    """Also as a letter followed by its accent, which is how macOS writes file names."""
    cases = {letter, letter.lower(), letter.upper(), *_letters_by_fold().get(_folded(letter), ())}
    return sorted({normalize(form, case) for case in cases for form in ("NFC", "NFD")} | cases)


@cache
def _letters_by_fold() -> dict[str, list[str]]:
    """Some have more than two forms, such as σ, ς and Σ, or the µ of units and the Greek μ."""
    letters = defaultdict(list)
    for letter in map(chr, range(0x2200)):
        letters[_folded(letter)].append(letter)
    return dict(letters)
