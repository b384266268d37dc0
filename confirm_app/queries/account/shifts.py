"""Findings, amounts and runs that moved, and how a run's many findings are told as one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.queries.privacy import Voice
from confirm_app.queries.readings import RUN_STATES, UNIDENTIFIED, FindingText

_TOLD_ONE_BY_ONE = 3
_GRAVE = {"positive", "unconfirmed"}


class Shift(NamedTuple):
    injection: InjectionRecord
    analyte: str
    before: FindingText
    after: FindingText

    @property
    def moves_finding(self) -> bool:
        return self.before.finding != self.after.finding


class RunShift(NamedTuple):
    analyte: str
    before: str
    after: str


def differ(before: FindingText, after: FindingText) -> bool:
    """As they are printed."""
    return (before.finding, before.amount) != (after.finding, after.amount)


def grouped(shifts: Iterable[Shift]) -> list[list[Shift]]:
    """Each by itself and the gravest first, but for the many that only became invalid, or negative, with their run."""
    alone: list[Shift] = []
    with_run: dict[tuple[str, str, str], list[Shift]] = defaultdict(list)
    for shift in shifts:
        if shift.moves_finding and shift.before.run != shift.after.run and not _is_grave(shift):
            with_run[shift.analyte, shift.before.finding, shift.after.finding].append(shift)
        else:
            alone.append(shift)
    groups = [group for group in with_run.values() if len(group) > _TOLD_ONE_BY_ONE]
    alone += [shift for group in with_run.values() if len(group) <= _TOLD_ONE_BY_ONE for shift in group]
    return sorted([*groups, *([shift] for shift in alone)], key=lambda group: _rank(group[0]))


def finding_lines(runs: Iterable[RunShift], shifts: Iterable[Shift], voice: Voice) -> Iterator[str]:
    for analyte, before, after in runs:
        yield f"The run of {analyte}: {RUN_STATES[after]} (was {RUN_STATES[before].lower()})"
    for group in grouped(shift for shift in shifts if shift.moves_finding):
        injection, analyte, then, now = group[0]
        where = voice.name(injection) if len(group) == 1 else f"{len(group)} samples"
        change = f"{now.finding.capitalize() or 'No finding'} (was {then.finding or 'none'})"
        amount = _amounts(group[0]) if len(group) == 1 else ""
        yield f"{analyte} in {where}: {change}{amount and ', '}{amount}"


def amount_lines(shifts: Iterable[Shift], voice: Voice) -> Iterator[str]:
    """Where the finding stayed. An injection has one line for all of its analytes."""
    amounts: dict[InjectionRecord, list[str]] = defaultdict(list)
    for shift in sorted((shift for shift in shifts if not shift.moves_finding), key=_rank):
        amounts[shift.injection].append(f"{shift.analyte}, {_amounts(shift)}")
    for injection, parts in amounts.items():
        yield f"{voice.name(injection)}: {'; '.join(parts)}"


def _amounts(shift: Shift) -> str:
    then, now = shift.before.amount, shift.after.amount
    earlier = then.removesuffix(UNIDENTIFIED) if now.endswith(UNIDENTIFIED) else then
    return now if then == now else f"{now or 'no amount'} (was {earlier or 'none'})"


def _is_grave(shift: Shift) -> bool:
    return bool(_GRAVE & {shift.before.finding, shift.after.finding})


def _rank(shift: Shift) -> tuple[bool, bool, bool, int]:
    return not shift.moves_finding, not _is_grave(shift), shift.injection.role != "sample", shift.injection.order
