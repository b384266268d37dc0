import math

import pytest
from msgspec.structs import replace

from confirm_app.engine.method import Analyte, Ion, LibrarySpectrum, Method, Settings
from confirm_app.engine.validation import method_faults

GOOD = Analyte("Morphine", [Ion(152, 286), Ion(165, 286)], 2.5, formula="C17H19NO3")


def faults(*analytes, **settings):
    return [str(fault) for fault in method_faults(Method("wada-td2023idcr", list(analytes), Settings(**settings)))]


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"name": "x" * 200},
        {"formula": "C17H16D3NO3"},
        {"formula": "[13C]6H12O6"},
        {"ions": [Ion(152, 286), Ion(152, 287)]},
        {"ions": [Ion(152, polarity="positive"), Ion(152, polarity="negative")]},
        {"uniqueness_evidence": "two\nlines"},
    ],
)
def test_usable(change):
    assert faults(replace(GOOD, **change)) == []


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"rt_min": None}, "Morphine: has no retention time"),
        ({"rt_min": math.nan}, "rt_min is nan"),
        ({"rt_window_min": 0}, "rt_window_min is 0"),
        ({"name": " "}, "analyte 1: the name is empty"),
        ({"name": "x" * 201}, "analyte 1: name is longer than 200"),
        ({"name": "a\0b"}, "control character"),
        ({"formula": "THC"}, "not a chemical formula"),
        ({"formula": "C17H19("}, "not a chemical formula"),
        ({"formula": "C17H19NO3.HCl"}, "not a chemical formula"),
        ({"formula": "C17H19NO3+H"}, "not a chemical formula"),
        ({"ions": []}, "has no ions"),
        ({"ions": [Ion(math.inf)]}, "mz is inf"),
        ({"ions": [Ion(152, charge=0)]}, "charge cannot be 0"),
        ({"ions": [Ion(152, tolerance_ppm=-5)]}, "tolerance_ppm is -5"),
        ({"ions": [Ion(152), Ion(152, polarity="positive")]}, "listed twice"),
        ({"ions": [Ion(152, collision_energy=10), Ion(152, collision_energy=20)]}, "listed twice"),
        ({"ions": [Ion(152, quantifier=True), Ion(165, quantifier=True)]}, "more than one quantifier"),
        ({"internal_standard": "Gone"}, "'Gone' is not an analyte"),
        ({"internal_standard": "Morphine"}, "its own internal standard"),
        ({"library_spectrum": LibrarySpectrum("x", [(50, math.nan)])}, "library spectrum"),
    ],
)
def test_unusable(change, cause):
    (fault,) = faults(replace(GOOD, **change))
    assert cause in fault


def test_no_analytes():
    assert faults() == ["the method has no analytes"]


def test_duplicates():
    assert faults(GOOD, replace(GOOD, name="MORPHINE")) == ["MORPHINE: another analyte has the same name"]
    markers = [replace(GOOD, name=name, marker_index=100) for name in "AB"]
    assert faults(*markers) == ["B: another marker has the index 100"]


def test_only_the_members_of_a_circle_are_named():
    analytes = [replace(GOOD, name=name, internal_standard=other) for name, other in ("AB", "BC", "CB")]
    assert [fault[0] for fault in faults(*analytes)] == ["B", "C"]


@pytest.mark.parametrize(
    "setting", [{"spectrum_scans": 0}, {"unit_tolerance_da": math.nan}, {"blank_limit_percent": 101}, {"approvers": 0}]
)
def test_settings(setting):
    (fault,) = faults(GOOD, **setting)
    assert fault.startswith(f"settings: {next(iter(setting))} is")
