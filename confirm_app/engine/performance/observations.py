"""The little that the statistics need of each control's result, so that many batches fit in memory."""

from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from msgspec.structs import replace

from confirm_app.engine.batch.internal_standards import quantifier_of
from confirm_app.engine.batch.levels import LEVELLED_ROLES, Levels
from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.method import Analyte, Method
from confirm_app.engine.performance.scatter import Deviation, deviations
from confirm_app.engine.quantities import Run
from confirm_app.engine.standards import get_standard
from confirm_app.engine.table import Judgement


class Spiked(NamedTuple):
    """A positive control that holds the analyte. References are never among them, since nothing judges those."""

    level: str
    nominal: float | None
    shortfall: str  # why it is not identified; empty if it is
    concentration: float | None  # before any dilution
    is_extrapolated: bool
    deviations: list[Deviation]


class Unspiked(NamedTuple):
    """A negative control, blank or wash."""

    role: str
    has_signal: bool
    is_identified: bool
    of_lowest_percent: float | None  # of the lowest calibrator
    follows_spiked: bool
    previous_amount: float | None
    of_previous_percent: float | None


class Observed(NamedTuple):
    """One analyte in one batch."""

    batch: int
    spiked: list[Spiked]
    unspiked: list[Unspiked]
    unjudged: list[int]  # the numbers of negative controls, blanks and washes that say nothing about the analyte
    highest: float | None  # of all amounts that were injected
    run: Run | None  # without the points that are excluded from the statistics


def observe(
    batch: int,
    method: Method,
    analyte: Analyte,
    injections: Sequence[InjectionRecord],
    outcomes: Mapping[int, Outcome],
    excluded: Collection[int] = (),
) -> Observed:
    """`injections` are all that the instrument ran, in order. `outcomes` and `excluded` go by their numbers."""
    levels, best = Levels(method), "indicated" if get_standard(method.standard).screening else "identified"
    holding = {s.number: s for s in injections if s.role in LEVELLED_ROLES and levels.holds(s, analyte.name)}
    amounts = {number: levels.nominal(injection, analyte.name) for number, injection in holding.items()}
    signals = {number: _signal(outcome, method, analyte) for number, outcome in outcomes.items()}
    run = next((outcome.run for outcome in outcomes.values() if outcome.run), None)
    previous = {injection.number: before.number for before, injection in pairwise(injections)}
    spiked, unspiked, unjudged = [], [], []
    for injection in injections:
        outcome = outcomes.get(injection.number)
        if injection.error or injection.number in excluded or outcome is None or outcome.judgement is None:
            continue
        verdict, quantity = outcome.verdict, outcome.quantity
        has_signal = outcome.peak is not None and verdict != "not_detected"
        if injection.role == "positive_control":
            found = None
            if quantity and quantity.concentration is not None:
                found = quantity.concentration / quantity.dilution
            spiked.append(
                Spiked(
                    injection.level if levels.level_of(injection) else "",
                    amounts.get(injection.number),
                    "" if verdict == best else _shortfall(outcome.judgement),
                    found,
                    bool(quantity and found is not None and quantity.range != "within"),
                    list(deviations(outcome.judgement)) if has_signal else [],
                )
            )
        elif not has_signal and verdict != "not_detected":
            unjudged.append(injection.number)
        else:
            before, signal = previous.get(injection.number, -1), signals[injection.number] if has_signal else None
            of_lowest = _of_lowest(run, injection.number, signal) if run and signal else None
            of_previous = 100 * signal / whole if signal and (whole := signals.get(before)) else None
            after = before in holding, amounts.get(before), of_previous
            unspiked.append(Unspiked(injection.role, has_signal, verdict == best, of_lowest, *after))
    if run:
        run = replace(run, points=[point for point in run.points if point.injection not in excluded])
    highest = max((amount for number, amount in amounts.items() if amount and number in outcomes), default=None)
    return Observed(batch, spiked, unspiked, unjudged, highest, run)


def _shortfall(judgement: Judgement) -> str:
    """The kind of the check that decided, or else the verdict."""
    if judgement.verdict == "not_detected" or judgement.deciding_check is None:
        return judgement.verdict
    return judgement.checks[judgement.deciding_check].kind


def _signal(outcome: Outcome, method: Method, analyte: Analyte) -> float | None:
    ion = outcome.peak.ions[quantifier_of(analyte)] if outcome.peak else None
    if ion is None or ion.from_spectrum:
        return None
    return max(ion.height if method.settings.abundance == "height" else ion.area, 0)


def _of_lowest(run: Run, injection: int, signal: float) -> float | None:
    """As the run's own rule gave it. That has no figure for a wash, whose quantifier is compared directly."""
    for check in run.checks:
        if check.kind == "blank" and check.injection == injection:
            return check.value
    fitted = [point for point in run.points if point.is_fitted and point.nominal and point.signal]
    lowest = min((point.nominal or 0.0 for point in fitted), default=None)
    return 100 * signal / fmean(p.signal or 0.0 for p in fitted if p.nominal == lowest) if fitted else None
