"""A method as it is typed into the editor."""

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from confirm_app.engine.errors import InputError
from confirm_app.engine.judging import method_advice
from confirm_app.engine.method import Analyte, Ion, Settings
from confirm_app.engine.standards import STANDARDS
from confirm_app.engine.validation import method_faults
from confirm_app.readers.methods.typed import read_typed
from tests.views.methods.builders import EVERYTHING, WADA


def typed(ion=None, settings=None, standard=WADA, **analyte):
    analyte = {"name": "A", "rt_min": "2", "ions": [{"mz": "100"} | (ion or {})]} | analyte
    return read_typed({"standard": standard, "analytes": [analyte], "settings": settings or {}})


def test_a_stored_method_reads_as_itself():
    assert read_typed(msgspec.json.decode(msgspec.json.encode(EVERYTHING))).require_sound() == EVERYTHING


def test_text_becomes_values_and_empty_becomes_the_default():
    method = typed({"mz": "121,065", "charge": "-1"}, {"background_scans": "0"}, name=" A ", rt_window_min=" ").method
    assert method.analytes == [Analyte("A", [Ion(121.065, charge=-1)], 2.0)]
    assert method.settings == Settings(background_scans=0)


@pytest.mark.parametrize(
    ("values", "path", "cause"),
    [
        ({"name": ""}, "name", "a value is needed"),
        ({"rt_min": "nan"}, "rt_min", "not a number"),
        ({"rt_window_min": "0"}, "rt_window_min", "above 0"),
        ({"formula": "thc"}, "formula", "not a chemical formula"),
        ({"ion": {"mz": "2,130"}}, "ions.0.mz", "may mean 2.13 or 2130"),
        ({"ion": {"charge": "0"}}, "ions.0.charge", "other than 0"),
        ({"ion": {"polarity": "both"}}, "ions.0.polarity", "not allowed"),
        ({"settings": {"approvers": "1.5"}}, "settings.approvers", "whole number"),
        ({"overrides": {"min_snr": ""}}, "overrides.min_snr", "not a number"),
        ({"overrides": {"min_points": 3}}, "overrides.min_points", "no such limit"),
        ({"overrides": {"ratio_bands": [{"from": "", "absolute": ""}]}}, "overrides.ratio_bands", "needs an absolute"),
        ({"ion": {"formula": "C6H6", "adduct": "protonated"}}, "", "is not an adduct"),
        ({"internal_standard": "B"}, "", "not an analyte of the method"),
        ({"ions": [{"mz": "100"}, {"mz": 100}]}, "", "listed twice"),
    ],
)
def test_a_fault_is_told_once_at_its_field(values, path, cause):
    (problem,) = typed(**values).problems
    assert problem.path == path and cause in problem.message


def values_for(record):
    words = st.sampled_from(["1", "0", "-1", "2,5", "300", "1e999", "C6H6", "[M+H]+", "positive", "isotope", "gc", "A"])
    values = words | st.text(max_size=4) | st.booleans() | st.none() | st.floats() | st.lists(st.integers(), max_size=1)
    return st.dictionaries(st.sampled_from(record.__struct_fields__), values, max_size=3)


@given(values_for(Ion), values_for(Settings), st.sampled_from(sorted(STANDARDS)), values_for(Analyte))
def test_whatever_is_typed_gives_problems_or_a_sound_method(ion, settings, standard, analyte):
    try:
        found = typed(ion, settings, standard, **analyte)
    except InputError:
        return
    if not found.problems:
        assert not method_faults(found.method)
        method_advice(found.method)
