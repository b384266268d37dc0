"""Adducts as programs write them: [M+H]+, M-H, [2M+Na]1+, [M+AcOH-H]-, and Skyline's [M3H2+H] with a label."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from confirm_app.engine.errors import InputError
from confirm_app.engine.formulas import PRIMED_ISOTOPES, is_isotope

_ACETATE, _ACETIC_ACID = "CH3COO", "C2H4O2"
SHORTHAND = {
    **dict.fromkeys(("HAC", "HOAC", "ACOH", "ACH", "AA"), _ACETIC_ACID),
    **dict.fromkeys(("AC", "OAC", "ACO", "ACETATE"), _ACETATE),
    **dict.fromkeys(("FA", "HFA"), "CH2O2"),
    **dict.fromkeys(("ACN", "MECN", "ACCN"), "C2H3N"),
    **dict.fromkeys(("IPA", "ISOPROP", "IPROH", "PROH"), "C3H8O"),
    **{"FORMATE": "HCOO", "MEOH": "CH4O", "ETOH": "C2H6O", "TFA": "C2HF3O2", "DMSO": "C2H6OS", "TEA": "C6H15N"},
}
_SALT = re.compile(r"(Li|Na|K|NH4)(OAc|AcO|Ac|FA|TFA)|(AcO)(Li|Na|K|NH4)")
_SALT_ANIONS = {"FA": "HCOO", "TFA": "CF3COO"}
CARRIER_CHARGES = dict.fromkeys(("H", "Li", "Na", "K", "NH4"), 1) | dict.fromkeys(("Cl", "Br", "HCOO", "CH3COO"), -1)
# These give a charge where they are added. Where they are lost, they may be neutral.
_ADDED_CHARGES = dict.fromkeys(("D", "Rb", "Cs", "Ag"), 1) | dict.fromkeys(
    ("F", "I", "NO3", "HCO2", "CHO2", "COOH", "CH3CO2", "C2H3O2", "CF3COO", "CF3CO2"), -1
)
ADDUCT = re.compile(r"\[?(\d{0,2})M((?:[+-]\d{0,3}[A-Za-z][A-Za-z0-9]*)*)\]?(\d{0,3}[+-]|\++|-+|[+-]\d{1,3})?\]?[.•*]?")
# Whatever stands between the M and what is added or lost.
_LABEL = re.compile(r"\[?\d{0,2}M((?:\([^()]*\)|\[[^\[\]]*\]|[^-+\[\]()])*)")
_LABEL_MASS = re.compile(r"(\d+\.\d+)|\((-?\d+\.\d+)\)")
_LABEL_ATOMS = re.compile(r"(\d{0,3})([A-Z][a-z]?)(['\"]?)")
_NATURAL_LABEL = re.compile(r"\d?(?:Cl37|Br81|Cl'|Br')")
_RADIOACTIVE = {("H", 3): 3.01604928, ("C", 14): 14.00324199, ("P", 32): 31.97390764, ("S", 35): 34.96903231}
_HYDROGENS = {"D": 2, "T": 3}


class Adduct(NamedTuple):
    molecules: int
    label: str  # as written: "3H2" in [M3H2+H]
    groups: tuple[tuple[int, str], ...]  # how many of which formula; negative where it is lost
    charge: int | None  # as stated, or else as its groups imply


@lru_cache(maxsize=4096)
def parse_adduct(adduct: str) -> Adduct:
    text, label = _plain(adduct), label_of(adduct)
    match = ADDUCT.fullmatch(text.replace(f"M{label}", "M", 1))
    if match is None:
        raise InputError(f"{adduct!r} is not an adduct such as [M+H]+", place="adduct")
    written = [(int(sign + (count or "1")), group) for sign, count, group in re.findall(r"([+-])(\d*)(\w+)", match[2])]
    # A bare Ac is the acid in [M+Ac-H]-, and its anion in [M+Ac]-.
    acid = any(times < 0 and group == "H" for times, group in written)
    groups = tuple((times, _ACETIC_ACID if acid and group == "Ac" else _formula(group)) for times, group in written)
    if stated := match[3]:
        charge = int(stated.strip("+-") or len(stated)) * (1 if "+" in stated else -1)
    else:
        charge = sum(times * _charge(group, added=times > 0) for times, group in groups)
    return Adduct(int(match[1] or 1), label, groups, charge if charge or stated else None)


def charge_sign(adduct: str) -> int:
    """1, -1, or 0 where the adduct does not tell."""
    try:
        charge = parse_adduct(adduct).charge or 0
    except InputError:
        charge = {"+": 1, "-": -1}.get(_plain(adduct)[-1:], 0)
    return (charge > 0) - (charge < 0)


def label_of(adduct: str) -> str:
    found = _LABEL.match(_plain(adduct))
    return found[1].rstrip(".•*") if found and (adduct.lstrip().startswith("[") or found.end() < len(adduct)) else ""


def synthetic_label(adduct: str) -> str:
    """The label without chlorine-37 and bromine-81, whose peaks the analyte itself shows."""
    return _NATURAL_LABEL.sub("", label_of(adduct))


def label_mass(label: str) -> float:
    """What a label such as 3H2, 6C132N15 or 3.0188 adds to the molecule."""
    from molmass import ELEMENTS

    if given := _LABEL_MASS.fullmatch(label):
        return float(given[1] or given[2])
    added, position = 0.0, 0
    while position < len(label):
        found = _LABEL_ATOMS.match(label, position)
        symbol = "H" if found and found[2] in _HYDROGENS else found and found[2]
        if not found or not symbol or symbol not in ELEMENTS:
            raise _unknown_label(label)
        element, position = ELEMENTS[symbol], found.end()
        if found[2] in _HYDROGENS:
            digits = str(_HYDROGENS[found[2]])
        elif found[3]:
            digits = PRIMED_ISOTOPES.get(found[2] + found[3], "").removesuffix(symbol)
        else:  # the next atom's count follows at once, so the element tells how long its mass number is
            digits = label[position : position + len(str(element.nominalmass))]
            position += len(digits)
        number = int(digits) if digits.isdecimal() else 0
        mass = element.isotopes[number].mass if is_isotope(symbol, number) else _RADIOACTIVE.get((symbol, number))
        if mass is None:
            raise _unknown_label(label)
        added += int(found[1] or 1) * (mass - element.isotopes[element.nominalmass].mass)
    return added


def _unknown_label(label: str) -> InputError:
    return InputError(f"{label!r} is not an isotope label such as 3H2 in [M3H2+H]+", place="adduct")


def _plain(adduct: str) -> str:
    return re.sub("[−–‒‐]", "-", "".join(unicodedata.normalize("NFKC", adduct).split())).replace("·", "•")


def _formula(group: str) -> str:
    if salt := _SALT.fullmatch(group):
        return (salt[1] or salt[4]) + _SALT_ANIONS.get(salt[2], _ACETATE)
    return SHORTHAND.get(group.upper(), group)


def _charge(group: str, *, added: bool) -> int:
    return CARRIER_CHARGES.get(group) or (_ADDED_CHARGES.get(group, 0) if added else 0)
