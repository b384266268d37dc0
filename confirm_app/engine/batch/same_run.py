"""Whether injections come from one run: the same instrument, at about the same time."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from functools import lru_cache

from confirm_app.engine.batch.records import BLANK_ROLES, InjectionRecord
from confirm_app.engine.checks.limits import exceeds
from confirm_app.engine.table import OtherRun
from confirm_app.engine.traces import RunInfo


@lru_cache(maxsize=4096)
def stated_time(started_at: str) -> datetime | None:
    try:
        at = datetime.fromisoformat(started_at)
    except ValueError:
        return None
    return at if 1970 < at.year < 9999 else None  # a converter's stand-in for an unknown time


def hours_apart(one: RunInfo, other: RunInfo) -> float | None:
    """A time without a zone is read as UTC, so that the figure is the same on every machine."""
    first, second = stated_time(one.started_at), stated_time(other.started_at)
    if first is None or second is None:
        return None
    first, second = (at if at.tzinfo else at.replace(tzinfo=UTC) for at in (first, second))
    return abs((first - second).total_seconds()) / 3600


def is_other_instrument(one: RunInfo, other: RunInfo) -> bool:
    """Serial numbers decide where both files have one. Otherwise the models do."""
    for ours, theirs in ((one.serial_number, other.serial_number), (one.instrument, other.instrument)):
        if ours and theirs:
            return ours.casefold() != theirs.casefold()
    return False


def other_runs(
    injection: InjectionRecord,
    references: Iterable[InjectionRecord],
    injections: Sequence[InjectionRecord],
    limit_hours: float,
) -> list[OtherRun]:
    """Every reference in use must be of the injection's run. One blank is enough, and one negative control."""
    found = list(_apart(injection, references, limit_hours))
    worst = [max(found, key=_distance)] if found else []
    for role in BLANK_ROLES if injection.role not in BLANK_ROLES else ():
        blanks = [other for other in injections if other.role == role and not other.error]
        if blanks and len(found := list(_apart(injection, blanks, limit_hours))) == len(blanks):
            worst.append(min(found, key=_distance))
    return worst


def _apart(injection: InjectionRecord, others: Iterable[InjectionRecord], limit_hours: float) -> Iterator[OtherRun]:
    for other in others:
        hours, elsewhere = hours_apart(injection.info, other.info), is_other_instrument(injection.info, other.info)
        if elsewhere or (hours is not None and exceeds(hours, limit_hours)):
            yield OtherRun(other.role, limit_hours, hours, elsewhere)


def _distance(run: OtherRun) -> tuple[bool, float]:
    return run.other_instrument, run.hours or 0.0
