"""The manual's clause tables, the tests and the code name the same checks."""

import json
from importlib import import_module
from pathlib import Path

import pytest

from confirm_app.engine.judging import describe
from confirm_app.engine.standards import STANDARDS
from confirm_app.readers.peak_tables import check_tables

PAGES = Path(__file__).resolve().parents[3] / "docs" / "standards"
UNCHECKED = {"recorded", "outside"}


def rows(standard, heading):
    section = (PAGES / f"{standard}.md").read_text(encoding="utf-8").split(f"## {heading}\n")[1].split("\n## ")[0]
    lines = [line for line in section.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines[2:]]


def listed(standard):
    """(clause, kind) of each check that a row names. A check may carry another clause's number: `kind` (15)."""
    found = set()
    for clause, _, handling, _ in rows(standard, "Clauses"):
        for check in () if handling in UNCHECKED else handling.removeprefix("recorded: ").split(", "):
            kind, _, under = check.partition(" (")
            found.add((under.removesuffix(")") or clause, kind.strip("`")))
    return found


@pytest.mark.parametrize("standard", STANDARDS)
def test_every_checked_clause_has_a_test_and_every_tested_clause_is_listed(standard):
    module = import_module(f"{__package__}.test_{standard.replace('-', '_')}")
    tested = {
        row for name, test in vars(module).items() if name.startswith("test_") for row in getattr(test, "clauses", ())
    }
    assert listed(standard) == tested


@pytest.mark.parametrize("standard", STANDARDS.values(), ids=STANDARDS)
def test_the_page_gives_every_parameter_with_its_value(standard):
    expected = [[f"`{one.name}`", one.clause, describe(one, one.default)] for one in standard.parameters]
    assert rows(standard.id, "Parameters") == expected


def test_the_manuals_example_gives_what_it_says():
    example = (PAGES / "README.md").read_text(encoding="utf-8").split("```json")[1].split("```")[0]
    result = check_tables(json.loads(example))
    ratio = [check for check in result["checks"] if check["kind"] == "ion_ratio"][1]
    assert (result["verdict"], [ratio["value"], ratio["low"], ratio["high"]]) == ("identified", [43, 32, 48])
