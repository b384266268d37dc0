"""Analytes from SRM and SIM chromatograms: those that share a precursor and peak together."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from confirm_app.engine.matching.transitions import Transition
from confirm_app.engine.method import Analyte, Ion
from confirm_app.engine.proposal.components import components_of
from confirm_app.engine.proposal.drafts import draft

TWIN_DA = 0.05  # where software wants distinct masses, each energy's product is set a few hundredths apart


def analytes_from_transitions(transitions: Sequence[Transition]) -> list[Analyte]:
    groups = defaultdict(list)
    for transition in transitions:
        groups[transition.polarity, round(transition.masses[0], 2)].append(transition)
    return [analyte for group in groups.values() for analyte in _analytes(group)]


def _analytes(group: list[Transition]) -> Iterator[Analyte]:
    """Each chromatogram was acquired for one compound, which is taken to give its tallest peak."""
    components = components_of([(transition.rt_min, transition.intensity) for transition in group])
    tallest = {bump.trace: bump for bump in sorted(bump for component in components for bump in component.bumps)}
    explained: set[int] = set()
    for component in components:
        if all(bump.trace in explained or tallest[bump.trace] != bump for bump in component.bumps):
            continue
        explained.update(bump.trace for bump in component.bumps)
        members = [group[bump.trace] for bump in component.bumps]
        # A transition counts once, at the energy that gives its tallest peak.
        best = [
            one for place, one in enumerate(members) if not any(_are_twins(one, other) for other in members[:place])
        ]
        ions = [_ion(one, with_energy=sum(_are_twins(one, other) for other in group) > 1) for one in best]
        yield draft(component, ions, _compound_name(members))


def _are_twins(one: Transition, other: Transition) -> bool:
    return abs(one.masses[1] - other.masses[1]) <= TWIN_DA


def _compound_name(transitions: Sequence[Transition]) -> str:
    """msconvert passes on the names of a SCIEX method, such as "Cocaine 1" and "Cocaine 2"."""
    names = {transition.name.partition(" name=")[2].strip() for transition in transitions}
    stems = {re.sub(r"[ _.]\d$", "", name) for name in names} if len(names) > 1 else names
    return stems.pop()[:150] if len(stems) == 1 else ""


def _ion(transition: Transition, *, with_energy: bool) -> Ion:
    precursor_mz, mz = (round(mass, 3) for mass in transition.masses)
    energy = transition.collision_energy if with_energy else None
    return Ion(mz, precursor_mz or None, transition.polarity, collision_energy=energy)
