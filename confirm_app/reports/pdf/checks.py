"""One result's retention times, abundances and checks."""

from collections.abc import Iterator, Sequence

from confirm_app.engine import judging
from confirm_app.engine.checks.ions import label
from confirm_app.engine.checks.library import library_reference
from confirm_app.engine.checks.signal import OWN_RULE
from confirm_app.engine.table import Check, Judgement, PeakTable, TableIon
from confirm_app.reports.pdf.blocks import STATUSES, Block, Cell, amount, counted

_ABUNDANCES = {"area": "area", "height": "height", "spectrum": "intensity"}
_MARKS = {"pass": "✓", "fail": "×", "missing": "?", "warning": "!", "not_evaluated": "–"}
_NONE = "–"
_IONS_A_PAGE = 50
_UNITS = {
    "same_run": " h",
    "bounds": " min",
    "retention_time": " min",
    "void_time": " min",
    "coelution": " min",
    "ion_ratio": " %",
    "blank": " %",
}


def measurements(table: PeakTable, judgement: Judgement, called: str = "Sample") -> Iterator[Block]:
    """What is met for an ion stands in the table of ions alone. Every other check has a line of its own."""
    if judgement.library_as_reference:
        table = library_reference(table) or table
    ratios, signals = (_by_ion(judgement.checks, kind) for kind in ("ion_ratio", "signal_to_noise"))
    yield ion_table(table, ratios, signals, called)
    tabled = {id(c) for c in (*ratios.values(), *signals.values()) if c.status == "pass" and c.value is not None}
    cells: list[Cell] = []
    for name, checks in (("Ion ratio is within its window", ratios), ("S/N meets the minimum", signals)):
        if met := [check for check in checks.values() if id(check) in tabled]:
            clauses = ", ".join(dict.fromkeys(_clause(check) for check in met))
            limit = f"minimum {met[0].low:g}" if checks is signals else "see above"
            cells += [
                STATUSES["pass"],
                f"{name} for {'all ' * (len(met) == len(checks) > 2)}{counted(len(met), 'ion')}",
                limit,
                clauses,
            ]
    for check in judgement.checks:
        if id(check) not in tabled:
            ion = "" if check.mz is None else f" ({label(round(check.mz, 4), check.precursor_mz)})"
            cells += [STATUSES[check.status], check.message + ion, _figures(check), _clause(check)]
    yield {"kind": "checks", "cells": cells}


def ion_table(table: PeakTable, ratios: dict[int, Check], signals: dict[int, Check], called: str = "Sample") -> Block:
    sample = table.sample.ions
    reference: Sequence[TableIon | None] = table.reference.ions if table.reference else [None] * len(sample)
    abundance, positions = _ABUNDANCES[table.technique.abundance], range(len(sample))
    shown = {position: judging.shown(check) for position, check in ratios.items()}
    columns = {
        "Ion\nm/z": [label(ion.mz, ion.precursor_mz).removeprefix("m/z ") for ion in sample],
        "Reference\nRT, min": [_time(ion) for ion in reference],
        f"Reference\n{abundance}": [_abundance(ion) for ion in reference],
        f"{called}\nRT, min": [_time(ion) for ion in sample],
        f"{called}\n{abundance}": [_abundance(ion) for ion in sample],
        f"{called}\nm/z": [
            f"{ion.measured_mz:.4f}" if ion.measured_mz and table.technique.accurate_mass else _NONE for ion in sample
        ],
        f"{called}\nS/N": [_signal(ion, signals.get(position)) for position, ion in enumerate(sample)],
        "Reference\nratio, %": [_reference_ratio(ratios.get(i)) for i in positions],
        "Allowed\nratio, %": [f"{shown[i][1]}–{shown[i][2]}" if i in shown else _NONE for i in positions],
        f"{called}\nratio, %": [
            f"{shown[i][0]} {_MARKS[ratios[i].status]}" if i in shown else _NONE for i in positions
        ],
    }
    kept = {name: values for name, values in columns.items() if set(values) != {_NONE} or "RT" in name}
    joined = ["\n".join(values) for values in kept.values()]
    layout = {"long": len(sample) > _IONS_A_PAGE, "struck": [ruling.ion for ruling in table.rulings.left_out]}
    return {"kind": "figures", "header": list(kept), "columns": joined, **layout}


def _by_ion(checks: list[Check], kind: str) -> dict[int, Check]:
    """Where an ion has several, the first that is not met."""
    found: dict[int, Check] = {}
    for check in sorted(checks, key=lambda check: check.status == "pass"):
        if check.kind == kind and check.ion is not None:
            found.setdefault(check.ion, check)
    return found


def _time(ion: TableIon | None) -> str:
    return _NONE if ion is None or ion.rt_min is None else f"{ion.rt_min:.3f}"


def _abundance(ion: TableIon | None) -> str:
    if ion is None or ion.absent:
        return _NONE
    return f"{amount(ion.abundance)}{'*' if ion.from_spectrum else ''}" if ion.abundance else "no peak"


def _signal(ion: TableIon, check: Check | None) -> str:
    if not ion.abundance:
        return _NONE
    value = _NONE if ion.from_spectrum else "no noise"
    if ion.snr is not None:
        exact = judging.shown(check)[0] if check and check.value is not None else f"{ion.snr:.1f}"
        value = amount(ion.snr) if ion.snr >= 1000 else exact
    return f"{value} {_MARKS[check.status]}" if check else value


def _reference_ratio(check: Check | None) -> str:
    return _NONE if check is None or check.reference is None else f"{check.reference:.1f}"


def _figures(check: Check) -> str:
    value, low, high = judging.shown(check)
    unit = _UNITS.get(check.kind, "")
    limit = f"allowed {low} to {high}" if low and high else f"minimum {low}" if low else high and f"limit {high}"
    return "; ".join(part for part in (value and value + unit, limit) if part)


def _clause(check: Check) -> str:
    if check.clause in (OWN_RULE, "analyst"):
        return "general rule" if check.clause == OWN_RULE else "analyst"
    return f"clause {check.clause}" if check.clause[:1].isdigit() else check.clause
