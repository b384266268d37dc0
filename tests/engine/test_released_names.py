"""Modules and names that were released can still be imported, also as a program's first import."""

import subprocess
import sys

import pytest

from confirm_app.readers.libraries.entry import Entry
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


def test_a_library_entry_can_still_be_filled_line_by_line():
    entry = Entry(1, [], {"name": "Caffeine"}, [(194.0, 999.0)])
    entry.add_peaks("109 55.5", 2)
    assert (entry.peaks, entry.has_bad_peaks) == ([(194, 999), (109, 55.5)], False)
    assert entry.spectrum("own").peaks == [(109, 55.5), (194, 999)]
    entry.add_peaks("no peak", 3)
    assert entry.has_bad_peaks
