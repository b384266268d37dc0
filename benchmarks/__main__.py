"""`python run.py benchmark` prints a table for each part. Its status is 1 if a figure misses its target."""

import argparse
import compileall
import os
import platform
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import psutil

from benchmarks import (
    accuracy,
    files,
    judging,
    libraries,
    million,
    overlaps,
    pages,
    quantifying,
    screening,
    trends,
    workers,
)
from benchmarks.bench import ROOT, Bench
from benchmarks.report import TABLE_HEAD

PARTS = {
    "peers": files.against_peers,
    "cores": files.two_cores,
    "real-files": files.real_files,
    "growth": files.growth,
    "memory": workers.memory,
    "site": workers.processing,
    "again": workers.judging_again,
    "verifying": workers.verifying,
    "quantifying": quantifying.quantifying,
    "pages": pages.waits,
    "suspects": screening.suspects,
    "lists": million.lists,
    "trends": trends.trends,
    "libraries": libraries.searching,
    "judging": judging.one_result,
    "pairs": accuracy.simulated_pairs,
    "weak-peaks": accuracy.weak_peaks,
    "real-peaks": accuracy.real_batches,
    "overlaps": overlaps.misleading_overlaps,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="run.py benchmark", description="It needs about 15 GB of temporary space.")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--rounds", type=int, default=3, help="of each timing; default: 3")
    parser.add_argument("--real", type=Path, default=ROOT.parent / "shared/data/batches", help="a folder of batches")
    parser.add_argument("--scratch", type=Path, help="keeps the simulated data there, for the next run")
    parser.add_argument("--shrink", type=int, default=1, help="divides the sizes, only to try the benchmark itself")
    options = parser.parse_args()
    real = sorted(path.parent.resolve() for path in options.real.glob("*/sequence.csv"))
    memory_gib = psutil.virtual_memory().total / 1024**3
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, {memory_gib:.0f} GiB; "
        f"Python {platform.python_version()}, pyOpenMS {version('pyopenms')}, pymzml {version('pymzml')}"
    )
    if not real:
        print(f"There are no real batches in {options.real}, so their parts are empty.")
    compileall.compile_dir(ROOT / "confirm_app", quiet=1)  # as pip does for the peers
    missed = False
    with tempfile.TemporaryDirectory(prefix="msconfirm-benchmark-") as temporary:
        scratch = (options.scratch or Path(temporary)).resolve()
        scratch.mkdir(parents=True, exist_ok=True)
        bench = Bench(scratch, options.rounds, real, options.shrink)
        for name in options.only:
            print(f"\n## {name}\n\n{TABLE_HEAD}", flush=True)
            for figure in PARTS[name](bench):
                print(figure, flush=True)
                missed |= figure.met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
