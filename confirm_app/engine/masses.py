"""Exact masses from formulas and adducts, and what kind of ion an m/z is."""

import re
from functools import lru_cache
from typing import NamedTuple, Protocol

from confirm_app.engine.adducts import ADDUCT as ADDUCT
from confirm_app.engine.adducts import CARRIER_CHARGES as CARRIER_CHARGES
from confirm_app.engine.adducts import SHORTHAND as SHORTHAND
from confirm_app.engine.adducts import label_mass, parse_adduct
from confirm_app.engine.errors import InputError
from confirm_app.engine.formulas import MAX_FORMULA_LENGTH as MAX_FORMULA_LENGTH
from confirm_app.engine.formulas import parsed_formula
from confirm_app.engine.method import Analyte, Ion, Ionization, IonKind, Polarity

ELECTRON = 0.000548579909
CARBON_13 = 1.003354835  # above carbon-12
SPACING_TOLERANCE_DA = 0.002  # a hydrogen atom is 0.0045 heavier than the carbon-13 step
AVERAGE_WEIGHT_FRACTION = 0.4

# Elements with a second abundant isotope, and the whole units at which their cluster has peaks.
ABUNDANT_ISOTOPES = dict.fromkeys(("Cl", "Br", "Cu", "Zn", "Ag", "Sb"), (2, 4, 6)) | dict.fromkeys(
    ("B", "Ge", "Se", "Sn", "Pt", "Hg", "Pb"), (1, 2, 3, 4)
)
HEAVY_STEPS = {"Cl": 1.99704992, "Br": 1.9979521, "S": 1.99579583}

# The intact ions that are recognized without being declared: adduct, mass added to the neutral analyte, kind.
_PROTON = 1.007276452
INTACT_IONS: dict[Polarity, list[tuple[str, float, IonKind]]] = {
    "positive": [
        ("[M+H]+", _PROTON, "molecular"),
        ("[M]+", -ELECTRON, "molecular"),
        ("[M+NH4]+", 18.033825553, "adduct"),
        ("[M+Na]+", 22.989220702, "adduct"),
        ("[M+K]+", 38.963157907, "adduct"),
    ],
    "negative": [
        ("[M-H]-", -_PROTON, "molecular"),
        ("[M]-", ELECTRON, "molecular"),
        ("[M+Cl]-", 34.969401262, "adduct"),
        ("[M+HCOO]-", 44.998202851, "adduct"),
        ("[M+CH3COO]-", 59.013852916, "adduct"),
    ],
}


class Weighed(Protocol):
    @property
    def formula(self) -> str | None: ...
    @property
    def molecular_weight(self) -> float | None: ...


class Recognized(NamedTuple):
    mz: float
    kind: IonKind
    adduct: str


@lru_cache(maxsize=4096)
def _masses(formula: str) -> tuple[float, float]:
    parsed = parsed_formula(formula)
    restored = parsed.charge * ELECTRON  # the charge comes from the adduct, never from the formula
    return parsed.monoisotopic_mass + restored, parsed.mass + restored


def monoisotopic_mass(formula: str) -> float:
    return _masses(formula)[0]


def molecular_weight(analyte: Weighed) -> float | None:
    """The given weight, or the formula's average one."""
    return analyte.molecular_weight or (_masses(analyte.formula)[1] if analyte.formula else None)


@lru_cache(maxsize=4096)
def abundant_isotope_spacings(formula: str) -> tuple[int, ...]:
    elements = re.findall("[A-Z][a-z]?", formula)
    return tuple(sorted({units for element in elements for units in ABUNDANT_ISOTOPES.get(element, ())}))


def is_carbon_13_spacing(difference: float) -> bool:
    return any(abs(difference - CARBON_13 / charge) <= SPACING_TOLERANCE_DA for charge in (1, 2, 3, 4))


@lru_cache(maxsize=8192)
def adduct_mz(mass: float, adduct: str, charge: int | None = None) -> float:
    """The m/z of an adduct such as [M+H]+, [2M+Na]+ or [M-2H]2-. `charge` serves where the adduct states none."""
    parsed = parse_adduct(adduct)
    total = (mass + label_mass(parsed.label)) * parsed.molecules
    for times, group in parsed.groups:
        total += times * monoisotopic_mass(group)
    charge = charge if parsed.charge is None else parsed.charge
    if not charge:
        raise InputError(f"{adduct!r} gives no charge", place="adduct")
    return (total - charge * ELECTRON) / abs(charge)


def computed_ion(
    formula: str, adduct: str, charge: int | None = None, polarity: Polarity | None = None
) -> tuple[float, Polarity]:
    """The m/z, to five decimals, and the polarity. `charge` and `polarity` serve where the adduct states none."""
    if charge and polarity == "negative":
        charge = -abs(charge)
    mz = adduct_mz(monoisotopic_mass(formula), adduct, charge)
    own: Polarity = "positive" if (parse_adduct(adduct).charge or charge or 0) > 0 else "negative"
    if polarity not in (None, own):
        raise InputError(f"{adduct!r} is not an ion of the {polarity} mode", place="adduct")
    return round(mz, 5), own


def _usual_ions(ionization: Ionization | None, polarity: Polarity | None) -> list[tuple[str, float, IonKind]]:
    if ionization == "ei":
        return [INTACT_IONS["positive"][1]]
    return INTACT_IONS[polarity] if polarity else INTACT_IONS["positive"] + INTACT_IONS["negative"]


