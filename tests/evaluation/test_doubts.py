import numpy as np
import pytest

from confirm_app.engine.method import Ion
from confirm_app.simulation.mzml import write_mzml
from confirm_app.simulation.records import Chromatogram
from tests.engine.peaks.builders import TIMES, bell, ions_of
from tests.evaluation.test_evaluate import report

IONS = [Ion(100.0, 300.0), Ion(110.0, 300.0), Ion(120.0, 300.0)]


@pytest.fixture
def folder(tmp_path):
    """Name: height, and the time at which the traces end."""
    injections = {"reference": (1e5, 6), "high": (1e7, 6), "low": (1e4, 6), "next": (1e4, 6), "cut": (1e5, 5.0)}
    sequence = ["order,file,name,role"]
    for order, (name, (height, end_min)) in enumerate(injections.items(), 1):
        kept = np.flatnonzero(end_min >= TIMES)
        signals = zip(IONS, ions_of(bell(height), seed=order), strict=True)
        write_mzml(tmp_path / f"{name}.mzML", chromatograms=[Chromatogram(i, TIMES[kept], y[kept]) for i, y in signals])
        sequence.append(f"{order},{name}.mzML,{name},{'sample' if order > 1 else name}")
    (tmp_path / "sequence.csv").write_text("\n".join(sequence))
    (tmp_path / "method.csv").write_text("analyte,rt_min,precursor_mz,mz\nA,5,300,100\nA,5,300,110\nA,5,300,120")
    return tmp_path


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_doubts_and_bounds_are_printed_however_the_work_is_shared(folder, jobs):
    results = {result["name"]: result for result in report(folder, "--jobs", jobs)["results"]}
    doubts = {name: [doubt["kind"] for doubt in result["doubts"]] for name, result in results.items()}
    assert "truncated" in doubts.pop("cut")
    assert doubts == {"reference": [], "high": [], "low": ["carry_over"], "next": []}
    assert results["low"]["bounds_min"] == pytest.approx((4.92, 5.08), abs=0.02)
