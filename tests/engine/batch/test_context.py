import pytest

from confirm_app.engine.batch.records import Decision
from confirm_app.engine.batch.technique import instrumentation
from confirm_app.engine.batch.triage import Priority, triage
from confirm_app.engine.method import Analyte, Ion, Settings
from confirm_app.engine.traces import RunInfo
from tests.engine.batch.builders import DRUG, DRUG_WITH_STANDARD, STANDARD, batch_judge, check, judged, peak, single

REFERENCE, SAMPLE, BLANK = ("reference", peak()), ("sample", peak()), ("blank", None)
WITH_STANDARD = (DRUG_WITH_STANDARD, STANDARD)


@pytest.mark.parametrize(("area", "verdict"), [(100, "identified"), (101, "inconclusive")])
def test_a_blank_over_a_tenth_of_the_sample_blocks_an_identification(area, verdict):
    outcome = judged(("blank", peak(areas=(area, 60, 30))), SAMPLE, REFERENCE)[2]
    assert outcome.verdict == verdict
    assert check(outcome, "blank").status != "pass"


@pytest.mark.parametrize(
    ("other_min", "decision", "verdict"),
    [
        (5.09, Decision(), "inconclusive"),
        (5.3, Decision(), "identified"),
        (5.09, Decision(candidate_rt_min=4.9), "identified"),
    ],
    ids=["at the sample's time", "elsewhere", "an analyst chose"],
)
def test_a_small_peak_in_a_blank_hides_no_large_one(other_min, decision, verdict):
    blank = ("blank", [peak(5.0, (20, 12, 6)), peak(other_min, (900, 540, 270))])
    outcomes = judged(blank, ("sample", peak(5.09)), REFERENCE, decisions={(1, "drug"): decision})
    assert (outcomes[1].peak.rt_min, outcomes[2].verdict) == (5.0, verdict)


def test_blanks_are_compared_by_area_even_where_ratios_use_heights():
    outcome = judged(("blank", peak(areas=(50, 30, 15))), SAMPLE, REFERENCE, abundance="height")[2]
    assert check(outcome, "blank").value == pytest.approx(5)


def test_clean_blanks_do_not_pile_up_in_a_result_and_hide_no_other():
    clean = [("blank", None)] * 20
    outcome = judged(*clean, ("blank", peak()), *clean, ("blank", "unread"), SAMPLE, REFERENCE)[43]
    assert [blank.name for blank in outcome.table.batch.blanks] == ["blank 1", "blank 21", "blank 42"]
    assert outcome.verdict == "inconclusive"


def test_an_analyte_that_has_been_judged_can_still_serve_as_an_internal_standard():
    first = Analyte("standard", DRUG.ions, 4.0)
    judge = batch_judge(
        ("sample", peak(4.04), peak(5.05)),
        ("sample", peak(4.04), peak(5.0)),
        ("reference", peak(4.0), peak(5.0)),
        analytes=(first, DRUG_WITH_STANDARD),
    )
    verdicts = [
        [outcome.verdict for outcome in judge.each_outcome(injection)] for injection in judge.measurer.shots[:2]
    ]
    assert verdicts == [["identified", "identified"], ["identified", "not_identified"]]  # 5.0 / 4.04 is 1 % early


def test_a_negative_is_judged_anew_when_its_evidence_differs():
    negative = ("sample", None)
    outcomes = judged(negative, ("sample", "unread"), negative, SAMPLE, negative, REFERENCE)
    verdicts = [outcome.verdict for outcome in outcomes.values()]
    assert verdicts == ["not_detected", "inconclusive", "not_detected", "identified", "not_detected", None]


@pytest.mark.parametrize(
    ("rt_min", "snr", "priority"),
    [(5.0, 10, Priority.DOUBTFUL), (5.0, 9, Priority.ROUTINE), (5.2, 99, Priority.ROUTINE)],
)
def test_a_negative_with_a_clear_qualifier_on_time_needs_a_look(rt_min, snr, priority):
    outcome = judged(("sample", peak(rt_min, areas=(0, 600, 0), snr=snr)), REFERENCE)[1]
    assert (outcome.verdict, triage(outcome, "sample")[0]) == ("not_detected", priority)


def test_a_failed_positive_control_makes_a_negative_doubtful():
    outcome = judged(("sample", None), ("positive_control", None), REFERENCE)[1]
    assert (outcome.verdict, check(outcome, "positive_control").status) == ("not_detected", "warning")
    assert triage(outcome, "sample")[0] == Priority.DOUBTFUL


