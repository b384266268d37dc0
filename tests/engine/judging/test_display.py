import pytest

from confirm_app.engine import judging
from confirm_app.engine.method import Profile
from confirm_app.engine.standards import STANDARDS
from confirm_app.engine.table import Check
from tests.support.peak_tables import (
    AORC,
    CONFIRMATORY,
    FBI,
    ISO,
    WADA,
    judged,
    table,
    transitions,
)


@pytest.mark.parametrize(
    ("kind", "numbers", "expected"),
    [
        ("ion_ratio", (70.04, 50, 70), ("70.04", "50.00", "70.00")),
        ("ion_ratio", (60.04, 50, 70), ("60.0", "50.0", "70.0")),
        ("ion_ratio", (70.05 + 1e-12, 50, 70.05), ("70.0", "50.0", "70.0")),
        ("signal_to_noise", (3.004, 3, None), ("3.004", "3.000", "")),
        ("signal_to_noise", (None, 3, None), ("", "3.0", "")),
        ("retention_index", (-0.001, -5, 5), ("0.00", "-5.00", "5.00")),
        ("ion_count", (2, 3, None), ("2", "3", "")),
    ],
)
def test_digits_tell_the_value_from_its_limits(kind, numbers, expected):
    assert judging.shown(Check(kind, "", "pass", "", None, None, *numbers)) == expected


def near(standard, reference, sample):
    return [doubt.message for doubt in judging.near_limits(judged(standard, reference, sample))]


def test_values_near_a_limit_on_either_side():
    two = transitions(100, 60)
    assert near(WADA, two, transitions(100, 69.5)) == [
        "Ion ratio of m/z 320 > 230 is 69.5, close to its limit of 70.0."
    ]
    assert len(near(WADA, two, transitions(100, 49.5))) == 1
    assert len(near(WADA, two, transitions(100, 60, rt=6.095, snr=3.3))) == 3
    assert near(WADA, two, transitions(100, 68)) == near(WADA, two, transitions(100, 90)) == []


@pytest.mark.parametrize("standard", CONFIRMATORY)
def test_a_perfect_match_is_near_no_limit(standard):
    three = transitions(100, 99, 12)
    assert near(standard, three, three) == []


def test_a_limit_that_cannot_decide_is_no_doubt():
    assert near(FBI, transitions(100, 60, 30), transitions(100, 60, 30, rt=6.25)) == []
    assert near(WADA, transitions(100, 60), transitions(1010, 606)) == []


def test_side_by_side_names_the_clause_on_which_standards_part():
    rows = judging.side_by_side(table(WADA, transitions(100, 60, 30), transitions(100, 72, 30)))
    assert (rows[0].standard, [row.decides for row in rows].count(True), len(rows)) == (WADA, 1, len(STANDARDS))
    assert {row.standard: (row.word, row.parts_on) for row in rows}[FBI] == (
        "spectra match",
        "WADA TD2023IDCR: Table 1",
    )
    rows = judging.side_by_side(table(WADA, transitions(100, 60), profile=Profile("Own", 1, {"min_ions": 4})))
    parted = {row.standard: (row.verdict, row.parts_on) for row in rows}
    assert (parted[AORC], parted[ISO]) == (("inconclusive", "AORC 2016: 20"), ("identified", ""))
