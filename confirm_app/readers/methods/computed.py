"""Ions that a list gives by formula and adduct alone."""

import re
from collections import defaultdict
from dataclasses import replace

from confirm_app.engine.errors import InputError
from confirm_app.engine.masses import computed_ion
from confirm_app.engine.suspects import USUAL_TOLERANCE_PPM
from confirm_app.readers.methods.cells import Line, folded
from confirm_app.readers.tables.table import Table


def several_adducts(text: str) -> list[str]:
    """Such as "[M+H]+; [M+Na]+"."""
    return [part.strip() for part in re.split(r"[;,|/]|(?<=[]+-])\s+(?=\[)", text) if part.strip()]


def with_computed_masses(lines: list[Line], table: Table) -> list[Line]:
    """A line for each adduct of a row that has no m/z."""
    if all("mz" in line.values or "adduct" not in line.values for line in lines):
        return lines
    shared: dict[str, dict[str, object]] = defaultdict(dict)
    for line in reversed(lines):
        shared[folded(line.name)] |= {
            name: line.values[name] for name in ("formula", "stored_rti") if name in line.values
        }
    # A suspect is measured by the same instrument as the markers.
    of_markers = [
        line.values.get("tolerance_ppm")
        for line in lines
        if "marker_index" in line.values and table.cell(line.row, "mz")
    ]
    usual_ppm = max(filter(None, of_markers), default=None) if of_markers else USUAL_TOLERANCE_PPM
    completed = []
    for line in lines:
        values, own = line.values, shared[folded(line.name)]
        if table.cell(line.row, "mz") or "mz" in values or "adduct" not in values:
            completed.append(line)
            continue
        formula = values.get("ion_formula") or (None if "precursor_mz" in values else own.get("formula"))
        if not formula or values.get("kind") == "isotope":
            if formula or not (table.cell(line.row, "formula") and "formula" not in values):  # else faulted already
                table.preview.fault(
                    table.place(line.row, "mz"), "a value is needed here, or a formula and an adduct that give it"
                )
            continue
        if "tolerance_ppm" not in values and usual_ppm and ("stored_rti" in own or "marker_index" in values):
            values["tolerance_ppm"] = usual_ppm
            table.preview.note(
                f"Suspects and markers with a computed m/z and no tolerance_ppm were given {usual_ppm:g} ppm."
            )
        adducts = several_adducts(values["adduct"])
        # A polarity that was only read off the cell's last adduct does not bind the others.
        stated = values.get("polarity") if len(adducts) == 1 or table.cell(line.row, "polarity") else None
        for number, adduct in enumerate(adducts):
            try:
                mz, polarity = computed_ion(str(formula), adduct, values.get("charge"), stated)
            except InputError as error:
                table.preview.fault(table.place(line.row, "adduct"), error.faults[0].cause)
                continue
            computed = values | {"mz": mz, "adduct": adduct, "polarity": polarity}
            if number:
                computed.pop("quantifier", None)
            completed.append(replace(line, values=computed))
        table.preview.note("Where m/z is empty, it was computed from the formula and the adduct.")
    return completed
