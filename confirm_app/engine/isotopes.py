"""The isotope pattern that a formula gives, and which of an analyte's ions have one."""

import re
from collections import Counter, defaultdict
from functools import lru_cache
from typing import NamedTuple

from confirm_app.engine import masses
from confirm_app.engine.adducts import parse_adduct
from confirm_app.engine.errors import InputError
from confirm_app.engine.formulas import parsed_formula
from confirm_app.engine.method import Analyte, Ion, Ionization

LEAST_PERCENT = 1  # of the strongest; a weaker nominal mass is left out of the pattern
NOTABLE_SHARE = 0.02  # of its nominal mass: a rarer isotopologue does not widen the range that is summed
MAX_ATOMS = 2000  # beyond, the monoisotopic peak is too weak for a pattern to be scaled to it
SAME_ION_DA, SAME_PRECURSOR_DA = 0.1, 0.5
_NEGLIGIBLE = 1e-7  # of the most abundant isotopologue
_MICRO = 1e6

# The abundance of each isotopologue, by the whole units and the millionths of a unit that it adds to the monoisotopic.
_Isotopologues = dict[tuple[int, int], float]


class NominalPeak(NamedTuple):
    """The isotopologues of one nominal mass, summed."""

    step: int  # whole units from the monoisotopic ion
    added: float  # their mean mass, less the monoisotopic one
    lightest: float
    heaviest: float
    percent: float  # of the monoisotopic ion's nominal mass


class PatternedIon(NamedTuple):
    position: int  # among the analyte's ions; for a precursor, that of its first product
    formula: str  # with the atoms of the adduct
    mz: float
    charge: int
    adduct: str


def patterned_ions(analyte: Analyte, ionization: Ionization | None) -> list[PatternedIon]:
    """The accurate-mass ions of a single stage whose atoms are known. Without any, the precursors that are."""
    if not (analyte.formula or any(ion.formula for ion in analyte.ions)):
        return []
    accurate = [(position, ion) for position, ion in enumerate(analyte.ions) if ion.tolerance_ppm]
    found = [_patterned(p, analyte, ion, ionization) for p, ion in accurate if ion.precursor_mz is None]
    if not any(found):
        first = {(ion.precursor_mz, ion.polarity): position for position, ion in reversed(accurate)}
        found = [
            _patterned(position, analyte, Ion(mz, polarity=polarity, kind="molecular"), ionization)
            for (mz, polarity), position in first.items()
            if mz is not None
        ]
    return sorted(filter(None, found))


def _patterned(position: int, analyte: Analyte, ion: Ion, ionization: Ionization | None) -> PatternedIon | None:
    formula = ion.formula or (None if ion.kind == "fragment" else analyte.formula)
    source = Analyte(analyte.name, [], formula=formula)
    try:
        if not formula or ion.kind == "isotope":
            return None
        adduct = masses.adduct_of(source, ion, ionization)
        mz = masses.adduct_mz(masses.monoisotopic_mass(formula), adduct, masses.signed_charge(ion)) if adduct else None
        atoms = ion_formula(formula, adduct) if adduct else None
    except InputError:
        return None
    # An isotope peak is known by the adduct of its monoisotopic ion, but does not lie at that ion's mass.
    if not (adduct and atoms and mz) or abs(mz - ion.mz) > (SAME_ION_DA if ion.tolerance_ppm else SAME_PRECURSOR_DA):
        return None
    return PatternedIon(position, atoms, mz, abs(parse_adduct(adduct).charge or ion.charge or 1), adduct)


@lru_cache(maxsize=4096)
def ion_formula(formula: str, adduct: str) -> str | None:
    """None where the adduct has a label of its own, or takes away atoms that the formula lacks."""
    parsed, atoms = parse_adduct(adduct), Counter[str]()
    for times, part in ((parsed.molecules, formula), *parsed.groups):
        atoms.update({symbol: times * count for symbol, count in _atoms(part).items()})
    if parsed.label or min(atoms.values()) < 0 or not 0 < atoms.total() <= MAX_ATOMS:
        return None
    return "".join(
        (f"[{symbol}]" if symbol[0].isdigit() else symbol) + (str(count) if count > 1 else "")
        for symbol, count in atoms.items()
        if count
    )


@lru_cache(maxsize=4096)
def _atoms(formula: str) -> dict[str, int]:
    return {symbol: item.count for symbol, item in parsed_formula(formula).composition().items() if symbol != "e-"}


@lru_cache(maxsize=4096)
def isotope_pattern(formula: str) -> list[NominalPeak]:
    """By rising mass. The formula is one that `ion_formula` wrote. A labelled atom is taken to be pure."""
    whole: _Isotopologues = {(0, 0): 1.0}
    for symbol, count in re.findall(r"([A-Z][a-z]?)(\d*)", re.sub(r"\[\w+\]\d*", "", formula)):
        whole = _combined(whole, _of_element(symbol, int(count or 1)))
    by_step = defaultdict(list)
    for (step, added), share in whole.items():
        by_step[step].append((added / _MICRO, share))
    sums = {step: sum(share for _, share in parts) for step, parts in by_step.items()}
    peaks = []
    for step in sorted(sums) if 0 in sums else ():
        if step == 0 or 100 * sums[step] >= LEAST_PERCENT * max(sums.values()):
            parts = by_step[step]
            mean = sum(added * share for added, share in parts) / sums[step]
            notable = [mean, *(added for added, share in parts if share >= NOTABLE_SHARE * sums[step])]
            peaks.append(NominalPeak(step, mean, min(notable), max(notable), 100 * sums[step] / sums[0]))
    return peaks


@lru_cache(maxsize=1024)
def _of_element(symbol: str, count: int) -> _Isotopologues:
    if count > 1:
        return _combined(_of_element(symbol, count // 2), _of_element(symbol, count - count // 2))
    from molmass import ELEMENTS

    isotopes = ELEMENTS[symbol].isotopes.values()
    usual = max(isotopes, key=lambda isotope: isotope.abundance)
    return {(i.massnumber - usual.massnumber, round((i.mass - usual.mass) * _MICRO)): i.abundance for i in isotopes}


def _combined(one: _Isotopologues, other: _Isotopologues) -> _Isotopologues:
    least = _NEGLIGIBLE * max(one.values()) * max(other.values())
    both: _Isotopologues = defaultdict(float)
    for (step, added), share in one.items():
        for (other_step, other_added), other_share in other.items():
            if (product := share * other_share) >= least:
                both[step + other_step, added + other_added] += product
    return both
