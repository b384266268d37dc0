"""One cell of a table of levels."""

from confirm_app.engine.validation import AMOUNT
from confirm_app.readers.tables.numbers import is_number, parse_number
from confirm_app.readers.tables.preview import quoted

PRESENT = "x"  # in place of an amount: the analyte is there, for identity alone
_PRESENT_WORDS = {PRESENT, "yes", "present", "✓", ""}
_ABSENT_WORDS = {"-", "–", "—", "no", "absent", "na", "n/a", "n.a."}


def is_absent(cell: str) -> bool:
    return cell.strip().casefold() in _ABSENT_WORDS


def is_present(cell: str) -> bool:
    return cell.casefold() in _PRESENT_WORDS


def parse_amount(cell: str, marks: frozenset[str]) -> float | None:
    """None: for identity alone. Raises ValueError with the cause."""
    if is_present(cell):
        return None
    if cell.startswith(("-", "−")) and is_number(cell[1:]):
        raise ValueError(f"{quoted(cell)} is negative, which an amount cannot be")
    return parse_number(cell, AMOUNT, marks)
