"""Concentrations as people read them."""

import math

from confirm_app.engine.quantifying.limits import is_over, is_under
from confirm_app.engine.quantities import Quantity

USUAL_DIGITS, MOST_DIGITS = 3, 12


def figure(value: float, *limits: float | None) -> str:
    """With three significant digits, or as many more as keep it on its own side of each limit."""
    known = [each for each in limits if each is not None]
    for digits in range(USUAL_DIGITS, MOST_DIGITS + 1):
        rounded = float(f"{value:.{digits}g}")
        if all(_side(rounded, each) == _side(value, each) for each in known):
            break
    return f"{rounded:z,.{_decimals(rounded, digits)}f}"


def limit(value: float) -> str:
    """A figure that somebody set, with every digit but those of floating point."""
    text = f"{value:z,.{_decimals(value, MOST_DIGITS)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def shown(quantity: Quantity | None) -> str:
    """Outside the range, only the range's end. Empty where nothing was measured."""
    if quantity is None or quantity.range is None:
        return ""
    low, high = quantity.limits
    if quantity.range == "within" and quantity.concentration is not None:
        return with_unit(figure(quantity.concentration, quantity.cutoff, low, high), quantity)
    return with_unit(f"< {limit(low)}" if quantity.range == "below" else f"> {limit(high)}", quantity)


def with_uncertainty(quantity: Quantity | None, percent: float | None) -> str:
    """As `shown`, with the expanded uncertainty to the same decimal place, rounded up."""
    if quantity is None or quantity.range != "within" or quantity.concentration is None or not percent:
        return shown(quantity)
    text = figure(quantity.concentration, quantity.cutoff, *quantity.limits)
    decimals = len(text.partition(".")[2])
    steps = math.ceil(round(quantity.concentration * percent / 100 * 10**decimals, 6))
    return with_unit(f"{text} ± {steps / 10**decimals:,.{decimals}f}", quantity)


def with_unit(text: str, quantity: Quantity) -> str:
    return f"{text} {quantity.unit}".rstrip()


def _side(value: float, of: float) -> int:
    return is_over(value, of) - is_under(value, of)


def _decimals(value: float, digits: int) -> int:
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
