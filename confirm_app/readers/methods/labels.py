"""Rows of a labelled standard that bear its analyte's name. Counted as the analyte's ions, they would always pass."""

from collections import defaultdict
from collections.abc import Iterator

from confirm_app.engine.adducts import label_of, parse_adduct, synthetic_label
from confirm_app.engine.errors import InputError
from confirm_app.engine.masses import abundant_isotope_spacings
from confirm_app.readers.methods import layouts
from confirm_app.readers.methods.cells import Line, folded
from confirm_app.readers.tables.preview import Preview, first_few, quoted

_LIGHT, _HEAVY = "light", "heavy"
_NATURAL_SHIFT = 2  # up to here, a second precursor is usually the analyte's own isotope peak
_WIDEST_SHIFT = 13  # beyond it, a second precursor is usually a fragment or an adduct
_NEAR_DA = 0.35
_REMEDY = "add a column 'label' that says light or heavy in each row"


def part_labelled(lines: list[Line], preview: Preview) -> None:
    if not any(_label(line) in (_LIGHT, _HEAVY) for line in lines):  # then the column holds something else
        for line in lines:
            line.values.pop("label", None)
    groups = defaultdict(list)
    for line in lines:
        groups[folded(line.name)].append(line)
    for group in groups.values():
        _label_by_adduct(group, preview)
    _label_by_precursor([group for group in groups.values() if not any(map(_label, group))], preview)
    for group in groups.values():
        _rename(group, preview)


def _label(line: Line) -> str:
    return str(line.values.get("label", "")).casefold()


def whole_adduct(line: Line) -> str:
    """That of the whole molecule. A product may have lost the label."""
    own = "" if "precursor_mz" in line.values else line.values.get("adduct", "")
    return str(line.values.get("precursor_adduct", own))


def _label_by_adduct(group: list[Line], preview: Preview) -> None:
    labels = [synthetic_label(whole_adduct(line)) for line in group]
    distinct = list(dict.fromkeys(labels))
    for line, label in zip(group, labels, strict=True):
        if label and len(distinct) > 1 and _label(line) in ("", _LIGHT, _HEAVY):
            # Where no row is without a label, the name is a standard's own, and stays with its first label.
            others = [one for one in distinct if one]
            if label != others[0]:
                line.values["label"] = label
            elif "" in distinct:
                line.values["label"] = _HEAVY
        elif not label and label_of(whole_adduct(line)) and _label(line) != _HEAVY:
            preview.note("Rows with Cl37 or Br81 in the adduct were read as isotope peaks of the analyte itself.")


def _label_by_precursor(groups: list[list[Line]], preview: Preview) -> None:
    doubtful, natural = [], []
    for group in groups:
        shifted = list(_shifted_rows(group))
        beyond_nature = [(line, shift) for line, shift in shifted if not _is_natural(shift, shifted, group)]
        if beyond_nature:
            doubtful.append(beyond_nature)
        elif shifted:
            natural.append(group[0].name)
    if preview.layout == layouts.OWN:  # it names each analyte itself, and an exported method must read as it was
        natural, doubtful = [rows[0][0].name for rows in doubtful], []
    if natural:
        preview.note(
            f"These have precursors a few mass units apart, which were read as ions of one analyte: "
            f"{first_few(map(quoted, natural))}. If the heavier one is a labelled standard, give it its own name."
        )
    if doubtful and _are_standards([rows[0][0] for rows in doubtful], preview):
        for rows in doubtful:
            widest = max(shift for _, shift in rows)
            for line, shift in rows:
                line.values["label"] = _HEAVY if shift == widest else f"+{shift}"


def _shifted_rows(group: list[Line]) -> Iterator[tuple[Line, int]]:
    """The rows whose precursor lies as far above another one as a label would put it, with that distance."""
    by_precursor = defaultdict(list)
    for line in group:
        if "precursor_mz" in line.values and "mz" in line.values:
            by_precursor[line.values["precursor_mz"]].append(line)
    precursors = sorted(by_precursor)[:50]
    for index, heavier in enumerate(precursors):
        for lighter in precursors[:index]:
            if shift := _shift(by_precursor[lighter], by_precursor[heavier]):
                yield from ((line, shift) for line in by_precursor[heavier])
                break


def _shift(light: list[Line], heavy: list[Line]) -> int:
    (one, other), charge = (light[0].values, heavy[0].values), abs(light[0].values.get("precursor_charge", 1))
    adducts = {_adduct_key(line) for line in (light[0], heavy[0])}
    if len(adducts) > 1 or any(one.get(field) != other.get(field) for field in ("polarity", "precursor_charge")):
        return 0
    if abs(one.get("rt_min", 0) - other.get("rt_min", 0)) > 0.5:
        return 0
    distance = (other["precursor_mz"] - one["precursor_mz"]) * charge
    shift = round(distance)
    if adducts != {""}:  # one molecule with one adduct has one m/z
        return int(shift)
    gaps = {b.values["mz"] - a.values["mz"] for a in light[:50] for b in heavy[:50]}
    keeps_a_product = any(-_NEAR_DA <= gap <= shift + _NEAR_DA for gap in gaps)
    return int(shift) if shift <= _WIDEST_SHIFT and abs(distance - shift) <= _NEAR_DA and keeps_a_product else 0


def _adduct_key(line: Line) -> object:
    try:
        return parse_adduct(whole_adduct(line))
    except InputError:
        return whole_adduct(line)


def _is_natural(shift: int, shifted: list[tuple[Line, int]], group: list[Line]) -> bool:
    formula = next((line.values["formula"] for line in group if "formula" in line.values), None)
    if formula:
        return shift == 1 or shift in abundant_isotope_spacings(formula)
    in_cluster = {shift for _, shift in shifted} >= set(range(2, shift + 1, 2)) and shift % 2 == 0
    return shift <= _NATURAL_SHIFT or in_cluster


def _are_standards(lines: list[Line], preview: Preview) -> bool:
    if preview.layout == layouts.SKYLINE:  # as Skyline itself reads them
        return True
    names = first_few(quoted(line.name) for line in lines)
    text = f"These have a second precursor a few mass units above the first: {names}. What are the heavier rows?"
    options = {"standard": "a labelled internal standard", "analyte": "further ions of the analyte"}
    return preview.ask("heavier_rows", text, options, place=lines[0].row.place, remedy=_REMEDY) == "standard"


def _rename(group: list[Line], preview: Preview) -> None:
    heavy = next((f"{line.name} (heavy)" for line in group if _label(line) == _HEAVY), None)
    for line in group:
        if _label(line) == _HEAVY:
            line.name += " (heavy)"
            line.values["is_internal_standard"] = True
            preview.note("Heavy-labelled rows became the internal standards of their light forms.")
        elif _label(line) not in ("", _LIGHT):  # Skyline lets users add label types
            line.name += f" ({line.values['label']})"
            line.values["is_internal_standard"] = True
            preview.note(
                "Rows with a label other than light or heavy became internal standards, but no analyte uses them yet."
            )
        elif heavy and "internal_standard" not in line.values:
            line.values |= {"internal_standard": heavy, "internal_standard_kind": "labelled"}
