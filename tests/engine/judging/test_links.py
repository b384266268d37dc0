import pytest
from msgspec.structs import replace

from confirm_app.engine import judging
from confirm_app.engine.method import Profile
from tests.support.peak_tables import (
    RTI,
    WADA,
    linked,
    peak,
    statuses,
    table,
    transitions,
    with_ion,
)

OWN = table(WADA, peak(100, 60), how="gc ei sim")
ION = peak(100, 50, mzs=(301, 329))
CHEMICAL = table(WADA, ION, how="gc ci sim")


@pytest.mark.parametrize(
    ("own", "other", "reason"),
    [
        (replace(OWN, standard=RTI), CHEMICAL, "does not combine"),
        (OWN, table(WADA, ION, how="gc ci sim", name="Other"), "different analytes"),
        (OWN, table(WADA, ION, how="gc ei full_scan"), "technique is the same"),
        (OWN, table(WADA, peak(60, 100), how="gc ci sim"), "no different ion"),
        (
            replace(OWN, rulings=linked(CHEMICAL)),
            table(WADA, peak(100, mzs=[400]), how="gc ci sim"),
            "technique is the same",
        ),
    ],
)
def test_refusals(own, other, reason):
    assert reason in judging.link_refusal(own, other)


def test_another_dissociation_is_another_technique():
    own, other = table(WADA, transitions(100)), table(WADA, transitions(100, mzs=[150]))
    for dissociation, allowed in (("CID", False), ("ETD", True)):
        changed = replace(other, technique=replace(other.technique, dissociation=dissociation))
        assert (judging.link_refusal(own, changed) is None) == allowed


def test_a_refused_link_adds_nothing():
    result = judging.judge(replace(OWN, rulings=linked(table(WADA, ION, how="gc ei sim"))))
    assert (result.verdict, statuses(result, "linked_technique")) == ("inconclusive", ["warning"])


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        (ION, "identified"),
        (with_ion(ION, 1, abundance=10), "not_identified"),
        (with_ion(ION, 0, snr=0), "not_identified"),
        (with_ion(ION, 1, absent="not acquired"), "inconclusive"),
    ],
)
def test_each_part_passes_its_own_checks(sample, expected):
    assert judging.judge(replace(OWN, rulings=linked(replace(CHEMICAL, sample=sample)))).verdict == expected


def test_a_looser_profile_of_the_linked_part_does_not_apply():
    late = replace(CHEMICAL, sample=with_ion(ION, 0, rt_min=6.2), profile=Profile("Loose", 1, {"rt_min": 0.25}))
    assert judging.judge(replace(OWN, rulings=linked(late))).verdict == "not_identified"
