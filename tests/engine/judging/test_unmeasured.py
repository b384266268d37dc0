"""A check gives no figure, and says nothing, that was not measured."""

import numpy as np
import pytest
from msgspec.structs import replace

from confirm_app.engine import judging
from confirm_app.engine.judging.batch_context import with_other_names
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.engine.peaks import coelution
from confirm_app.engine.table import BatchContext, Blank
from confirm_app.engine.traces import IonSource, Trace
from tests.support.peak_tables import AORC, ISO, PRECURSOR, WADA, joined, judged, peak, statuses, transitions

THREE = transitions(100, 60, 30)


def only(judgement, kind):
    (check,) = (check for check in judgement.checks if check.kind == kind)
    return check


def trace(*intensities):
    return Trace(np.arange(len(intensities), dtype=float), np.array(intensities, dtype=float), IonSource())


@pytest.mark.parametrize(
    ("own", "base"), [((5,), (9,)), ((5, 6), (9, 12)), ((0, 0, 0, 0), (1, 9, 8, 1)), ((1, 9, 8, 1), (4, 4, 4, 4))]
)
def test_there_is_no_correlation_without_scans_signal_or_a_peak(own, base):
    assert coelution(trace(*own), trace(*base), (-1, 9)) is None


def test_a_blank_without_a_common_measure_has_no_percentage():
    blank = Blank("Blank", transitions(5, 0, 0, from_spectrum=True))
    result = judged(WADA, THREE, batch=BatchContext([blank]))
    check = only(result, "blank")
    assert (result.verdict, check.value) == ("inconclusive", None)
    assert "%" not in check.message and "cannot be compared" in check.message


@pytest.mark.parametrize(
    ("batch", "words"),
    [
        (BatchContext([], reference_injections=1), "There is no blank"),
        (BatchContext(None, reference_injections=1), "not compared with the others"),
        (BatchContext(), "given with the peak table"),
    ],
)
def test_the_blank_check_says_why_it_was_not_made(batch, words):
    assert words in only(judged(WADA, THREE, batch=batch), "blank").message


def test_an_identification_beside_a_failed_control_says_so():
    result = judged(WADA, THREE, batch=BatchContext(failed_controls=["QC"]))
    assert result.verdict == "identified" and "positive control failed" in result.why
    assert "Every criterion is met" not in result.why


def test_an_ion_without_a_peak_is_shown_no_signal_to_noise():
    checks = judged(WADA, THREE, transitions(100, 60, 0)).checks
    assert [judging.shown(check)[0] for check in checks if check.kind == "signal_to_noise"] == ["50.0", "50.0", ""]


def test_a_precursor_without_a_ratio_is_not_said_to_lie_outside_its_window():
    survey, mzs = peak(1000, 500, 300), (PRECURSOR, 230.0, 190.0)
    reference, sample = (joined(survey, transitions(*found, mzs=mzs)) for found in ((50, 100, 40), (0, 0, 0)))
    assert statuses(judged(AORC, reference, sample, "lc esi product_scan"), "precursor") == ["missing"]


def test_scans_that_cover_no_library_ion_give_no_match_factor():
    scanned = replace(peak(100, 60, 30), spectra=[Spectrum([(190, 30), (230, 60), (280, 100)], None, (150, 300))])
    entry = LibrarySpectrum("Entry", [(77.0, 100.0), (91.0, 50.0)])
    result = judged(ISO, scanned, how="gc ei full_scan", library_spectrum=entry)
    assert {(c.status, c.value) for c in result.checks if c.kind == "library_match"} == {("missing", None)}


def test_only_the_names_in_a_check_are_replaced():
    blanks = [Blank("10", transitions(50, 0, 0)), Blank("at", transitions(20, 0, 0)), Blank("in", None)]
    checks = judged(WADA, THREE, batch=BatchContext(blanks, failed_controls=["control"])).checks
    names = {"10": "A", "at": "B", "in": "C", "control": "D"}
    renamed = [with_other_names(c.message, names) for c in checks if c.kind in ("blank", "positive_control")]
    assert renamed == [
        "No data for this analyte in C",
        "Detected in A, B, at more than 10 % of the sample's signal",
        "Not identified in the positive control (D)",
    ]
