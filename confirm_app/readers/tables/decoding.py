"""Bytes to text: Unicode, or else the chosen code page. Nothing tells a code page reliably in a short list."""

import codecs
import os
from collections.abc import Iterable
from typing import NamedTuple

from confirm_app.engine.errors import InputError
from confirm_app.readers.tables.preview import first_few, quoted

CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1257": "Baltic (Windows-1257)",
    "cp932": "Japanese (Shift JIS)",
    "gbk": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
    "mac_roman": "Macintosh",
    "cp850": "MS-DOS (850)",
    "utf_16_le": "UTF-16 without a byte-order mark, little-endian",
    "utf_16_be": "UTF-16 without a byte-order mark, big-endian",
}
SETTING = "MSCONFIRM_CODE_PAGE"
_NAMES_SHOWN = 20


class Decoded(NamedTuple):
    text: str
    code_pages: tuple[str, ...] = ()  # the one that was used; empty for Unicode


class WrongCodePage(InputError):
    pass


def code_page_named(name: str) -> str:
    """Its key in CODE_PAGES, also for a name such as windows-1250. Raises ValueError for any other."""
    try:
        page = codecs.lookup(name).name.replace("-", "_")
    except (LookupError, ValueError):
        page = ""
    page = {"shift_jis": "cp932", "big5": "cp950"}.get(page, page)
    if page not in CODE_PAGES:
        raise ValueError(f"{quoted(name)} is not one of the code pages {', '.join(CODE_PAGES)}")
    return page


def site_code_page() -> str:
    try:
        return code_page_named(os.environ.get(SETTING, "").strip() or "cp1252")
    except ValueError as error:
        raise InputError(str(error), place=SETTING) from None


def decode(data: bytes, code_page: str = "") -> Decoded:
    from bs4.dammit import UnicodeDammit

    page = code_page or site_code_page()
    wanted = [page] if page.startswith("utf") else ["utf-8", page]  # plain UTF-16 would pass for UTF-8
    read = UnicodeDammit(data, user_encodings=wanted)
    marked, used = read.detector.sniffed_encoding, codecs.lookup(read.original_encoding or "ascii")
    # Where none of these fits, the library goes on to guess. Such a reading is not taken.
    if read.contains_replacement_characters or used not in map(codecs.lookup, [marked] if marked else wanted):
        if marked:
            raise InputError(f"the {marked.upper()} text is cut off, damaged or mixed with another encoding")
        raise WrongCodePage(f"the text is neither Unicode nor {CODE_PAGES[page]}; choose its code page, or use UTF-8")
    text = (read.unicode_markup or "").rstrip("\0\x1a")
    if "\0" in text:
        raise WrongCodePage("this is not a text file, or a damaged one: it holds NUL bytes. Save it as UTF-8")
    return Decoded(text.replace("\ufeff", ""), () if marked or used.name == "utf-8" else (page,))


def code_page_note(name: str, page: str, texts: Iterable[str]) -> str:
    """`texts` are those that were read from the file. The note shows the ones that another code page would change."""
    affected = first_few((quoted(text) for text in dict.fromkeys(texts) if not text.isascii()), most=_NAMES_SHOWN)
    said = f"Check the names that depend on it: {affected}." if affected else "No name depends on it."
    return f"{name or 'The file'} is not Unicode, and was read with the code page {CODE_PAGES[page]}. {said}"


def certain_text(data: bytes) -> str:
    """For JSON, which is always Unicode."""
    text, code_pages = decode(data)
    if code_pages:
        raise InputError("the encoding of its names is unclear; save the file as UTF-8")
    return text
