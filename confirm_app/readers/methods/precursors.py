"""Whether a list's precursors agree with its formulas."""

from confirm_app.engine import masses
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Analyte
from confirm_app.engine.validation import fits_mass, is_formula
from confirm_app.readers.methods.cells import Line
from confirm_app.readers.tables.table import Table

_PROTONATED = [f"[M{count:+d}H]" for count in (-4, -3, -2, 2, 3, 4, 5, 6)]


def check_precursors(lines: list[Line], table: Table) -> None:
    """A method keeps no precursor's adduct, so only the list can show this. A standard may bear the light formula."""
    for line in lines:
        formula, adduct, mz = (line.values.get(field) for field in ("formula", "precursor_adduct", "precursor_mz"))
        if not (formula and adduct and mz) or line.values.get("is_internal_standard"):
            continue
        try:
            exact_mz = masses.adduct_mz(masses.monoisotopic_mass(formula), adduct, line.values.get("precursor_charge"))
        except InputError:
            continue  # it gave at most the polarity
        steps = (0, 1, *masses.abundant_isotope_spacings(formula))
        if not any(fits_mass(mz - step, exact_mz) for step in steps):
            cause = f"{formula} as {adduct} has m/z {exact_mz:.4f}, not {mz:.10g}"
            table.preview.fault(
                table.place(line.row, "precursor_mz"), f"{cause}; correct the formula, the adduct or the m/z"
            )


def misses_its_formula(analyte: Analyte) -> bool:
    """Single-stage ions at unit resolution are not asked to fit: under EI the molecular ion is often not among them."""
    listed = {ion.precursor_mz or ion.mz for ion in analyte.ions if ion.precursor_mz or ion.tolerance_ppm}
    if not (listed and analyte.formula and is_formula(analyte.formula)):
        return False
    mass = masses.monoisotopic_mass(analyte.formula)
    intact = [mz for mz, _ in masses.intact_ions(mass, None, None)]
    intact += [masses.adduct_mz(mass, adduct) for adduct in _PROTONATED]
    stated = any(ion.adduct and ion.precursor_mz is None for ion in analyte.ions)
    return not stated and not any(fits_mass(mz, exact_mz) for mz in listed for exact_mz in intact)
