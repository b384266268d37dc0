"""Checking the chain from its first event to its last."""

from collections.abc import Iterator, Sequence

from confirm_app.audit.chain import EMPTY_CHAIN, ChainHead, is_intact
from confirm_app.models import AuditEvent


def chain_faults(known_heads: Sequence[ChainHead] = ()) -> Iterator[str]:
    """Each fault in order. Only a head that was noted earlier can show that the chain's end has been cut off."""
    last, last_was_intact = EMPTY_CHAIN, True
    for event in AuditEvent.objects.order_by("sequence").iterator():
        number, expected = event.sequence, last.sequence + 1
        if number > expected:
            yield _missing(expected, number - 1) + "."
        intact = is_intact(event)
        if not intact:
            yield f"Event {number} does not match its hash: it was altered, moved or inserted."
        elif number == expected and last_was_intact and event.previous_hash != last.hash:
            yield f"Event {number} does not follow from event {last.sequence}: one of them is from another chain."
        for known in known_heads:
            if known.sequence == number and known.hash != event.hash:
                yield f"Event {number} is not the event that the head {known} names: the trail was rewritten."
        if number >= expected:
            last, last_was_intact = ChainHead(number, event.hash), intact
    furthest = max((known.sequence for known in known_heads), default=0)
    if furthest > last.sequence:
        yield _missing(last.sequence + 1, furthest) + ": the end of the trail was cut off."


def _missing(first: int, last: int) -> str:
    return f"Event {first} is missing" if first == last else f"Events {first} to {last} are missing"
