"""Modules and names that were released can still be imported, also as a program's first import."""

import subprocess
import sys

import pytest

from tests.support.processes import ROOT


@pytest.mark.parametrize(
    ("released", "present"),
    [
        ("judging.case import Case", "checks.case import Case"),
        ("judging.points import evidence_points", "checks.further_points import further_points"),
        ("batch.records import Shot", "batch.records import InjectionRecord"),
    ],
)
def test_a_released_name_is_the_present_thing(released, present):
    code = f"from confirm_app.engine.{released} as old; from confirm_app.engine.{present} as new; assert old is new"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
