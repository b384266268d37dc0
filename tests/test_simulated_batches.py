"""No false identification and at least 99 % of the true ones, on batches from two independent generators."""

import csv
import subprocess
import sys

import pytest

from confirm_app.evaluation.folder import read_folder
from confirm_app.evaluation.running import Evaluation
from confirm_app.simulation import write_batch
from tests.support.shared import shared_path

STANDARDS = ["wada-td2023idcr", "aorc-2016", "iso-21253-1"]


def identified(folder, standard):
    evaluation = Evaluation(read_folder(folder, standard, {}, None, None), list, 1, lambda injection: None)
    return {(row["file"], row["analyte"]) for _, rows in evaluation for row in rows if row["verdict"] == "identified"}


def check(folder):
    with (folder / "truth.csv").open(encoding="utf-8", newline="") as file:
        true = {(row["file"], row["analyte"]) for row in csv.DictReader(file) if row["identified"] == "yes"}
    for standard in STANDARDS:
        found = identified(folder, standard)
        assert found - true == set(), standard
        assert len(found) >= 0.99 * len(true) > 0, standard


@pytest.mark.parametrize(
    ("kind", "sizes"),
    [
        ("srm", {"samples": 6, "analytes": 60}),
        ("srm", {"samples": 6, "analytes": 30, "points": 80}),
        ("hrms", {"samples": 2, "analytes": 30, "scans": 1000, "centroids": 100}),
        ("gc_full_scan", {"samples": 2, "analytes": 6}),
    ],
)
def test_our_own_batches(tmp_path, kind, sizes):
    write_batch(tmp_path, kind, seed=11, **sizes)
    check(tmp_path)


@pytest.mark.parametrize(
    "options",
    [
        "srm --samples 8 --analytes 60 --seed 1",
        "srm --samples 8 --analytes 60 --seed 2",
        "hrms --samples 2 --analytes 40 --scans 1200 --peaks 100 --seed 3",
    ],
)
def test_an_outside_generators_batches(tmp_path, options):
    subprocess.run([sys.executable, shared_path("tools/make_batch.py"), *options.split(), tmp_path], check=True)
    check(tmp_path)
