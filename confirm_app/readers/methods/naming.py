"""Vendors' lists often name each transition. This finds the analyte behind such names."""

import re
from collections import defaultdict
from collections.abc import Iterable

from confirm_app.engine.method import DEFAULT_RT_WINDOW_MIN
from confirm_app.readers.methods.cells import Line
from confirm_app.readers.methods.cells import folded as folded
from confirm_app.readers.methods.labels import part_labelled
from confirm_app.readers.tables.columns import header_key
from confirm_app.readers.tables.preview import Preview

_PEPTIDE_FRAGMENT = re.compile(r"(.*[A-Z]{4}.*)\.\+?\d?[abcxyz]\d+(?:[-+]\d+)?(?:\.(light|heavy))?")
_NUMBERED = re.compile(r"(.+?)[ _.-]+(\d|quant|qual ?\d?|quantifier|qualifier ?\d?)", re.IGNORECASE)


def name_analytes(lines: list[Line], preview: Preview) -> None:
    for line in lines:
        if match := _PEPTIDE_FRAGMENT.fullmatch(line.name):
            line.name = match[1]
            line.values["peptide"] = True
            if match[2]:
                line.values["label"] = match[2]
            preview.note(
                "Transitions named after a peptide's fragments were combined into one analyte, "
                "which is marked as a peptide."
            )
    _gather_numbered(lines, preview)
    part_labelled(lines, preview)
    _settle_times(lines, preview)


def look_alikes(names: Iterable[str]) -> list[list[str]]:
    """Names with the same letters and digits. They may be one analyte mistyped, or two such as (+)- and (-)-."""
    groups = defaultdict(list)
    for name in names:
        groups[header_key(name)].append(name)
    return [group for group in groups.values() if len(group) > 1]


def _settle_times(lines: list[Line], preview: Preview) -> None:
    """Instruments schedule each transition by itself, so one name may come with several times."""
    groups = defaultdict(list)
    for line in lines:
        if "rt_min" in line.values:
            groups[folded(line.name)].append(line)
    for group in groups.values():
        if _is_one_peak(group):
            first_min = group[0].values["rt_min"]
            widest = {"rt_window_min": max(windows)} if (windows := _windows(group)) else {}
            for line in group:
                if line.values["rt_min"] != first_min or len(windows) > 1:
                    preview.note(
                        "Where an analyte's rows differ slightly, its first retention time and widest window were used."
                    )
                line.values |= {"rt_min": first_min, **widest}
        else:
            preview.note("A name that is listed at different times became one analyte for each time.")
            for line in group:
                line.name += f" ({line.values['rt_min']:g} min)"


def _is_one_peak(group: list[Line]) -> bool:
    times_min = {line.values["rt_min"] for line in group}
    ions = {(line.values.get("precursor_mz"), line.values.get("mz")) for line in group}
    near = max(times_min) - min(times_min) <= min([*_windows(group), DEFAULT_RT_WINDOW_MIN])
    return len(times_min) == 1 or (near and len(ions) == len(group))


def _windows(group: list[Line]) -> set[float]:
    return {line.values["rt_window_min"] for line in group if "rt_window_min" in line.values}


def _gather_numbered(lines: list[Line], preview: Preview) -> None:
    """'Morphine 1' and 'Morphine 2' are one analyte only if they share precursor and time, and differ in product."""
    groups = defaultdict(list)
    for line in lines:
        if match := _NUMBERED.fullmatch(line.name):
            groups[match[1]].append(line)
    names = {line.name for line in lines}
    renamed: dict[str, str] = {}
    for stem, group in groups.items():
        shared = {tuple(line.values.get(field) for field in ("precursor_mz", "rt_min")) for line in group}
        distinct = len({line.name for line in group}) == len({line.values.get("mz") for line in group}) == len(group)
        starts = any(line.name.casefold().endswith(("1", "quant", "quantifier")) for line in group)
        if len(group) > 1 and len(shared) == 1 and distinct and starts and stem not in names:
            renamed |= {line.name: stem for line in group if "precursor_mz" in line.values}
    for line in lines if renamed else []:
        line.name = renamed.get(line.name, line.name)
        if line.values.get("internal_standard") in renamed:
            line.values["internal_standard"] = renamed[line.values["internal_standard"]]
        preview.note("Numbered transitions with one precursor and time were combined under their common name.")
