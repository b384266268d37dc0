"""Writes a planned batch as a folder that `evaluate` reads: data files, method.csv, sequence.csv and truth.csv."""

import csv
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from confirm_app.engine.method import Role
from confirm_app.readers.methods import write_method_csv
from confirm_app.simulation.chemistry import DISTURBED_ION, VERDICTS, Compound, elute
from confirm_app.simulation.instruments import Injection

Recorder = Callable[[Path, Injection, np.random.Generator], None]
_DRIFT_MIN = 0.003


class Truth(NamedTuple):
    """One for each result that gets a verdict: samples, blanks and controls."""

    file: str
    analyte: str
    case: str
    verdict: str  # under WADA TD2023IDCR
    role: Role = "sample"
    disturbed_mz: float | None = None  # the ion with the wrong ratio or the interference

    @property
    def identified(self) -> bool:
        return self.verdict == "identified"


class Vial(NamedTuple):
    file: str
    name: str
    role: Role
    cases: Mapping[str, str] = {}  # by analyte, where it is not what the role implies

    def case(self, compound: Compound) -> str:
        spiked = compound.analyte.is_internal_standard or self.role in ("reference", "positive_control")
        return self.cases.get(compound.analyte.name, "present" if spiked else "absent")


def write_folder(
    folder: Path, compounds: Sequence[Compound], vials: Sequence[Vial], record: Recorder, rng: np.random.Generator
) -> list[Truth]:
    folder.mkdir(parents=True, exist_ok=True)
    for vial in vials:
        drift_min = rng.uniform(-_DRIFT_MIN, _DRIFT_MIN)
        injection = [(compound, elute(compound, vial.case(compound), drift_min, rng)) for compound in compounds]
        record(folder / vial.file, injection, rng)
    targets = [compound for compound in compounds if compound.analyte.is_target]
    truths = [_truth(vial, compound) for vial in vials if vial.role != "reference" for compound in targets]
    (folder / "method.csv").write_bytes(write_method_csv([compound.analyte for compound in compounds]).encode())
    sequence = ((order, vial.file, vial.name, vial.role) for order, vial in enumerate(vials, 1))
    write_csv(folder / "sequence.csv", ("order", "file", "name", "role"), sequence)
    rows = ((*truth, "yes" if truth.identified else "no") for truth in truths)
    write_csv(folder / "truth.csv", (*Truth._fields, "identified"), rows)
    return truths


def _truth(vial: Vial, compound: Compound) -> Truth:
    case = vial.case(compound)
    mz = compound.analyte.ions[DISTURBED_ION].mz if case in ("wrong_ratio", "interference") else None
    return Truth(vial.file, compound.analyte.name, case, VERDICTS[case], vial.role, mz)


def write_csv(path: Path, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([headers, *rows])
