"""Which analytes rest on which: internal standards and retention markers."""

from collections.abc import Iterable

from confirm_app.engine.method import Method


def prerequisites(method: Method, positions: Iterable[int]) -> set[int]:
    """These analytes, and all that judging them needs."""
    by_name = {analyte.name: position for position, analyte in enumerate(method.analytes)}
    markers = [position for position, analyte in enumerate(method.analytes) if analyte.marker_index is not None]
    needed, waiting = set(), [*positions, *markers]
    while waiting:
        position = waiting.pop()
        if position not in needed:
            needed.add(position)
            name = method.analytes[position].internal_standard
            waiting += [by_name[name]] if name else []
    return needed


def dependents(method: Method, position: int) -> set[int]:
    """This analyte, and all whose results can change with its peak."""
    if position in prerequisites(method, []):
        return set(range(len(method.analytes)))
    affected, names = {position}, {method.analytes[position].name}
    while users := {i for i, a in enumerate(method.analytes) if a.internal_standard in names} - affected:
        affected |= users
        names = {method.analytes[i].name for i in users}
    return affected
