"""Other programs on the same files. Each runs in a process of its own, and its start-up is not counted."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.bench import ROOT, data_files
from confirm_app.readers.methods import read_analytes

UNIT_TOLERANCE_DA = 0.5
_SLOW_STEP = 4  # the two slowest peers are timed on every fourth file
_ANSWER = "seconds: "  # the peers print warnings too


def seconds(peer: str, folder: Path) -> float:
    command = [sys.executable, "-m", __name__, peer, str(folder)]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{peer} failed:\n{done.stderr[-2000:]}")
    return float(next(line for line in done.stdout.splitlines() if line.startswith(_ANSWER)).removeprefix(_ANSWER))


def load(folder: Path) -> Callable[[Path], Any]:
    import pyopenms

    def work(path: Path) -> Any:
        experiment = pyopenms.MSExperiment()
        pyopenms.MzMLFile().load(str(path), experiment)
        return experiment

    return work


def integrate(folder: Path) -> Callable[[Path], Any]:
    import pyopenms

    loaded, picker, integrator = load(folder), pyopenms.PeakPickerChromatogram(), pyopenms.PeakIntegrator()
    ranges = [
        [ion.mz - width, ion.mz + width, 60 * (rt_min - a.rt_window_min), 60 * (rt_min + a.rt_window_min)]
        for a in read_analytes(folder / "method.csv")
        for ion in a.ions
        for rt_min in [a.rt_min or 0.0]
        for width in [ion.mz * ion.tolerance_ppm / 1e6 if ion.tolerance_ppm else UNIT_TOLERANCE_DA]
    ]
    targets = pyopenms.MatrixDouble.fromNdArray(np.array(ranges))

    def work(path: Path) -> None:
        run = loaded(path)
        for trace in run.extractXICsFromMatrix(targets, 1, "sum") if run.size() else run.getChromatograms():
            picked = pyopenms.MSChromatogram()
            picker.pickChromatogram(trace, picked)
            if picked.size():
                arrays = {array.getName(): array for array in picked.getFloatDataArrays()}
                tallest = int(picked.get_peaks()[1].argmax())
                integrator.integratePeak(trace, arrays["leftWidth"][tallest], arrays["rightWidth"][tallest])

    return work


def iterate(folder: Path) -> Callable[[Path], Any]:
    import pymzml

    def work(path: Path) -> None:
        with pymzml.run.Reader(str(path), skip_chromatogram=False) as reader:
            for item in reader:
                _ = (item.mz if hasattr(type(item), "ms_level") else item.time), item.i

    return work


def decode(folder: Path) -> Callable[[Path], Any]:
    """The floor: reading the file, and undoing base64 and zlib."""
    import deflate
    import pybase64

    opening = re.compile(rb"<binary>")

    def work(path: Path) -> None:
        data, end = path.read_bytes(), 0
        view = memoryview(data)
        while found := opening.search(data, end):
            end = data.index(b"<", found.end())
            packed = pybase64.b64decode(view[found.end() : end], validate=True)
            deflate.zlib_decompress(packed, 4 * len(packed) + 4096)

    return work


PEERS = {
    "pyOpenMS loading": load,
    "pyOpenMS loading, picking and integrating": integrate,
    "plain pymzml iterating": iterate,
    "decoding the arrays alone": decode,
}

if __name__ == "__main__":
    work, paths = PEERS[sys.argv[1]], data_files(Path(sys.argv[2]))
    run, timed = work(Path(sys.argv[2])), paths[::_SLOW_STEP] if work in (integrate, iterate) else paths
    start = time.perf_counter()
    for each in timed:
        run(each)
    print(f"\n{_ANSWER}{(time.perf_counter() - start) * len(paths) / len(timed)}")
