"""Clauses that whole spectra, times of acquisition or further injections decide, reached from uploaded files."""

from functools import partial

import pytest
from msgspec.structs import replace

from confirm_app.engine.table import Evidence, LeftOut
from confirm_app.queries.batch_checks import batch_checks
from tests.evaluation.test_standards_from_files import CAFFEINE, GC, SINGLE, TANDEM, at, judged, only, result, target
from tests.support.batches import corrected
from tests.support.peak_tables import FBI, ISO, WADA, statuses
from tests.support.recordings import uploaded
from tests.support.reports import differences, unpacked

THREE = {300: 100, 240: 60, 180: 40}
TWO = {300: 100, 240: 60}


@pytest.fixture
def run(analyst):
    return partial(uploaded, analyst)


def times(factor, ions):
    return {ion: height * factor for ion, height in ions.items()}


def checked(batch, topic):
    return [check for check in batch_checks(batch, list(batch.injections.all())) if check.topic == topic]


@pytest.mark.parametrize(("ions", "ppm", "settings"), [(THREE, None, GC), (CAFFEINE, 10, {})])
def test_iso_needs_every_strong_ion_that_follows_the_references_peak(run, analyst, ions, ppm, settings):
    whole = ions | {91: 30}
    injections = {
        "Sample": at(6, whole),
        "Lacking": at(6, ions),
        "Reference": at(6, whole | {77: 8}) + at(6.04, {149: 90}),  # one is too weak, and one is a neighbour's
    }
    batch = run(ISO, [target(ions, ppm=ppm)], "full_scan", injections, **settings)
    assert (result(batch).verdict, result(batch, "Lacking").verdict) == ("identified", "indicated")
    check = only(judged(batch, "Lacking"), "reference_ions_present")
    assert (check.mz, check.value) == (pytest.approx(91), pytest.approx(30, abs=1))
    corrected(analyst, result(batch, "Reference"), bounds_min=(5.92, 6.08))
    assert (result(batch).verdict, result(batch, "Lacking").verdict) == ("identified", "indicated")


@pytest.mark.parametrize(("other_rt_min", "verdict"), [(6, "identified"), (6.3, "indicated")])
def test_iso_does_not_need_the_ions_of_another_analyte_in_a_mixed_reference(
    run, analyst, tmp_path, other_rt_min, verdict
):
    theirs = {205: 150, 149: 90, 111: 40}
    other = replace(target(theirs, name="Other"), rt_min=other_rt_min)
    batch = run(
        ISO, [target(THREE), other], "full_scan", {"Sample": at(6, THREE), "Reference": at(6, THREE | theirs)}, **GC
    )
    assert result(batch).verdict == verdict
    messages = [check.message for check in judged(batch).checks if check.kind == "reference_ions_present"]
    assert any("lists for Other" in message for message in messages) == (verdict == "identified")
    assert differences(unpacked(analyst, batch), tmp_path) == []


def test_noise_in_a_weak_sample_does_not_pass_for_an_ion_of_the_reference(run):
    unlisted = dict.fromkeys((91, 93, 105, 119, 133, 147), 30)
    both = {"Sample": at(6, times(0.005, THREE)), "Reference": at(6, THREE | unlisted)}
    found = judged(run(ISO, [target(THREE)], "full_scan", both, **GC))
    assert (found.verdict, statuses(found, "reference_ions_present")) == ("indicated", ["warning"] * 6)


def test_no_other_ions_is_decided_by_the_spectrum(run, analyst):
    injections = {
        "Sample": at(6, SINGLE) + at(6.05, {149: 200}),
        "Foreign": at(6, SINGLE | {149: 200}),
        "Faintly foreign": at(6, SINGLE | {149: 0.3}),
        "Reference": at(6, SINGLE),
    }
    batch = run(ISO, [target(THREE)], "full_scan", injections, **GC)
    found = {
        name: corrected(analyst, result(batch, name), evidence=[Evidence("no_other_ions", "looked")]).current.outcome
        for name in list(injections)[:3]
    }
    assert [outcome.judgement.points for outcome in found.values()] == [4, 3, 3]
    assert only(found["Foreign"].judgement, "no_other_ions").mz == pytest.approx(149)


