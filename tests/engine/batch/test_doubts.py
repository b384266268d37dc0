"""Doubts that come from the injections around a result."""

import pytest
from msgspec.structs import replace

from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.order import carry_over
from confirm_app.engine.batch.records import BatchInputs, InjectionRecord
from confirm_app.engine.measurement import Detection
from confirm_app.engine.traces import IonSource
from tests.engine.batch.builders import batch_judge, judged, peak

REFERENCE, SAMPLE = ("reference", peak()), ("sample", peak())


def of_blanks(outcome):
    return " ".join(doubt.message for doubt in outcome.doubts if doubt.kind == "blank")


@pytest.mark.parametrize(
    ("found", "said"),
    [
        ("unread", "could not be read"),
        (peak(areas=(0, 300, 150)), "peak on a qualifier"),
        ([peak(4.7, areas=(50, 30, 15)), peak(5.02, areas=(0, 0, 30))], "peak on a qualifier"),
        (None, ""),
        (peak(areas=(0, 5, 2)), ""),
        (peak(areas=(0, 300, 150), snr=2), ""),
        (peak(5.3, areas=(0, 300, 150)), ""),
    ],
    ids=["unreadable", "qualifiers", "beside another peak", "clean", "under 1 %", "in the noise", "elsewhere"],
)
def test_a_blank_that_cannot_vouch_for_an_identification(found, said):
    outcome = judged(("blank", found), SAMPLE, REFERENCE)[2]
    assert outcome.verdict == "identified"
    assert (said in of_blanks(outcome), bool(of_blanks(outcome))) == (True, bool(said))


def test_a_blank_with_traces_of_the_qualifiers_alone():
    inputs = batch_judge(("blank", None), SAMPLE, REFERENCE).measurer.inputs
    partial = Detection([IonSource(absent="Not acquired"), IonSource("srm"), IonSource("srm")])
    judge = BatchJudge(
        BatchInputs(inputs.method, inputs.shots, lambda n, p: inputs.detection(n, p) if n > 1 else partial)
    )
    assert "no trace of the base ion" in of_blanks(judge.outcome(inputs.shots[1], 0))


def test_a_negative_needs_no_blank():
    assert judged(("blank", "unread"), ("sample", None), REFERENCE)[2].doubts == []


def from_one_scan(intensity):
    ions = [replace(ion, area=0.0, from_spectrum=True, spectrum_intensity=intensity) for ion in peak().ions]
    return replace(peak(), ions=ions)


@pytest.mark.parametrize(
    ("own", "before", "doubted"),
    [
        (from_one_scan(500), from_one_scan(500), False),
        (from_one_scan(500), peak(), False),
        (from_one_scan(None), peak(), False),
        (from_one_scan(500), from_one_scan(50_000), True),
        (peak(), peak(areas=(100_000, 1, 1)), True),
        (peak(), peak(areas=(99_000, 1, 1)), False),
    ],
)
def test_carry_over_compares_only_what_was_measured(own, before, doubted):
    assert (
        bool(carry_over(own, InjectionRecord(1, 1, "1.mzML", "Before", "sample"), Detection([], [before]))) == doubted
    )
