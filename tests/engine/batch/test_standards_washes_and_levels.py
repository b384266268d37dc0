"""What also holds in a method without a curve."""

import pytest
from msgspec.structs import replace

from confirm_app.engine.method import Ion, Level
from tests.engine.batch.builders import DRUG, DRUG_WITH_STANDARD, STANDARD, batch_judge, judged, peak

WITH_STANDARD = {"analytes": (DRUG_WITH_STANDARD, STANDARD)}
REFERENCE = ("reference", peak(), peak(4.0, (1000,)))


def kinds(outcome):
    return [doubt.kind for doubt in outcome.doubts]


@pytest.mark.parametrize(
    ("area", "verdict", "doubted"),
    [
        (500, "not_detected", False),
        (499, "not_detected", True),
        (2001, "not_detected", True),
        (99, "inconclusive", True),
    ],
)
def test_the_internal_standards_area(area, verdict, doubted):
    outcome = judged(REFERENCE, ("sample", None, peak(4.0, (area,))), **WITH_STANDARD)[2]
    assert (outcome.verdict, "internal_standard" in kinds(outcome), outcome.finding) == (verdict, doubted, None)


def test_a_weak_standard_leaves_an_identification_standing_and_blanks_are_exempt():
    weak = peak(4.0, (50,))
    outcomes = judged(REFERENCE, ("sample", peak(), weak), ("blank", None, weak), ("wash", None, weak), **WITH_STANDARD)
    assert (outcomes[2].verdict, kinds(outcomes[2])) == ("identified", ["internal_standard"])
    assert [(outcomes[n].verdict, kinds(outcomes[n])) for n in (3, 4)] == [("not_detected", [])] * 2


@pytest.mark.parametrize(
    ("found", "words"), [(peak(4.0, (1000, 100)), "an ion ratio"), (peak(4.15, (1000, 600)), "a time")]
)
def test_the_standards_own_identity(found, words):
    analytes = DRUG_WITH_STANDARD, replace(STANDARD, ions=[Ion(203, 303), Ion(153, 303)])
    outcome = judged(("reference", peak(), peak(4.0, (1000, 600))), ("sample", None, found), analytes=analytes)[2]
    assert kinds(outcome) == ["internal_standard"] and words in outcome.doubts[0].message


def test_a_wash_is_a_blank_for_the_next_injection_alone():
    carried = peak(areas=(300, 180, 90))
    outcomes = judged(
        ("reference", peak()), ("sample", peak()), ("wash", carried), ("sample", peak()), ("sample", peak())
    )
    assert [outcomes[number].verdict for number in (2, 4, 5)] == ["identified", "inconclusive", "identified"]


def test_controls_and_references_count_only_for_what_they_hold():
    other = replace(DRUG, name="other")
    levels = [Level("Only the drug", {"drug": None}), Level("Only the other", {"other": None})]
    judge = batch_judge(
        ({"role": "reference", "level": "Only the other"}, None, peak()),
        ("sample", peak(), peak()),
        ({"role": "reference", "level": "Only the drug"}, peak(), peak()),
        ({"role": "positive_control", "level": "Only the drug"}, peak(), None),
        analytes=(DRUG, other),
        levels=levels,
    )
    _, in_sample, _, in_control = map(judge.outcomes, judge.measurer.shots)
    assert [(o.verdict, o.reference, o.table.batch.failed_controls) for o in in_sample] == [
        ("identified", 3, []),
        ("identified", 1, []),
    ]
    assert [outcome.verdict for outcome in in_control] == ["identified", None]
    assert all(outcome.finding is outcome.quantity is None for outcome in in_sample)


def test_a_method_without_levels_ignores_an_injections_level():
    outcomes = judged(
        ({"role": "reference", "level": "Cal 1"}, peak()), ({"role": "positive_control", "level": "QC"}, peak())
    )
    assert outcomes[2].verdict == "identified"
