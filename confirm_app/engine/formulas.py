"""Chemical formulas as chemists write them: their labels, their atoms, and what makes one unbelievable."""

import re
from collections import Counter
from functools import lru_cache
from typing import TYPE_CHECKING

from confirm_app.engine.errors import InputError

if TYPE_CHECKING:
    from molmass import Formula

MAX_FORMULA_LENGTH = 200
NOT_A_FORMULA = "is not a chemical formula such as C17H19NO3, C17H16D3NO3 or [13C]6H12O6 (letter case matters)"
_HOW_TO_LABEL = "write an isotope label in brackets, as in C15[13C]2H21NO4"
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
PRIMED_ISOTOPES = {"H'": "2H", "C'": "13C", "N'": "15N", "O'": "18O", 'O"': "17O", "S'": "34S"}  # Skyline's
PRIMED_ISOTOPES |= {"Cl'": "37Cl", "Br'": "81Br"}
_MARKED_ISOTOPE = re.compile(r"(?:([⁰¹²³⁴⁵⁶⁷⁸⁹]+)|\^(\d+)|\[(\d+)\]|\((\d+)\))([A-Z][a-z]?)")
_SPACED_NUMBER = re.compile(r"([A-Z][a-z]?|\S)\s+(\d+)([A-Z][a-z]?)")
_SALT = re.compile(r"H.*\s(\d*(?:H2O|HCl|HBr|H2SO4))$")
_MANY_ATOMS = 100
_LAST_STABLE_ELEMENT = 83


def is_isotope(symbol: str, mass_number: int) -> bool:
    from molmass import ELEMENTS

    return symbol in ELEMENTS and mass_number in ELEMENTS[symbol].isotopes


@lru_cache(maxsize=4096)
def standard_form(written: str) -> str:
    """Without spaces, and with every label in brackets: C15 13C2H21NO4 becomes C15[13C]2H21NO4."""
    formula = written.translate(_SUBSCRIPTS)
    for primed, isotope in PRIMED_ISOTOPES.items():
        formula = formula.replace(primed, f"[{isotope}]")
    formula = _MARKED_ISOTOPE.sub(
        lambda found: f"[{''.join(filter(None, found.groups())).translate(_SUPERSCRIPTS)}]", formula
    )
    while found := next(filter(_is_label, _spaced_numbers(formula)), None):
        formula = f"{formula[: found.end(1)]}[{found[2]}{found[3]}]{formula[found.end() :]}"
    return "".join(formula.split())


def _spaced_numbers(formula: str) -> list[re.Match[str]]:
    starts = range(min(len(formula), MAX_FORMULA_LENGTH))
    return [found for start in starts if (found := _SPACED_NUMBER.match(formula, start))] if " " in formula else []


def _is_label(spaced: re.Match[str]) -> bool:
    """After a bare symbol, the number may as well be that element's count."""
    return is_isotope(spaced[3], int(spaced[2])) and (not spaced[1].isalpha() or spaced[1] == spaced[3])


@lru_cache(maxsize=4096)
def parsed_formula(formula: str) -> "Formula":
    from molmass import Formula

    try:
        if len(formula) > MAX_FORMULA_LENGTH:
            raise ValueError
        # Shorthands are off: a name such as "THC" must not pass as a peptide, nor a salt as the molecule that elutes.
        parsed = Formula(
            standard_form(formula),
            parse_groups=False,
            parse_oligos=False,
            parse_fractions=False,
            parse_arithmetic=False,
        )
        if parsed.mass <= 0:
            raise ValueError
        return parsed
    except (ValueError, KeyError, IndexError) as error:
        raise InputError(f"{formula[:MAX_FORMULA_LENGTH]!r} is not a chemical formula", place="formula") from error


@lru_cache(maxsize=4096)
def formula_cause(formula: str) -> str | None:
    """Why a formula is not accepted into a method. It follows the formula in a sentence."""
    try:
        parsed = parsed_formula(formula)
    except InputError:
        return NOT_A_FORMULA
    if parsed.mass >= 1e6:
        return NOT_A_FORMULA
    if salt := _SALT.search(formula):
        return f"is a salt or a hydrate; give the formula without {salt[1]}"
    return _spacing_cause(formula) or _atoms_cause(parsed)


def _spacing_cause(formula: str) -> str | None:
    unsettled = [found for found in _spaced_numbers(formula) if not _is_label(found)]
    joins_two_numbers = any(found[1].isdigit() for found in unsettled)
    all_may_be_labels = all(is_isotope(found[3], int(found[2])) for found in unsettled)
    if unsettled and (joins_two_numbers or all_may_be_labels):
        return f"can be read in more than one way; remove the spaces, and {_HOW_TO_LABEL}"
    return None


def _atoms_cause(parsed: "Formula") -> str | None:
    from molmass import ELEMENTS

    atoms: Counter[str] = Counter()
    for symbol, item in parsed.composition().items():
        if symbol != "e-":
            atoms[symbol.lstrip("0123456789")] += item.count
    for symbol, count in atoms.items():
        element = ELEMENTS[symbol]
        if element.number > _LAST_STABLE_ELEMENT and symbol not in ("Th", "U"):
            return f"would hold the element {element.name.lower()}; write the atoms that {symbol} stands for"
        # A label's mass number that has run into the count before it, as in C1513C2.
        others = atoms.total() - count
        if count >= _MANY_ATOMS and count > (3 * others if symbol == "H" else 2 * others):
            return f"would hold {count} atoms of {symbol} and weigh {parsed.mass:,.0f}; {_HOW_TO_LABEL}"
    return None
