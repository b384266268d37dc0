import pytest

from confirm_app.engine.table import BatchContext, Blank
from confirm_app.engine.traces import RunInfo
from tests.engine.batch import builders
from tests.support.peak_tables import (
    CONFIRMATORY,
    WADA,
    judged,
    statuses,
    transitions,
    with_ion,
)

THREE, NOTHING = transitions(100, 60, 30), transitions(0, 0, 0)


def beside(*peaks, standard=WADA, sample=THREE, **fields):
    blanks = [Blank(f"Blank {number}", blank) for number, blank in enumerate(peaks, 1)]
    result = judged(standard, THREE, sample, batch=BatchContext(blanks, **fields))
    return result.verdict, statuses(result, "blank")


@pytest.mark.parametrize("standard", CONFIRMATORY)
def test_a_blank_warns_up_to_the_limit_and_blocks_beyond_it(standard):
    assert beside(standard=standard) == ("identified", ["not_evaluated"])
    assert beside(NOTHING, transitions(50, 0, 0, snr=2.9), standard=standard) == ("identified", ["pass"])
    assert beside(NOTHING, transitions(10, 0, 0), standard=standard) == ("identified", ["warning"])
    assert beside(transitions(1, 0, 0), transitions(10.01, 0, 0), standard=standard) == ("inconclusive", ["missing"])


def test_the_limit_is_a_setting():
    assert beside(transitions(2, 0, 0), blank_limit_percent=1) == ("inconclusive", ["missing"])


def test_areas_are_compared_where_abundances_are_heights():
    assert beside(transitions(5, 0, 0, area=20), sample=with_ion(THREE, 0, area=100))[0] == "inconclusive"


def test_a_blank_turns_no_negative_into_something_else():
    assert beside(THREE, sample=NOTHING) == ("not_detected", ["warning"])
    assert beside(THREE, sample=transitions(100, 5, 5))[0] == "not_identified"


def test_an_unread_blank_is_not_a_clean_one():
    assert beside(None) == beside(with_ion(NOTHING, 0, absent="not acquired")) == ("identified", ["warning"])


@pytest.mark.parametrize(
    ("reference", "sample", "expected"),
    [(THREE, THREE, "identified"), (THREE, NOTHING, "not_detected"), (None, THREE, "inconclusive")],
)
def test_a_failed_positive_control_warns_on_every_result(reference, sample, expected):
    result = judged(WADA, reference, sample, batch=BatchContext(failed_controls=["QC low"]))
    assert (result.verdict, statuses(result, "positive_control")) == (expected, ["warning"])


@pytest.mark.parametrize(("area", "expected"), [(100, "identified"), (100.01, "inconclusive")])
def test_by_default_a_method_allows_a_tenth_of_the_samples_area_in_a_blank(area, expected):
    blank = builders.peak(areas=(area, 0, 0))
    outcomes = builders.judged(("reference", builders.peak()), ("blank", blank), ("sample", builders.peak()))
    assert outcomes[3].judgement.verdict == expected


@pytest.mark.parametrize("instrument", ["A1", "B2"])
@pytest.mark.parametrize(("started_at", "too_late"), [("2024-03-04T09:00:00Z", False), ("2024-03-04T09:00:01Z", True)])
def test_by_default_a_reference_may_be_72_hours_from_the_sample(instrument, started_at, too_late):
    reference = {"role": "reference", "info": RunInfo(started_at="2024-03-01T09:00:00Z", serial_number="A1")}
    sample = {"role": "sample", "info": RunInfo(started_at=started_at, serial_number=instrument)}
    result = builders.judged((reference, builders.peak()), (sample, builders.peak()))[2].judgement
    assert statuses(result, "same_run") == ["warning"] * (too_late + (instrument != "A1"))
