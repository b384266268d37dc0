import pytest

from confirm_app.engine.validation import MZ, TIME_MIN
from confirm_app.readers.tables.numbers import decimal_marks, parse_number


@pytest.mark.parametrize(
    ("cell", "others", "value"),
    [
        ("243,001", [], 243.001),  # 243001 is no m/z
        ("243.001", ["1,5"], 243.001),
        ("2,130", ["1,5"], 2.13),
        ("2.130", [], 2.13),
        ("1,130", ["1.5"], 1130),
        ("1,130.5", [], 1130.5),
        ("1.130,5", [], 1130.5),
        ("1 130,5", [], 1130.5),
        ("1'130.5", [], 1130.5),
        ("1.1305E+03", [], 1130.5),
        ("１２３", [], 123),
    ],
)
def test_readings(cell, others, value):
    assert parse_number(cell, MZ, decimal_marks(others)) == value


@pytest.mark.parametrize(("cell", "others"), [("2,130", []), ("2,130", ["1.5"]), ("2.130", ["1,5"])])
def test_two_possible_readings_are_named(cell, others):
    with pytest.raises(ValueError, match=r"may mean 2\.13 or 2130"):
        parse_number(cell, MZ, decimal_marks(others))


@pytest.mark.parametrize("cell", ["nan", "inf", "1e999", "-1", "0", "1_0", "1.2.3", "1,2,3", "12 s", "1:30", "9" * 400])
def test_refused(cell):
    with pytest.raises(ValueError, match=r"not a number|must be"):
        parse_number(cell, TIME_MIN, frozenset(), ("min",))
