"""`evaluate` on quantitative batches, from the raw points to the findings."""

import csv
import io
import json
import subprocess
import sys
from statistics import median

import pytest
from django.core.management import call_command

from confirm_app.simulation.assay import write_assay
from tests.support.shared import shared_path

WADA = "wada-td2023idcr"


def evaluated(folder, *options):
    output = io.StringIO()
    call_command("evaluate", str(folder), "--standard", WADA, *options, stdout=output, stderr=io.StringIO())
    return output.getvalue()


def results_of(folder, jobs=1):
    printed = json.loads(evaluated(folder, "--format", "json", "--jobs", str(jobs)))
    return printed, {(result["file"], result["analyte"]): result for result in printed["results"]}


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def assert_as_simulated(folder, results):
    for truth in rows(folder / "truth.csv"):
        result = results[truth["file"], truth["analyte"]]
        assert result["finding"] == truth["finding"], (truth, result["finding_why"])
        if result["quantity"]["range"] == "within" and truth["case"] != "standard_lost":
            assert result["quantity"]["concentration"] == pytest.approx(float(truth["concentration"]), rel=0.06), truth


def test_our_own_simulation(tmp_path):
    write_assay(tmp_path, samples=6, analytes=3)
    printed, results = results_of(tmp_path)
    assert_as_simulated(tmp_path, results)
    assert [(curve["analyte"], curve["accepted"]) for curve in printed["curves"]] == [
        ("Morphine", True),
        ("Amphetamine", True),
        ("Benzoylecgonine", False),
    ]
    assert results["Cal_1.mzML", "Morphine-d3"]["quantity"] is results["Cal_1.mzML", "Morphine"]["finding"] is None
    assert results_of(tmp_path, jobs=2)[0] == printed
    table = evaluated(tmp_path, "--jobs", "1")
    assert "> 6,000 ng/mL" in table and "The run of Benzoylecgonine is rejected. The QC “QC high” is outside" in table


def test_without_levels_there_is_no_finding(tmp_path):
    write_assay(tmp_path, samples=1, analytes=1)
    (tmp_path / "levels.csv").unlink()
    printed, results = results_of(tmp_path)
    assert printed["curves"] == [] and all(r["finding"] is r["quantity"] is None for r in results.values())


def test_an_independent_simulation(tmp_path):
    subprocess.run([sys.executable, "-B", shared_path("tools/make_assay.py"), tmp_path, "--samples", "24"], check=True)
    assert_as_simulated(tmp_path, results_of(tmp_path)[1])


def test_real_drugs_against_skylines_concentrations():
    folder = shared_path("data/integrations/drugs-calibration")
    results = results_of(folder)[1]
    theirs = [row for row in rows(folder / "concentrations.csv") if row["calculated"] and row["sample_type"] != "blank"]
    ours = [results[row["file"], row["analyte"]]["quantity"]["concentration"] or 0 for row in theirs]
    gaps = [abs(one / float(row["calculated"]) - 1) for one, row in zip(ours, theirs, strict=True)]
    assert len(gaps) >= 80 and median(gaps) <= 0.02 and sum(gap <= 0.2 for gap in gaps) >= 0.95 * len(gaps)
