"""What becomes of a result whose traces are not what the method asks for."""

import json
import subprocess
import sys

import numpy as np

from tests.support.data_files.mzml import chromatogram, document
from tests.support.data_files.reading import TIMES, peak
from tests.support.processes import ROOT

HEIGHTS = {304.1543: 9000, 182.1176: 6000, 150.0913: 3000, 105.0335: 2000}


def results(folder, method, trace):
    rng = np.random.default_rng(1)
    (folder / "method.csv").write_text(method)
    (folder / "sequence.csv").write_text(
        "order,file,name,role\n1,0.mzML,negative,sample\n2,1.mzML,positive,sample\n3,2.mzML,reference,reference\n"
    )
    for number in range(3):
        signals = {mz: peak(5, size * bool(number)) + rng.normal(100, 5, len(TIMES)) for mz, size in HEIGHTS.items()}
        (folder / f"{number}.mzML").write_text(document(*(trace(mz, signal) for mz, signal in signals.items())))
    command = [sys.executable, ROOT / "manage.py", "evaluate", folder, "--standard", "aorc-2016", "--jobs", "1"]
    printed = subprocess.run([*command, "--format", "json"], capture_output=True, check=True).stdout
    return [result for result in json.loads(printed)["results"] if result["role"] == "sample"]


def test_a_wide_chromatogram_gives_neither_an_identification_nor_a_negative(tmp_path):
    method = "analyte,rt_min,mz,tolerance_ppm\n" + "".join(f"A,5,{mz},5\n" for mz in HEIGHTS)
    found = results(tmp_path, method, lambda mz, y: chromatogram(mz, None, TIMES, y, kind=1001472, offsets=(1, 1)))
    assert [(result["verdict"], "--simAsSpectra" in result["why"]) for result in found] == [("inconclusive", True)] * 2


def test_another_collision_energy_is_mentioned_on_a_negative_too(tmp_path):
    method = "analyte,rt_min,precursor_mz,mz,collision_energy\n" + "".join(f"A,5,400,{mz},20\n" for mz in HEIGHTS)
    found = results(tmp_path, method, lambda mz, y: chromatogram(400, mz, TIMES, y, energy=45 if mz < 110 else 20))
    assert [result["verdict"] for result in found] == ["not_detected", "identified"]
    for result in found:
        (doubt,) = [doubt for doubt in result["doubts"] if doubt["kind"] == "collision_energy"]
        assert doubt["message"] == "m/z 400 > 105.0335 was acquired at collision energy 45, but the method gives 20."
