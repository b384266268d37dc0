"""A package's curves, concentrations and findings follow from its peaks, whichever engine checks them."""

import json

import pytest

from confirm_app.engine.quantifying.runs import waiver_for
from confirm_app.evidence.verification import verify_package
from tests.support.assays import assay_batch
from tests.support.batches import corrected, result_of
from tests.support.reports import packed, unpacked

_made = {}


@pytest.fixture
def files(analyst, supervisor):
    """Morphine has an excluded calibrator. A supervisor has accepted the rejected run of amphetamine."""
    if not _made:
        batch = assay_batch(analyst, samples=6, analytes=2)
        corrected(analyst, result_of(batch, "Cal 3", "Morphine"), excluded=True)
        holder = result_of(batch, "Cal 1", "Amphetamine")
        corrected(supervisor, holder, waiver=waiver_for(holder.current.outcome.run, "The QC was old."))
        _made.update(unpacked(analyst, batch))
    return dict(_made)


def edited(files, name, analyte, change):
    number = next(
        injection["number"] for injection in json.loads(files["batch.json"])["shots"] if injection["name"] == name
    )
    path = f"results/{number:03d}.jsonl"
    outcomes = [json.loads(line) for line in files[path].splitlines()]
    change(next(outcome for outcome in outcomes if outcome["analyte"] == analyte))
    return {**files, path: "\n".join(map(json.dumps, outcomes)).encode()}


def scale(*place):
    def change(record):
        for key in place[:-1]:
            record = record[key]
        record[place[-1]] *= 1.01

    return change


def pass_every_check(outcome):
    for check in outcome["run"]["checks"]:
        check["status"] = "pass"


def test_an_honest_package_verifies(files, tmp_path):
    found = verify_package(packed(files, tmp_path))
    assert (found.differences, found.figures.holds, found.same_engine.holds) == ([], True, True)


@pytest.mark.parametrize(
    ("name", "analyte", "change", "named"),
    [
        ("Sample 001", "Morphine", scale("quantity", "concentration"), "contradicts its response and the curve"),
        ("Sample 001", "Morphine", scale("quantity", "response"), "but the recorded peaks give"),
        ("Sample 001", "Morphine", scale("quantity", "cutoff"), "range or cut-off is not that of the run"),
        ("Sample 003", "Morphine", lambda o: o["conclusion"].update(finding="positive"), "figures give 'negative'"),
        ("Sample 006", "Morphine", lambda o: o["conclusion"].update(finding="negative"), "figures give 'invalid'"),
        ("Sample 001", "Amphetamine", lambda o: o["conclusion"].update(run="accepted"), "recorded as waived"),
        ("Cal 1", "Morphine", scale("run", "coefficients", 1), "a value that does not follow from the curve"),
        ("Cal 1", "Morphine", lambda o: o["run"].update(weighting="none"), "not the method's fit"),
        ("Cal 1", "Morphine", scale("run", "points", 1, "response"), "not follow from its recorded peaks"),
        ("Cal 1", "Morphine", lambda o: o["run"]["points"].pop(1), "the run lacks Cal 2"),
        ("Cal 1", "Morphine", lambda o: o["run"]["points"][1].update(excluded=True), "whether Cal 2 is excluded"),
        ("Cal 1", "Amphetamine", pass_every_check, "the run's qc check is recorded as 'pass'"),
        ("Cal 1", "Amphetamine", lambda o: o["run"].update(state="accepted"), "its checks make it waived"),
    ],
)
def test_a_falsified_figure_is_found_by_arithmetic(files, tmp_path, name, analyte, change, named):
    found = verify_package(packed(edited(files, name, analyte, change), tmp_path, renew_manifest=True))
    assert f"{analyte} in {name}" in found.figures.differences[0] and named in found.figures.differences[0]


def test_the_table_must_state_the_findings(files, tmp_path):
    files["results.csv"] = files["results.csv"].replace(b",positive,", b",negative,", 1)
    found = verify_package(packed(files, tmp_path, renew_manifest=True))
    assert found.differences == ["results.csv does not state the recorded results."]
