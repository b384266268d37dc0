"""A compound's InChIKey and CAS number. What is not well formed counts as not given: libraries hold many stand-ins."""

import re


def inchikey_in(text: str) -> str | None:
    found = re.fullmatch(r"(?:INCHIKEY=)?([A-Z]{14}-[A-Z]{10}-[A-Z])", text.upper())
    return found[1] if found else None


def cas_in(text: str) -> str | None:
    """NIST writes `108-95-2; NIST#: 133909`, and other programs leave out the dashes or pad with zeros."""
    found = re.fullmatch(r"0*([1-9][0-9]{1,6})-?([0-9]{2})-?([0-9])(?:\s*[;,]?\s*NIST.*)?", text)
    if not found:
        return None
    weighted = sum(place * int(digit) for place, digit in enumerate(reversed(found[1] + found[2]), 1))
    return "-".join(found.groups()) if weighted % 10 == int(found[3]) else None
