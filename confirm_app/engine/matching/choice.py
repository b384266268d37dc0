"""Choosing among traces that have the same masses, by collision energy, polarity and time."""

from collections.abc import Sequence
from typing import Protocol, TypeVar

from confirm_app.engine.matching.targets import Target, overlap
from confirm_app.engine.method import Polarity
from confirm_app.engine.run import Range

# How the reasons begin that point to the method rather than the file.
AMBIGUOUS = "Ambiguous"
SHARED = "Not a signal of its own"

ENERGY_TOLERANCE = 0.5
SAME_SCHEDULE_SHARE = 0.05  # of a trace's duration: interleaved traces start a cycle apart, scheduled ones further


class Option(Protocol):
    @property
    def polarity(self) -> Polarity | None: ...

    @property
    def collision_energy(self) -> float | None: ...

    @property
    def span_min(self) -> Range: ...


T = TypeVar("T", bound=Option)


def has_energy(option: Option, energy: float | None) -> bool:
    """Negative-mode energies are written with either sign."""
    if energy is None or option.collision_energy is None:
        return False
    return abs(abs(option.collision_energy) - abs(energy)) <= ENERGY_TOLERANCE


def choose(target: Target, options: Sequence[T]) -> list[T] | str:
    """The best option, followed by those that continue it in other time segments; or why there is no best.

    Of options that nothing tells apart, the first is taken.
    """
    if len(options) == 1:
        return [options[0]]
    options = [option for option in options if has_energy(option, target.ion.collision_energy)] or options
    if len({option.polarity for option in options} - {None}) > 1:
        return f"{AMBIGUOUS}: acquired in both polarities. Give the ion's polarity in the method"

    nearest = min(options, key=lambda option: _remoteness(option, target.rt_min))
    rivals = [option for option in options if target.rt_min is None or _same_schedule(option, nearest)]
    energies = sorted({abs(option.collision_energy) for option in rivals if option.collision_energy is not None})
    if energies and energies[-1] - energies[0] > ENERGY_TOLERANCE:
        return several_energies(energies)

    chosen = [rivals[0]]
    for option in options:
        continues = not any(overlap(option.span_min, piece.span_min) for piece in chosen)
        if continues and option.collision_energy == chosen[0].collision_energy:
            chosen.append(option)
    return chosen


def several_energies(energies: Sequence[float]) -> str:
    listed = ", ".join(f"{energy:g}" for energy in energies)
    return f"{AMBIGUOUS}: acquired at collision energies {listed}. Give one of them in the method"


def _remoteness(option: Option, rt_min: float | None) -> tuple[float, float]:
    if rt_min is None:
        return 0, 0
    start, end = option.span_min
    return max(start - rt_min, rt_min - end, 0), abs((start + end) / 2 - rt_min)


def _same_schedule(one: Option, other: Option) -> bool:
    (start, end), (other_start, other_end) = one.span_min, other.span_min
    slack_min = max(SAME_SCHEDULE_SHARE * (end - start), 0.03)
    return abs((start + end) - (other_start + other_end)) / 2 <= slack_min