def intact_ions(mass: float, ionization: Ionization | None, polarity: Polarity | None) -> list[tuple[float, IonKind]]:
    return [(mass + added, kind) for _, added, kind in _usual_ions(ionization, polarity)]


def _readings(weight: float) -> list[float]:
    """A weight may be an average over isotopes, such as 284.74 for an ion at 284. Then the unit below is tried too."""
    return [weight, weight // 1] if weight % 1 > AVERAGE_WEIGHT_FRACTION else [weight]


def intact_ions_by_weight(
    weight: float, ionization: Ionization | None, polarity: Polarity | None
) -> list[tuple[float, IonKind]]:
    return [ion for one in _readings(weight) for ion in intact_ions(one, ionization, polarity)]


def signed_charge(ion: Ion) -> int:
    charge = ion.charge or 1
    return -abs(charge) if ion.polarity == "negative" else charge


def _candidates(formula: str, ion: Ion, ionization: Ionization | None) -> list[Recognized]:
    mass, charge = monoisotopic_mass(formula), signed_charge(ion)
    if ion.adduct:
        parsed = parse_adduct(ion.adduct)
        plain = parsed.molecules == 1 and [group for _, group in parsed.groups] in ([], ["H"])
        return [Recognized(adduct_mz(mass, ion.adduct, charge), "molecular" if plain else "adduct", ion.adduct)]
    if abs(charge) > 1:
        names = (f"[M{charge:+d}H]", "[M]")
        return [Recognized(adduct_mz(mass, name, charge), "molecular", name) for name in names]
    polarity: Polarity | None = "negative" if charge < 0 else ion.polarity
    return [Recognized(mass + added, kind, name) for name, added, kind in _usual_ions(ionization, polarity)]


def _recognize(analyte: Analyte, ion: Ion, ionization: Ionization | None) -> Recognized | None:
    """The intact analyte's ion, or at accurate mass or where declared its isotope peak, that lies at this m/z."""
    if not analyte.formula or (ion.precursor_mz is not None and abs(ion.mz - ion.precursor_mz) >= 0.5):
        return None
    return _recognize_in(analyte.formula, ion, ionization)


@lru_cache(maxsize=8192)
def _recognize_in(formula: str, ion: Ion, ionization: Ionization | None) -> Recognized | None:
    options = _candidates(formula, ion, ionization)
    if ion.kind == "isotope" or (ion.kind is None and ion.tolerance_ppm):
        elements = re.findall("[A-Z][a-z]?", formula)
        # Sulfur only without a halogen, whose far stronger peak lies a few mDa beside it.
        heavy = [HEAVY_STEPS[element] for element in ("Cl", "Br") if element in elements]
        heavy = heavy or [HEAVY_STEPS["S"]] * ("S" in elements)
        steps = [
            CARBON_13,
            *([] if heavy else [2 * CARBON_13]),
            *(step * count for step in heavy for count in (1, 2, 3)),
        ]
        charge = abs(signed_charge(ion))
        isotopes = [
            Recognized(found.mz + step / charge, "isotope", found.adduct) for found in options for step in steps
        ]
        options = isotopes if ion.kind == "isotope" else options + isotopes
    tolerance_da = 0.5
    if ion.tolerance_ppm and ion.kind not in ("molecular", "adduct"):
        tolerance_da = max(0.005, ion.mz * max(ion.tolerance_ppm, 10) * 1e-6)  # a method may round to two decimals
    near = [found for found in options if abs(found.mz - ion.mz) <= tolerance_da]
    # [M+H]+ goes before the carbon-13 peak of a radical cation that soft ionization hardly makes.
    return min(near, key=lambda found: (found.kind == "isotope", abs(found.mz - ion.mz)), default=None)


def theoretical_mz(analyte: Analyte, ion: Ion, ionization: Ionization | None) -> float | None:
    """From the ion's own formula, or from the analyte's if the ion is the intact analyte. None where unknown."""
    if ion.formula and ion.kind != "isotope":
        return min((found.mz for found in _candidates(ion.formula, ion, ionization)), key=lambda mz: abs(mz - ion.mz))
    source = Analyte(analyte.name, [], formula=ion.formula) if ion.formula else analyte
    found = None if ion.kind == "fragment" else _recognize(source, ion, ionization)
    return found.mz if found else None


def adduct_of(analyte: Analyte, ion: Ion, ionization: Ionization | None) -> str | None:
    if ion.adduct:
        return ion.adduct
    found = _recognize(analyte, ion, ionization)
    return found.adduct if found else None


def ion_kinds(analyte: Analyte, ionization: Ionization | None) -> list[IonKind | None]:
    """Declared or recognized, in the order of the analyte's ions. None counts as a fragment."""
    return [ion.kind or _recognized_kind(analyte, ion, ionization) for ion in analyte.ions]


def _recognized_kind(analyte: Analyte, ion: Ion, ionization: Ionization | None) -> IonKind | None:
    if ion.tolerance_ppm and any(
        other.precursor_mz == ion.precursor_mz and other.polarity == ion.polarity
        for other in analyte.ions
        if is_carbon_13_spacing(ion.mz - other.mz)
    ):
        return "isotope"
    found = _recognize(analyte, ion, ionization)
    if found:
        return found.kind
    if not analyte.formula and analyte.molecular_weight and ion.precursor_mz is None:
        # Only the lighter reading of a weight: the other may point at the carbon-13 peak.
        near = intact_ions(min(_readings(analyte.molecular_weight)), ionization, ion.polarity)
        return next((kind for mz, kind in near if abs(mz - ion.mz) <= 0.5), None)
    return None
