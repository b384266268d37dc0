import pytest

from confirm_app.engine import judging
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Analyte, Method, Profile
from confirm_app.engine.standards import STANDARDS, get_standard
from tests.support.peak_tables import (
    AORC,
    FBI,
    ISO,
    WADA,
    ions,
    judged,
    transitions,
)

WIDE = [{"from": 0, "relative": 50}]


def test_a_profile_changes_the_verdict_and_the_name():
    reference, sample, profile = transitions(100, 60), transitions(100, 80), Profile("Screen", 2, {"ratio_bands": WIDE})
    assert judged(WADA, reference, sample).criteria == "WADA TD2023IDCR"
    result = judged(WADA, reference, sample, profile=profile)
    assert result.verdict == "identified"
    assert result.criteria == "Laboratory criteria (profile Screen, version 2), looser than WADA TD2023IDCR"
    assert [(departure.clause, departure.loosens) for departure in result.departures] == [("Table 1", True)]
    assert result.criteria_version == "TD2023IDCR version 1.0, reading 1"


def test_an_override_goes_before_the_profile():
    profile, late = Profile("Tight", 1, {"rt_min": 0.07}), transitions(100, 60, rt=6.2)
    assert judging.criteria_name(WADA, profile) == "WADA TD2023IDCR with profile Tight, version 1"
    result = judged(WADA, transitions(100, 60), late, profile=profile, overrides={"rt_min": 0.2})
    assert result.verdict == "identified"
    assert result.criteria.startswith("Laboratory criteria")
    assert [departure.message for departure in result.departures] == [
        "Retention time, absolute: 0.2 min instead of 0.1 min"
    ]


def bands(*rows):
    return [dict(zip(("from", "inclusive", "absolute", "relative"), row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    ("standard", "changes", "loosens"),
    [
        (WADA, {"min_snr": 2}, True),
        (WADA, {"min_snr": 10}, False),
        (WADA, {"min_transitions": 1}, True),
        (WADA, {"ratio_bands": bands((1, True, 5, 0))}, False),
        (WADA, {"ratio_bands": bands((0.5, True, 5, 0))}, True),  # a window where the standard has none
        (WADA, {"ratio_bands": bands((1, True, 0, 11))}, True),  # wider only above RA 91
        (ISO, {"ratio_bands_other": bands((10.5, False, 0, 30), (0, True, 0, 50))}, True),
        (ISO, {"ratio_bands_other": bands((10, True, 0, 30), (0, True, 0, 50))}, False),
        (AORC, {"ratio_bands_srm": bands((0, True, 10.1, 0))}, True),
        (ISO, {"indicated_is_not_identified": True}, False),
        (FBI, {"minor_ra": 1}, True),
    ],
)
def test_what_loosens(standard, changes, loosens):
    assert [departure.loosens for departure in judging.departures(standard, changes)] == [loosens]


@pytest.mark.parametrize("standard", STANDARDS.values(), ids=STANDARDS)
def test_the_defaults_are_no_departure(standard):
    defaults = {parameter.name: parameter.default for parameter in standard.parameters}
    assert judging.departures(standard.id, defaults) == []
    assert judging.criteria_name(standard.id, None, defaults) == standard.name


@pytest.mark.parametrize(
    ("name", "value"),
    [("colour", 1), ("min_ions", 2.5), ("min_ions", 0)]
    + [("rt_min", value) for value in ("0.2", -1, float("nan"), float("inf"), True, None)]
    + [
        ("ratio_bands", value)
        for value in (5, [], [5], [{"from": 0}], [{"width": 3}], WIDE * 2, [{"from": 101, "absolute": 1}])
    ],
)
def test_a_bad_change_names_its_parameter(name, value):
    with pytest.raises(InputError) as caught:
        judging.departures(WADA, {name: value})
    assert [fault.place for fault in caught.value.faults] == [name]


def test_advice_follows_the_profile_and_reports_bad_changes():
    def levels(profile=None, **analyte):
        method = Method(WADA, [Analyte("A", ions(280, 230), 6, **analyte)], profile=profile)
        return [advice.level for advice in judging.method_advice(method)]

    assert levels(Profile("Two", 1, {"min_ions": 2})) == levels(is_internal_standard=True) == []
    assert (
        levels(Profile("Bad", 1, {"colour": 2}))
        == levels(overrides={"min_ions": -1})
        == levels(formula="Xx")
        == ["error"]
    )


def test_an_unknown_standard_lists_the_known_ones():
    with pytest.raises(InputError, match=WADA):
        get_standard("wada")
