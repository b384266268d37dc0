"""Real injections against the peaks that other software found in them."""

import csv
import runpy
from functools import cache

import pytest

from tests.evaluation.test_evaluate import report
from tests.support.shared import shared_path

# With the rows that may disagree. Each was plotted, and the expected ratio is the less true one.
BATCHES = {
    "thermo-standards": [],
    "sciex-yeast": [],
    # The expected area includes hexane's tail, on which m/z 41 rides.
    "gc-phenol-standards": ["datasample1.CDF, methylcyclopentane, >41"],
    "hrms-dda-qexactive": [],
    "hrms-dia-plasma": [],
}


@cache
def results(name):
    return report(shared_path(f"data/batches/{name}"), "--jobs", "1")["results"]


@pytest.mark.parametrize("name", BATCHES)
def test_peaks_agree_and_none_is_invented(name):
    score = runpy.run_path(str(shared_path("tools/score_batch.py")))["score"]
    total, wrong, invented = score(shared_path(f"data/batches/{name}"), results(name))
    assert total > 30 and invented == []
    assert [row for row in wrong if row.split(":")[0] not in BATCHES[name]] == []


def test_traces_that_hold_only_spikes_are_not_detected():
    with shared_path("data/batches/thermo-standards/expected.csv").open(encoding="utf-8", newline="") as file:
        absent = {(row["file"], row["analyte"]) for row in csv.DictReader(file) if row["detected"] == "no"}
    verdicts = {(result["file"], result["analyte"]): result["verdict"] for result in results("thermo-standards")}
    assert [verdicts[key] for key in absent if key[0] == "cmix01.mzML"] == ["not_detected"] * 3
