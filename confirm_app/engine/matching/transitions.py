"""Matching ions to SRM and SIM chromatograms."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from confirm_app.engine.inventory import transition_label
from confirm_app.engine.matching.choice import SHARED, choose, has_energy
from confirm_app.engine.matching.targets import Masses, Target, outside_window, overlap
from confirm_app.engine.method import Polarity
from confirm_app.engine.run import Range, Values, ascending

TOLERANCE_DA = 0.2  # well inside a quadrupole's passband, and wide enough for values that were rounded
NOMINAL_TOLERANCE_DA = 0.45  # for a whole number in the method
STORAGE_ERROR_DA = 0.01  # instruments store set masses a few thousandths off


class Transition(Struct, eq=False, gc=False):
    """A decoded chromatogram with at least one point."""

    name: str
    masses: Masses
    polarity: Polarity | None
    collision_energy: float | None
    isolation_width: float | None
    span_min: Range
    rt_min: Values
    intensity: Values
    summed_da: float | None = None  # the width of the range around its product, or SIM mass, if the file states it


def match_transitions(targets: Sequence[Target], transitions: Sequence[Transition]) -> list[Transition | str]:
    """For each target its chromatogram, or the reason why it has none. The reason is empty if nothing comes near."""
    near, one_to_one = _near(tuple([t.masses for t in targets]), tuple([t.masses for t in transitions]))
    if one_to_one:
        return [_only(target, transitions[some[0]]) if some else "" for target, some in zip(targets, near, strict=True)]
    found = [_candidates(target, [transitions[i] for i in some]) for target, some in zip(targets, near, strict=True)]
    _keep_neighbours_apart(targets, found)

    matches: list[Transition | str] = []
    used: dict[tuple[int, Transition], Target] = {}
    for target, options in zip(targets, found, strict=True):
        chosen = (
            options if isinstance(options, str) or len(options) == 1 else choose(target, _live_first(target, options))
        )
        if isinstance(chosen, str):
            matches.append(chosen)
        elif (user := used.setdefault((target.analyte, chosen[0]), target)) is not target:
            matches.append(f"{SHARED}: its chromatogram already serves as {user.ion.label}")
        else:
            matches.append(chosen[0] if len(chosen) == 1 else _joined(chosen))
    return matches


@lru_cache(maxsize=4)  # the files of a batch have the same transitions
def _near(wanted: tuple[Masses, ...], stored: tuple[Masses, ...]) -> tuple[list[list[int]], bool]:
    """For each wanted pair of masses, the positions of the stored ones within tolerance; and whether none compete."""
    order = sorted(range(len(stored)), key=stored.__getitem__)
    ordered = [stored[position] for position in order]
    near = []
    for precursor_mz, mz in wanted:
        reach, product_reach = mass_tolerance_da(precursor_mz), mass_tolerance_da(mz)
        low = bisect_left(ordered, (precursor_mz - reach, mz - product_reach))
        high = bisect_right(ordered, (precursor_mz + reach, mz + product_reach))
        near.append(sorted(i for i in order[low:high] if abs(stored[i][1] - mz) <= product_reach))
    return near, _one_to_one(near)


def mass_tolerance_da(mz: float) -> float:
    return TOLERANCE_DA if mz % 1 else NOMINAL_TOLERANCE_DA


def _one_to_one(near: list[list[int]]) -> bool:
    positions = list(chain.from_iterable(near))
    return len(positions) == len(set(positions)) and max(map(len, near), default=0) <= 1


def _only(target: Target, transition: Transition) -> Transition | str:
    if transition.polarity == target.ion.polarity and _has_points(transition, target.search_min):
        return transition
    found = _candidates(target, [transition])
    return found if isinstance(found, str) else transition


def _candidates(target: Target, near: list[Transition]) -> list[Transition] | str:
    ion = target.ion
    if not near:
        return ""
    same_polarity = [t for t in near if t.polarity == ion.polarity or not (t.polarity and ion.polarity)]
    same_polarity.sort(key=lambda transition: transition.polarity != ion.polarity)
    if not same_polarity:
        return f"Acquired only in {near[0].polarity} mode"
    timely = [t for t in same_polarity if _has_points(t, target.search_min)]
    if not timely:
        return outside_window(target, *same_polarity[0].span_min)
    if len(timely) > 1 and ion.collision_energy is not None:
        reach = min(_distance(target.masses, t.masses) for t in timely) ** 0.5 + STORAGE_ERROR_DA
        close = [t for t in timely if _distance(target.masses, t.masses) <= reach**2]
        return [t for t in close if has_energy(t, ion.collision_energy)] or timely
    return timely


def _live_first(target: Target, options: list[Transition]) -> list[Transition]:
    """Some files fill scheduled traces with zeros over the whole run. Only the signal shows when each was acquired."""
    if target.rt_min is None:
        return options
    start, end = target.search_min

    def missed_share(transition: Transition) -> float:
        live = transition.rt_min[transition.intensity != 0]
        return round(1 - max(min(end, live[-1]) - max(start, live[0]), 0) / (end - start), 1) if len(live) else 1

    return sorted(options, key=missed_share) if end > start else options


def _has_points(transition: Transition, window_min: Range) -> bool:
    times = transition.rt_min
    if window_min[0] <= times.item(len(times) // 2) <= window_min[1]:
        return True
    position = times.searchsorted(window_min[0])
    return bool(position < len(times) and times[position] <= window_min[1])


def _keep_neighbours_apart(targets: Sequence[Target], found: list[list[Transition] | str]) -> None:
    """Narrows each target's candidates to one pair of masses, which no neighbouring ion has a better claim to."""
    claims: dict[Transition, list[int]] = defaultdict(list)
    for index, options in enumerate(found):
        if not isinstance(options, str):
            for option in options:
                claims[option].append(index)
    contested = {
        index: options
        for index, options in enumerate(found)
        if not isinstance(options, str) and (len(options) > 1 or len(claims[options[0]]) > 1)
    }
    rivals = {
        index: {other for option in options for other in claims[option] if _compete(targets[index], targets[other])}
        for index, options in contested.items()
    }
    wanted = {index: targets[index].masses for index in contested}
    # A trace that covers the expected time comes before one that only reaches into the search window.
    offers = sorted(
        (not _covers(option, targets[index].rt_min), _distance(wanted[index], option.masses), index, _rounded(option))
        for index, options in contested.items()
        for option in options
    )
    offered = {(index, masses): misses for misses, _, index, masses in reversed(offers)}

    given: dict[int, Masses] = {}
    for _, _, index, masses in offers:
        if index not in given and all(given.get(rival) != masses for rival in rivals[index]):
            given[index] = masses
    # Nearest first crosses two neighbours over when both are stored off by more than they differ.
    for one, other in [(index, rival) for index in given for rival in sorted(rivals[index]) if rival in given]:
        mine, theirs = given[one], given[other]
        if offered.get((one, theirs)) == offered[one, mine] and offered.get((other, mine)) == offered[other, theirs]:
            now = _distance(wanted[one], mine) + _distance(wanted[other], theirs)
            if _distance(wanted[one], theirs) + _distance(wanted[other], mine) < now:
                given[one], given[other] = theirs, mine

    for index, options in contested.items():
        nearest = transition_label(options[0].masses[0] or None, options[0].masses[1])
        kept = [option for option in options if _rounded(option) == given.get(index)]
        found[index] = kept or f"{SHARED}: {nearest} belongs to another ion of the method"


def _compete(one: Target, other: Target) -> bool:
    return one.masses != other.masses and overlap(one.search_min, other.search_min)


def _covers(transition: Transition, rt_min: float | None) -> bool:
    return rt_min is None or transition.span_min[0] <= rt_min <= transition.span_min[1]


def _rounded(transition: Transition) -> Masses:
    return round(transition.masses[0], 3), round(transition.masses[1], 3)


def _distance(one: Masses, other: Masses) -> float:
    """Squared."""
    return (one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2


def _joined(pieces: list[Transition]) -> Transition:
    first = pieces[0]
    rt_min, intensity = ascending(
        np.concatenate([piece.rt_min for piece in pieces]), np.concatenate([piece.intensity for piece in pieces])
    )
    name = " + ".join(dict.fromkeys(piece.name for piece in pieces))
    span_min = (float(rt_min[0]), float(rt_min[-1]))
    summed_da = max(piece.summed_da or 0 for piece in pieces) or None
    return replace(first, name=name, span_min=span_min, rt_min=rt_min, intensity=intensity, summed_da=summed_da)
