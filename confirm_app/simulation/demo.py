"""A simulated anti-doping LC-MS/MS batch. The transitions are commonly used ones; times and abundances are made up."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from confirm_app.engine.method import Analyte, Ion, Polarity
from confirm_app.simulation.chemistry import Compound
from confirm_app.simulation.folder import Truth, Vial, write_folder
from confirm_app.simulation.instruments import record_srm


class _Drug(NamedTuple):
    name: str
    formula: str
    rt_min: float
    polarity: Polarity
    precursor_mz: float
    products: dict[float, int]  # m/z -> relative abundance, the base ion first
    label: str
    labelled_transition: tuple[float, float]


# fmt: off
_DRUGS = (
    _Drug("Salbutamol", "C13H21NO3", 2.35, "positive",
          240.2, {148.1: 100, 166.1: 42, 222.1: 64, 121.1: 17}, "d3", (243.2, 151.1)),
    _Drug("Trimetazidine", "C14H22N2O3", 3.05, "positive",
          267.2, {181.1: 100, 166.1: 58, 136.1: 21}, "d8", (275.2, 181.1)),
    _Drug("Benzoylecgonine", "C16H19NO4", 3.68, "positive",
          290.1, {168.1: 100, 105.0: 36, 82.1: 19}, "d3", (293.2, 171.1)),
    _Drug("Clenbuterol", "C12H18Cl2N2O", 4.12, "positive",
          277.1, {203.0: 100, 132.1: 46, 168.0: 33, 259.1: 62}, "d9", (286.1, 204.0)),
    _Drug("Furosemide", "C12H11ClN2O5S", 5.84, "negative",
          329.0, {285.0: 100, 205.0: 72, 126.0: 22}, "d5", (334.0, 290.0)),
    _Drug("3'-Hydroxystanozolol", "C21H32N2O2", 7.26, "positive",
          345.3, {97.1: 100, 121.1: 31, 107.1: 18}, "d3", (348.3, 97.1)),
    _Drug("Ostarine", "C19H14F3N3O3", 7.92, "negative",
          388.1, {118.0: 100, 269.1: 55, 185.0: 23}, "d4", (392.1, 122.1)),
)
# fmt: on
_VIALS = (
    Vial("01_negative_control.mzML", "Negative control urine", "negative_control"),
    Vial("02_blank.mzML", "Reagent blank 1", "blank"),
    Vial("03_SIM-1001.mzML", "SIM-1001", "sample", {"Clenbuterol": "present"}),
    Vial("04_SIM-1002.mzML", "SIM-1002", "sample", {"Trimetazidine": "wrong_ratio"}),
    Vial("05_SIM-1003.mzML", "SIM-1003", "sample", {"3'-Hydroxystanozolol": "wrong_time"}),
    Vial("06_SIM-1004.mzML", "SIM-1004", "sample", {"Salbutamol": "interference"}),
    Vial("07_SIM-1005.mzML", "SIM-1005", "sample"),
    Vial("08_blank.mzML", "Reagent blank 2", "blank", {"Furosemide": "carry_over"}),
    Vial("09_SIM-1006.mzML", "SIM-1006", "sample", {"Furosemide": "contaminated_blank"}),
    Vial("10_blank.mzML", "Reagent blank 3", "blank"),
    Vial("11_reference.mzML", "Reference mix", "reference"),
    Vial("12_positive_control.mzML", "Positive control urine", "positive_control"),
)
_ISOTOPE_SHIFT_MIN = 0.01  # deuterated compounds leave a reversed phase a little earlier


def write_demo(folder: Path) -> list[Truth]:
    rng = np.random.default_rng(0)
    compounds = [compound for drug in _DRUGS for compound in _with_standard(drug, rng)]
    return write_folder(Path(folder), compounds, _VIALS, partial(record_srm, points=200), rng)


def _with_standard(drug: _Drug, rng: np.random.Generator) -> tuple[Compound, Compound]:
    sigma_min = 0.024 + 0.001 * drug.rt_min
    precursor_mz, product_mz = drug.labelled_transition
    standard_rt_min = round(drug.rt_min - _ISOTOPE_SHIFT_MIN, 2)
    standard = Analyte(
        f"{drug.name}-{drug.label}",
        [Ion(product_mz, precursor_mz, drug.polarity)],
        standard_rt_min,
        is_internal_standard=True,
    )
    target = Analyte(
        drug.name,
        [Ion(mz, drug.precursor_mz, drug.polarity, quantifier=ra == 100) for mz, ra in drug.products.items()],
        drug.rt_min,
        formula=drug.formula,
        internal_standard=standard.name,
        internal_standard_kind="labelled",
    )
    heights = rng.uniform(400, 900) * np.array(list(drug.products.values()), dtype=float)
    return (
        Compound(target, drug.rt_min, sigma_min, heights),
        Compound(standard, standard_rt_min, sigma_min, np.array([8e4])),
    )
