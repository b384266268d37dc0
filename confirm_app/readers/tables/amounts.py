"""Concentrations as people write them: the unit may stand in the cell, in the header or in a column of its own."""

import re
import unicodedata

_MASS = r"[fpnuµμmk]?(?:g|mol)|mcg|m?i?u"
_UNIT = rf"(?:{_MASS}) ?/ ?(?:100 ?)?(?:[nuµμmd]?l|[uµμmk]?g)|[fpnuµμm]m|pp[mbt]"
_AT_THE_END = re.compile(rf"(.*?)(?:^|[\s,_(\[]|(?<=\d))(?:in )?({_UNIT})[)\]]?", re.IGNORECASE | re.DOTALL)


def split_unit(text: str) -> tuple[str, str]:
    """The text without a unit of concentration at its end, and that unit."""
    found = _AT_THE_END.fullmatch(text) if len(text) <= 300 else None
    return (found[1].rstrip(" \n,_(["), found[2]) if found else (text, "")


def same_unit(one: str, other: str) -> bool:
    """Only the spelling may differ. Nothing is converted."""
    return _spelling(one) == _spelling(other)


def _spelling(unit: str) -> str:
    return "".join(unicodedata.normalize("NFKC", unit).casefold().split()).replace("μ", "u").replace("mcg", "ug")
