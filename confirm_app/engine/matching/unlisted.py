"""The transitions that a file holds for an analyte's precursor, and that no analyte of the method lists."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from confirm_app.engine.matching.targets import Masses, Target, overlap
from confirm_app.engine.matching.transitions import Transition, mass_tolerance_da


def unlisted_transitions(
    targets: Sequence[Target], transitions: Sequence[Transition], matches: Sequence[Transition | str]
) -> dict[int, list[Transition]]:
    """By the analyte's position. `matches` has what each target was given; its polarity and time must be shared."""
    found: dict[int, dict[Transition, None]] = defaultdict(dict)
    for index, position in _pairs(tuple([t.masses for t in targets]), tuple([t.masses for t in transitions])):
        target, listed, further = targets[index], matches[index], transitions[position]
        if isinstance(listed, str) or not overlap(further.span_min, target.search_min):
            continue
        if further.polarity == listed.polarity or not (further.polarity and listed.polarity):
            found[target.analyte][further] = None
    return {analyte: list(own) for analyte, own in found.items()}


@lru_cache(maxsize=4)  # the files of a batch have the same transitions
def _pairs(wanted: tuple[Masses, ...], stored: tuple[Masses, ...]) -> list[tuple[int, int]]:
    """Positions among the wanted and the stored masses: the precursors agree, and nothing wanted has the product."""
    by_nominal_mass = defaultdict(list)
    for index, (precursor_mz, _) in enumerate(wanted):
        for step in (-1, 0, 1) if precursor_mz else ():
            by_nominal_mass[int(precursor_mz) + step].append(index)
    pairs = []
    for position, (precursor_mz, mz) in enumerate(stored):
        alike = [
            index for index in by_nominal_mass.get(int(precursor_mz), ()) if _agree(wanted[index][0], precursor_mz)
        ]
        if not any(_agree(wanted[index][1], mz) for index in alike):
            pairs += [(index, position) for index in alike]
    return pairs


def _agree(wanted_mz: float, stored_mz: float) -> bool:
    return abs(wanted_mz - stored_mz) <= mass_tolerance_da(wanted_mz)