def test_the_weakest_reference_is_the_reporting_limit_by_its_response(run):
    standard = {305: 100}
    analytes = [target(TWO, internal_standard="d5"), target(standard, name="d5", is_internal_standard=True)]
    injections = {
        "Reference low": at(6, times(0.1, TWO) | standard),
        "Sample": at(6, times(0.08, TWO) | times(0.5, standard)),  # less area, but a response of 0.16
        "Under": at(6, times(0.16, TWO) | times(2, standard)),  # more area, but a response of 0.08
        "Reference high": at(6, TWO | standard),
    }
    batch = run(ISO, analytes, "sim", injections, reporting_limit_from="weakest_reference", **GC)
    assert (result(batch).verdict, result(batch, "Under").verdict) == ("indicated", "not_identified")
    check = only(judged(batch), "reporting_limit")
    assert check.value / check.low == pytest.approx(1.6, rel=0.02)


@pytest.mark.parametrize(("neighbour", "status", "factor"), [(280, "pass", 2.8), (350, "warning", 3.5)])
def test_fbi_reads_the_concurrent_full_scan_though_the_method_has_no_ion_in_it(run, analyst, neighbour, status, factor):
    both = {"Sample": at(6, TANDEM | {300: 100, 301: neighbour}), "Reference": at(6, TANDEM | {300: 100})}
    batch = run(FBI, [target(TANDEM)], "product_scan", both, acquired=[target({300: 100} | TANDEM)])
    for outcome in (
        result(batch).current.outcome,
        corrected(analyst, result(batch), bounds_min=(5.9, 6.1)).current.outcome,
    ):
        check = only(outcome.judgement, "precursor")
        assert (check.status, check.value) == (status, pytest.approx(factor, rel=0.02))


def test_fbi_says_when_only_the_spectra_match_and_a_limit_then_decides(run):
    both = {"Sample": at(2.1, TANDEM), "Reference": at(1.8, TANDEM)}
    analyte = target(TANDEM, 1.8)
    assert "retention times differ" in judged(run(FBI, [analyte], "srm", both)).why
    assert judged(run(FBI, [replace(analyte, overrides={"rt_percent": 2})], "srm", both)).verdict == "not_identified"


def test_decisions_about_single_ions_are_held_against_the_data(run, analyst):
    both = {"Sample": at(6, THREE) + at(6.06, {120: 50}), "Reference": at(6, SINGLE)}
    batch = run(FBI, [target(SINGLE)], "sim", both, **GC)
    decision = {"left_out": [LeftOut(3, "Interfered")], "ion_bounds_min": {1: (5.99, 6.3)}}
    found = corrected(analyst, result(batch), **decision).current.outcome.judgement
    assert (only(found, "interference").status, only(found, "bounds").status) == ("pass", "warning")


@pytest.mark.parametrize(
    ("stated", "settings", "words"),
    [
        ({"Reference": ("2024-03-01T09:00:00Z", "A1")}, {}, ["A reference was acquired more than 72 h"]),
        ({"Reference": ("2024-03-01T09:00:00Z", "A1")}, {"same_run_hours": 28 * 24}, []),
        ({"Reference": ("2024-03-26T10:00:00+01:00", "A1")}, {}, []),
        ({"Blank": ("2024-03-29T08:00:00Z", "B2")}, {}, ["The nearest blank was acquired on another instrument"]),
    ],
)
def test_a_reference_or_blank_of_another_run_warns(run, stated, settings, words):
    injections = {"Blank": [], "Sample": at(6, TANDEM), "Reference": at(6, TANDEM)}
    stated = dict.fromkeys(injections, ("2024-03-29T09:00:00Z", "A1")) | stated
    batch = run(WADA, [target(TANDEM)], "srm", injections, stated=stated, **settings)
    messages = [check.message for check in judged(batch).checks if check.kind == "same_run"]
    assert result(batch).verdict == "identified"
    assert [message[: len(start)] for message, start in zip(messages, words, strict=True)] == words
    assert [check.status for check in checked(batch, "Same run")] == ["warning" if words else "pass"]


def test_a_batch_says_what_its_files_do_not_state(run):
    both = {"Sample": at(6, TANDEM), "Reference": at(6, TANDEM)}
    assert [check.status for check in checked(run(WADA, [target(TANDEM)], "srm", both), "Same run")] == [
        "not_evaluated"
    ]
