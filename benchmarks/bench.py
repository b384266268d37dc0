"""What the parts of a run share: its size, its scratch folder and its simulated batches."""

import subprocess
import sys
import time
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from confirm_app.simulation import write_batch
from confirm_app.simulation.batch import CASES, Kind

ROOT = Path(__file__).resolve().parents[1]
WADA = "wada-td2023idcr"
OTHER_INJECTIONS = 4  # two blanks, a negative control and a reference


@dataclass(frozen=True)
class Bench:
    scratch: Path
    rounds: int
    real_batches: list[Path]
    shrink: int = 1  # above 1, only to try the benchmark itself

    def scaled(self, count: int) -> int:
        return max(count // self.shrink, 1)

    def batch(self, kind: Kind, injections: int, analytes: int, **options: Any) -> Path:
        """Written once, and kept for the parts that follow."""
        samples, analytes = self.scaled(injections - OTHER_INJECTIONS), self.scaled(analytes)
        if "scans" in options:
            options["centroids"] = self.scaled(2500)
        folder = self.scratch / "-".join(map(str, [kind, samples, analytes, *chain(*options.items())]))
        if not (folder / "truth.csv").exists():
            write_batch(folder, kind, samples=samples, analytes=analytes, **options)
        return folder

    @property
    def srm(self) -> Path:
        return self.batch("srm", 96, 200)

    @property
    def sparse_srm(self) -> Path:
        """Five analytes in six have a peak in `srm`. Here it is five in eleven."""
        cases = [*CASES, *["absent"] * 5]
        folder = self.srm.with_name(f"{self.srm.name}-sparse")
        if not (folder / "truth.csv").exists():
            write_batch(folder, samples=self.scaled(96 - OTHER_INJECTIONS), analytes=self.scaled(200), cases=cases)
        return folder

    @property
    def hrms(self) -> Path:
        return self.batch("hrms", 12, 200, scans=3000)

    def evaluate(self, folder: Path, jobs: int = 1, standard: str = WADA) -> float:
        """Seconds for the whole command. Its JSON is left in `output`."""
        command = [sys.executable, str(ROOT / "manage.py"), "evaluate", str(folder), "--standard", standard]
        with self.output.open("wb") as output:
            start = time.perf_counter()
            done = subprocess.run([*command, f"--jobs={jobs}", "--format=json"], stdout=output, stderr=subprocess.PIPE)
            seconds = time.perf_counter() - start
        if done.returncode:
            raise RuntimeError(f"evaluate failed on {folder}:\n{done.stderr.decode()}")
        return seconds

    @property
    def output(self) -> Path:
        return self.scratch / "evaluate.json"


def data_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.suffix.lower() in (".mzml", ".mzxml", ".cdf"))
