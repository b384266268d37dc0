"""Judging in a batch whose peaks were found before the software was upgraded."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache

from confirm_app.actions.processing.scheduling import measuring_digest
from confirm_app.engine.batch.records import BatchInputs, Outcome
from confirm_app.engine_version import ENGINE
from confirm_app.models import Batch, Injection
from confirm_app.queries.outcomes import current_outcomes


def has_earlier_peaks(batch: Batch, injections: Sequence[Injection]) -> bool:
    ours = measuring_digest(batch.method_version.definition)
    return any(injection.measured_with != ours for injection in injections if not injection.error)


def engine_for(batch: Batch, injections: Sequence[Injection]) -> str:
    """What a new result records. This engine alone could not repeat one that rests on another engine's peaks."""
    return f"{ENGINE}, on an earlier engine's peaks" if has_earlier_peaks(batch, injections) else ENGINE


def keeping_peaks(
    inputs: BatchInputs, batch: Batch, injections: Sequence[Injection], is_kept: Callable[[Injection, int], bool]
) -> BatchInputs:
    """A result that is not judged again lends its stored peak to those that are, whatever this engine would find."""
    if not has_earlier_peaks(batch, injections):
        return inputs
    by_number = {injection.number: injection for injection in injections}

    @cache
    def result_ids(number: int) -> Mapping[int, int]:
        return dict(by_number[number].results.values_list("position", "pk"))

    def settled(number: int, position: int) -> Outcome | None:
        pk = result_ids(number).get(position) if is_kept(by_number[number], position) else None
        return current_outcomes([pk])[pk] if pk else None

    return replace(inputs, settled=settled)
