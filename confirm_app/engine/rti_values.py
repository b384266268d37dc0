"""RTi values that are kept for later screens, and their pooling."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from confirm_app.engine.isotopes import patterned_ions
from confirm_app.engine.library.hits import compound_key
from confirm_app.engine.masses import computed_ion, monoisotopic_mass
from confirm_app.engine.method import Analyte, Ion, Ionization


class KnownRti(NamedTuple):
    name: str
    formula: str
    ions: list[Ion]
    rti: float
    injections: int = 1  # that the value is the mean of
    sd: float | None = None

    @property
    def adducts(self) -> list[str]:
        return [ion.adduct for ion in self.ions if ion.adduct and ion.precursor_mz is None]

    @property
    def spread_percent(self) -> float | None:
        return None if self.sd is None else 100 * self.sd / self.rti


def pooled(values: Sequence[KnownRti]) -> KnownRti:
    """The mean and standard deviation of all their injections. The latest that has ions names the compound."""
    count = sum(value.injections for value in values)
    mean = sum(value.injections * value.rti for value in values) / count
    sd = values[0].sd
    if len(values) > 1:
        squares = sum((v.injections - 1) * (v.sd or 0) ** 2 + v.injections * (v.rti - mean) ** 2 for v in values)
        is_known = all(value.injections == 1 or value.sd is not None for value in values)
        sd = math.sqrt(squares / (count - 1)) if is_known else None
    latest = next((value for value in reversed(values) if value.ions), values[-1])
    return latest._replace(rti=mean, injections=count, sd=sd)


def screening_ions(analyte: Analyte, ionization: Ionization | None) -> list[Ion]:
    """The intact ions that a full scan would show, if the formula gives them. Otherwise the analyte's own."""
    ions = {}
    for found in patterned_ions(analyte, ionization):
        own = analyte.ions[found.position]
        if analyte.formula and own.formula in (None, analyte.formula):
            mz, polarity = computed_ion(analyte.formula, found.adduct, own.charge, own.polarity)
            ions[mz] = Ion(mz, polarity=polarity, tolerance_ppm=own.tolerance_ppm, adduct=found.adduct)
    return list(ions.values()) or analyte.ions


def same_compound(formula: str, other: str) -> bool:
    """As far as two formulas tell, however they are written. An empty one fits any."""
    return (
        formula == other or not (formula and other) or abs(monoisotopic_mass(formula) - monoisotopic_mass(other)) < 1e-6
    )


def scale_of(analytes: Iterable[Analyte]) -> list[tuple[float, str]]:
    """What makes two lists of markers one scale: their indices and names."""
    return sorted((float(a.marker_index), compound_key(a.name)) for a in analytes if a.marker_index is not None)
