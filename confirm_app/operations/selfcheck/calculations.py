"""The worked examples and a peak of known size, put through the commands that a laboratory would use."""

import io
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from django.core.management import call_command

from confirm_app.engine.method import Ion
from confirm_app.operations.selfcheck.comparison import Comparison, near, same
from confirm_app.operations.selfcheck.examples import EXAMPLES, MZ, WADA, Example, Json
from confirm_app.simulation import Chromatogram, write_mzml

APEX_MIN, SIGMA_MIN, BASELINE = 5.0, 0.03, 500.0
HEIGHTS = {182.1: 200_000.0, 150.1: 80_000.0}


def worked_examples(folder: Path) -> Iterator[Comparison]:
    tables = folder / "examples.json"
    tables.write_text(json.dumps([example.table for example in EXAMPLES]), "utf-8")
    for example, result in zip(EXAMPLES, json_from("check_peaks", str(tables)), strict=True):
        yield same(f"Worked examples: {example.standard}", example.working, *_statements(example, result))


def known_peak(folder: Path) -> Iterator[Comparison]:
    section = f"Integration of a Gaussian peak (σ {SIGMA_MIN} min) on a noisy baseline"
    _write_known_peak(folder)
    results = json_from("evaluate", str(folder), "--standard", WADA, "--jobs", "1")["results"]
    for ion in next(result for result in results if result["role"] == "sample")["ions"]:
        height, name = HEIGHTS[ion["mz"]], f"m/z {ion['mz']}"
        area = height * SIGMA_MIN * 60 * math.sqrt(2 * math.pi)
        yield near(section, f"{name}: area, height × σ × √(2π), in counts × s", area, ion["area"], 0.02 * area)
        yield near(section, f"{name}: height above the baseline", height, ion["height"], 0.03 * height)
        yield near(section, f"{name}: retention time in min", APEX_MIN, ion["rt_min"], 0.002)


def json_from(*command: str) -> Any:
    output = io.StringIO()
    call_command(*command, "--format", "json", stdout=output, stderr=io.StringIO())
    return json.loads(output.getvalue())


def _statements(example: Example, result: Json) -> tuple[str, str]:
    """What was expected and what was obtained, in the same words."""
    expected, obtained = [example.verdict], [result["verdict"]]
    if example.failed:
        expected.append(f"fails {example.failed}")
        obtained.append("fails " + ", ".join(sorted({c["kind"] for c in result["checks"] if c["status"] == "fail"})))
    windows = {c.get("mz"): (c.get("low"), c.get("high")) for c in result["checks"] if c["kind"] == "ion_ratio"}
    for mz, window in zip(MZ[1:], example.windows, strict=False):
        expected.append(f"m/z {mz}: {_numbers(window, '–')} %")
        obtained.append(f"m/z {mz}: {_numbers(windows.get(mz), '–')} %")
    if example.points is not None:
        expected.append(f"{example.points:g} points")
        obtained.append(f"{_numbers([result.get('points')], '')} points")
    if example.rti:
        expected.append(f"RTi {_numbers(example.rti, ' and ')}")
        obtained.append(f"RTi {_numbers(result.get('rti'), ' and ')}")
    return "; ".join(expected), "; ".join(obtained)


def _numbers(values: Any, between: str) -> str:
    return between.join("none" if value is None else f"{value:g}" for value in values or [None])


def _write_known_peak(folder: Path) -> None:
    rng, times_min = np.random.default_rng(0), np.arange(4, 6, 0.004)
    shape = np.exp(-0.5 * ((times_min - APEX_MIN) / SIGMA_MIN) ** 2)
    for role in ("reference", "sample"):
        traces = [
            Chromatogram(Ion(mz, 304.2, "positive"), times_min, height * shape + rng.normal(BASELINE, 30, shape.size))
            for mz, height in HEIGHTS.items()
        ]
        write_mzml(folder / f"{role}.mzML", chromatograms=traces)
    rows = "".join(f"Example,{APEX_MIN},{mz},304.2\n" for mz in HEIGHTS)
    (folder / "method.csv").write_text(f"analyte,rt_min,mz,precursor_mz\n{rows}")
    (folder / "sequence.csv").write_text("order,file,name,role\n1,sample.mzML,S,sample\n2,reference.mzML,R,reference\n")
