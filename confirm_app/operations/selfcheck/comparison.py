from typing import NamedTuple


class Comparison(NamedTuple):
    section: str
    subject: str
    expected: str
    obtained: str
    passed: bool


def same(section: str, subject: str, expected: str, obtained: str) -> Comparison:
    return Comparison(section, subject, expected, obtained, expected == obtained)


def near(section: str, subject: str, expected: float, obtained: float | None, tolerance: float) -> Comparison:
    passed = obtained is not None and abs(obtained - expected) <= tolerance
    shown = "nothing" if obtained is None else f"{obtained:.6g}"
    return Comparison(section, subject, f"{expected:.6g} ± {tolerance:.2g}", shown, passed)
