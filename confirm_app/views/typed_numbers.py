"""Numbers in a form or an address."""

import math


def is_whole_number(text: str) -> bool:
    """Plain digits, few enough for a database id."""
    return text.isascii() and text.isdecimal() and len(text) < 18


def typed_number(text: str, what: str) -> float:
    """Raises ValueError in words for the user."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{what} must be a number, such as 2.5")
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def as_typed(number: float | None) -> str:
    return "" if number is None else repr(number).removesuffix(".0")