def test_an_unread_injection_is_no_negative():
    outcome = judged(("sample", "unread"), REFERENCE)[1]
    assert outcome.verdict == "inconclusive"
    assert triage(outcome, "sample")[0] == Priority.NO_EVIDENCE


def test_the_internal_standards_drift_points_at_the_right_peak():
    sample = ("sample", [peak(5.0), peak(5.375)], single(4.3))
    outcome = judged(sample, ("reference", peak(), single(4.0)), analytes=WITH_STANDARD)[1]
    assert (outcome.peak.rt_min, outcome.verdict) == (5.375, "identified")


@pytest.mark.parametrize("standard", [None, peak(4.0, (1000,), snr=2)])
def test_a_lost_internal_standard_is_inconclusive(standard):
    outcome = judged(("sample", peak(), standard), ("reference", peak(), single(4.0)), analytes=WITH_STANDARD)[1]
    assert outcome.verdict == "inconclusive"


def test_a_solvent_blank_without_internal_standard_needs_nobody():
    outcome = judged(("blank", None, None), ("reference", peak(), single(4.0)), analytes=WITH_STANDARD)[1]
    assert triage(outcome, "blank")[0] == Priority.ROUTINE


def test_markers_are_found_in_each_injection():
    markers = [Analyte(f"marker {i}", [Ion(50 + i, 400)], rt, marker_index=100 * i) for i, rt in ((1, 4.0), (2, 6.0))]
    sample, reference = ("sample", peak(5.3), single(4.3), single(6.3)), ("reference", peak(), single(4), single(6))
    outcome = judged(sample, reference, analytes=(DRUG, *markers), standard="rti-screening")[1]
    assert (outcome.verdict, outcome.judgement.rti) == ("indicated", pytest.approx((150, 150)))


@pytest.mark.parametrize(
    ("roles", "expected"),
    [
        (["negative_control", "blank", "sample", "blank", "reference"], (True, True, True)),
        (["blank", "sample", "negative_control", "positive_control", "reference"], (False, True, True)),
        (["negative_control", "sample", "reference", "blank"], (True, False, False)),
    ],
)
def test_the_order_of_injection(roles, expected):
    outcomes = judged(*((role, None if role in ("blank", "negative_control") else peak()) for role in roles))
    order = outcomes[roles.index("sample") + 1].table.batch.order
    assert (order.negative_control_before_sample, order.blank_before_sample, order.blank_before_reference) == expected


@pytest.mark.parametrize(("before", "doubted"), [(99_000, False), (100_000, True)])
def test_a_far_stronger_injection_just_before_is_a_doubt(before, doubted):
    outcome = judged(("sample", peak(areas=(before, 0, 0))), SAMPLE, BLANK, REFERENCE)[2]
    assert any(doubt.kind == "carry_over" for doubt in outcome.doubts) == doubted


@pytest.mark.parametrize("hold", ["withheld", "reinject"])
def test_a_held_result_is_inconclusive(hold):
    outcome = judged(SAMPLE, REFERENCE, decisions={(1, "drug"): Decision(hold=hold)})[1]
    assert (outcome.verdict, outcome.automatic.verdict) == ("inconclusive", "identified")


def test_a_decision_on_the_reference_marks_what_rests_on_it():
    outcome = judged(SAMPLE, REFERENCE, decisions={(2, "drug"): Decision(candidate_rt_min=5.0)})[1]
    assert outcome.manual_inputs == ["reference"]


@pytest.mark.parametrize(
    ("settings", "info", "expected"),
    [
        (Settings(), RunInfo(), ("lc", "esi", "default")),
        (Settings(), RunInfo(ionization="ei"), ("gc", "ei", "files")),
        (Settings(separation="gc"), RunInfo(), ("gc", "ei", "default")),
        (Settings(ionization="ci"), RunInfo(separation="gc", ionization="ei"), ("gc", "ci", "method")),
    ],
)
def test_the_method_comes_before_the_files(settings, info, expected):
    using = instrumentation(settings, [info])
    assert (using.separation, using.ionization, using.ionization_from) == expected


def test_the_choice_of_peak_follows_the_drift_of_the_markers():
    markers = [Analyte(f"marker {i}", [Ion(50 + i, 400)], rt, marker_index=100 * i) for i, rt in ((1, 4.0), (2, 6.0))]
    sample = ("sample", [peak(5.0), peak(5.3)], single(4.2), single(6.4))
    reference = ("reference", peak(5.0), single(4.0), single(6.0))
    outcome = judged(sample, reference, analytes=(DRUG, *markers), standard="rti-screening")[1]
    assert outcome.expected_rt_min == pytest.approx((4.2 + 6.4) / 2)
    assert (outcome.peak.rt_min, outcome.verdict) == (5.3, "indicated")
