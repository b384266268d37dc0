"""A simulated quantitative urine batch: calibrators, a wash, QCs and samples. Its last drug's run must be rejected."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from confirm_app.engine.method import Analyte, Ion, Role
from confirm_app.engine.quantities import Finding
from confirm_app.readers.methods import write_method_csv
from confirm_app.simulation.chemistry import Compound, Elution, elute
from confirm_app.simulation.folder import write_csv
from confirm_app.simulation.instruments import record_srm

UNIT = "ng/mL"
# Amounts are given as multiples of a drug's cut-off.
CALIBRATORS = {"Cal 1": 0.5, "Cal 2": 1, "Cal 3": 2, "Cal 4": 5, "Cal 5": 10, "Cal 6": 20}
QCS = {"QC low": 1.5, "QC high": 15}
CASES: dict[str, tuple[float, Finding]] = {
    "over_cutoff": (4.2, "positive"),
    "absent": (0, "negative"),
    "under_cutoff": (0.7, "negative"),
    "wrong_ratio": (3, "unconfirmed"),
    "over_range": (26, "positive"),
    "standard_lost": (0, "invalid"),
}
_DRUGS = {"Morphine": 300, "Amphetamine": 250, "Benzoylecgonine": 100, "Oxazepam": 50}  # the signals are made up
_HEIGHT_AT_CUTOFF, _RATIOS = 6e4, np.array([1, 0.62, 0.34])
_CYCLE = timedelta(minutes=12)  # from one injection to the next


class AssayTruth(NamedTuple):
    file: str
    analyte: str
    case: str
    concentration: float
    finding: Finding


class AssayVial(NamedTuple):
    name: str
    role: Role
    level: str = ""
    cases: Mapping[str, str] = {}
    sample_id: str = ""
    replaces: str = ""  # the file of an earlier injection
    replaces_reason: str = ""

    @property
    def file(self) -> str:
        return f"{self.name.replace(' ', '_')}.mzML"


def write_assay(
    folder: Path, *, samples: int = 6, analytes: int = 4, seed: int = 0, cases: Sequence[str] = tuple(CASES)
) -> list[AssayTruth]:
    """The cases take turns. Each drug has a labelled internal standard, which `analytes` does not count."""
    names = [_with_standard(index)[0].analyte.name for index in range(analytes)]
    vials = [
        AssayVial(f"Sample {i + 1:03}", "sample", cases={n: cases[(i + at) % len(cases)] for at, n in enumerate(names)})
        for i in range(samples)
    ]
    return write_run(folder, vials, analytes=analytes, seed=seed, rejected=names[-1])


def write_run(
    folder: Path,
    samples: Sequence[AssayVial],
    *,
    analytes: int,
    seed: int,
    rejected: str = "",
    started_at: datetime | None = None,
) -> list[AssayTruth]:
    """These samples, after the calibrators and between two QCs. The high QC of the drug `rejected` fails."""
    vials = [
        *(AssayVial(level, "reference", level) for level in CALIBRATORS),
        AssayVial("Wash", "wash"),
        AssayVial("Negative control", "negative_control"),
        AssayVial("QC low", "positive_control", "QC low"),
        *samples,
        AssayVial("QC high", "positive_control", "QC high"),
    ]
    return write_vials(folder, vials, analytes=analytes, seed=seed, rejected=rejected, started_at=started_at)


def write_vials(
    folder: Path,
    vials: Sequence[AssayVial],
    *,
    analytes: int,
    seed: int,
    rejected: str = "",
    started_at: datetime | None = None,
    qualifier_factors: Mapping[str, float] | None = None,
) -> list[AssayTruth]:
    """`qualifier_factors` multiply a drug's second ion in every vial."""
    folder.mkdir(parents=True, exist_ok=True)
    rng, pairs = np.random.default_rng(seed), [_with_standard(index) for index in range(analytes)]
    drugs = [drug.analyte for drug, _ in pairs]
    for drug, _ in pairs:
        drug.heights[1] *= (qualifier_factors or {}).get(drug.analyte.name, 1)
    for place, vial in enumerate(vials):
        recovery = rng.uniform(0.85, 1.15)
        injection = [
            each for pair in pairs for each in _eluted(vial, *pair, pair[0].analyte.name == rejected, recovery, rng)
        ]
        record_srm(
            folder / vial.file, injection, rng, points=200, started_at=started_at and started_at + place * _CYCLE
        )
    (folder / "method.csv").write_bytes(write_method_csv([each.analyte for pair in pairs for each in pair]).encode())
    levels = ((level, d.name, times * (d.cutoff or 0)) for level, times in (CALIBRATORS | QCS).items() for d in drugs)
    write_csv(folder / "levels.csv", ("level", "analyte", "concentration"), levels)
    optional = [name for name in ("sample_id", "replaces", "replaces_reason") if any(getattr(v, name) for v in vials)]
    columns = ["file", "name", "role", "level", *optional]
    sequence = ((order, *(getattr(vial, column) for column in columns)) for order, vial in enumerate(vials, 1))
    write_csv(folder / "sequence.csv", ("order", *columns), sequence)
    truths = [_truth(vial, drug, drug.name == rejected) for vial in vials if vial.cases for drug in drugs]
    write_csv(folder / "truth.csv", AssayTruth._fields, truths)
    return truths


def _truth(vial: AssayVial, drug: Analyte, is_rejected: bool) -> AssayTruth:
    times, finding = CASES[case := vial.cases[drug.name]]
    return AssayTruth(vial.file, drug.name, case, times * (drug.cutoff or 0), "invalid" if is_rejected else finding)


def _eluted(
    vial: AssayVial, drug: Compound, standard: Compound, is_rejected: bool, recovery: float, rng: np.random.Generator
) -> Iterator[tuple[Compound, list[Elution]]]:
    case = vial.cases.get(drug.analyte.name, "")
    times = CASES[case][0] if case else (CALIBRATORS | QCS).get(vial.level, 0)
    times *= 0.6 if is_rejected and vial.level == "QC high" else 1
    standard_share = 0 if vial.role == "wash" else 0.02 if case == "standard_lost" else 1
    drift_min = rng.uniform(-0.003, 0.003)
    for compound, share, own_case in ((drug, times, case), (standard, standard_share, "")):
        [peak] = elute(compound, "wrong_ratio" if own_case == "wrong_ratio" else "present", drift_min, rng)
        height = compound.heights[0] * share * recovery * rng.normal(1, 0.01)
        yield compound, [peak._replace(heights=peak.heights / peak.heights[0] * height)] if share else []


def _with_standard(index: int) -> tuple[Compound, Compound]:
    name, cutoff = list(_DRUGS.items())[index] if index < len(_DRUGS) else (f"Simulated {index + 1:03}", 25)
    rt_min, precursor_mz, products = round(2 + index * 0.9 % 6, 2), 200.1 + 6 * index, (165.1, 121.1, 91.1)
    label = [Ion(mz + 3, precursor_mz + 3, "positive") for mz in products[:2]]
    standard = Analyte(f"{name}-d3", label, rt_min, is_internal_standard=True)
    drug = Analyte(
        name,
        [Ion(mz, precursor_mz, "positive") for mz in products],
        rt_min,
        internal_standard=standard.name,
        internal_standard_kind="labelled",
        unit=UNIT,
        cutoff=float(cutoff),
    )
    heights = _HEIGHT_AT_CUTOFF * _RATIOS
    return Compound(drug, rt_min, 0.028, heights), Compound(standard, rt_min, 0.028, 3 * heights[:2])
