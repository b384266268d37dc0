"""Names and IDs that have passed through a spreadsheet, which takes them for numbers and dates."""

import re
from datetime import date, time, timedelta

_ERROR_VALUE = re.compile(r"#(?:N/[ADB]|NV|Н/Д|[^\W\d][^\s#]*[!?]|#{2,})", re.IGNORECASE)
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d{2,}", re.IGNORECASE)
_PART = re.compile(r'"([^"]*)"|\\(.)|([-/ ():+])|(0)|(\.)|_.|\[[A-Za-z]+\]|(.)')
_MOST_DIGITS = 15
_AS_TEXT = "format the column as text, and enter the value again"


def shown_value(text: str, value: object, number_format: str | None) -> str | None:
    """A workbook's cell as its format displays it. None where that hides part of the value, or is not known."""
    if value is None or isinstance(value, date | time | timedelta):
        return None
    if isinstance(value, bool) or not isinstance(value, int | float):
        return text
    return None if abs(value) >= 10**_MOST_DIGITS else _shown(text, number_format or "General")


def _shown(number: str, number_format: str) -> str | None:
    """For formats of zeros and fixed text, such as 0000000, 0.00 or "S-"00-000."""
    if number_format.casefold() in ("general", "@", "#") or "E+" in number_format or "#,##" in number_format:
        return number  # nobody chooses these to spell a name
    parts = _PART.findall(number_format.partition(";")[0])
    whole, _, decimals = number.partition(".")
    point = next((i for i, part in enumerate(parts) if part[4]), len(parts))
    places = [sum(bool(part[3]) for part in side) for side in (parts[:point], parts[point:])]
    if (
        any(part[5] for part in parts)
        or not (places[0] and (whole + decimals).isdecimal())
        or len(decimals) > places[1]
    ):
        return None
    whole = whole.zfill(places[0])
    first = len(whole) - places[0] + 1  # the first place takes the digits that have none
    digits = iter([whole[:first], *whole[first:], *decimals.ljust(places[1], "0")])
    return "".join(next(digits) if part[3] else "".join(part) for part in parts).strip()


def as_identifier(cell: str, shown: str | None) -> str:
    """Raises ValueError with the cause, where the name is lost."""
    if _ERROR_VALUE.fullmatch(cell):
        raise ValueError("is a spreadsheet's error, not a name; correct the formula that gave it")
    if _ROUNDED.fullmatch(cell):
        raise ValueError(f"is a long number that a spreadsheet has rounded; {_AS_TEXT}")
    if shown is None:
        raise ValueError(f"is stored as a date, a formula or a number that the sheet shows differently; {_AS_TEXT}")
    return shown
