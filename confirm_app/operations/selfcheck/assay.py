"""A curve that can be worked by hand, and a simulated quantitative batch put through `evaluate`."""

from collections.abc import Iterator
from pathlib import Path

from confirm_app.engine.quantifying.curves import fit
from confirm_app.operations.selfcheck.calculations import json_from
from confirm_app.operations.selfcheck.comparison import Comparison, near, same
from confirm_app.operations.selfcheck.examples import WADA
from confirm_app.simulation.assay import write_assay

CONCENTRATION_SHARE = 0.06


def worked_curve(folder: Path) -> Iterator[Comparison]:
    """With the weights w = 1/x: Σw = 1.75, Σwx = 3, Σwx² = 7, Σwy = 6.5 and Σwxy = 14."""
    section = "A line through (1, 2), (2, 6) and (4, 6), weighted by 1/x"
    curve = fit("linear", "1/x", [1, 2, 4], [2, 6, 6])
    intercept, slope, _ = curve.coefficients if curve else (None,) * 3
    yield near(section, "Slope: (1.75 × 14 − 3 × 6.5) / (1.75 × 7 − 3²)", 20 / 13, slope, 1e-9)
    yield near(section, "Intercept: (6.5 − 3 × slope) / 1.75", 14 / 13, intercept, 1e-9)
    yield near(
        section, "Amount for a response of 5: (5 − intercept) / slope", 2.55, curve.invert(5) if curve else None, 1e-9
    )


def simulated_assay(folder: Path) -> Iterator[Comparison]:
    section = "Simulated quantitative batch"
    truths = write_assay(folder, samples=6, analytes=2)
    printed = json_from("evaluate", str(folder), "--standard", WADA, "--jobs", "1")
    runs = ", ".join(curve["state"] for curve in printed["curves"])
    yield same(section, "The runs: the second drug's high QC has 60 % of its value", "accepted, rejected", runs)
    results = {(result["file"], result["analyte"]): result for result in printed["results"]}
    for truth in truths:
        result = results[truth.file, truth.analyte]
        subject = f"{truth.analyte} in {result['name']}, {truth.case.replace('_', ' ')}"
        yield same(section, f"{subject}: finding", truth.finding, str(result["finding"]))
        if truth.case in ("over_cutoff", "under_cutoff"):
            found, room = result["quantity"]["concentration"], CONCENTRATION_SHARE * truth.concentration
            yield near(section, f"{subject}: concentration", truth.concentration, found, room)
