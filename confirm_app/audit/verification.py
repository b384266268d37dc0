"""Checking the chain from its first event to its last, and then the records, while the site goes on working."""

from collections.abc import Iterator, Sequence

from django.core.exceptions import ObjectDoesNotExist

from confirm_app.audit.chain import EMPTY_CHAIN, ChainHead, is_intact
from confirm_app.audit.key import require_audit_key
from confirm_app.audit.records import batch_faults, site_record_faults
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent, Batch
from confirm_app.models.moments import one_moment

MOST_FAULTS_SHOWN = 50


def all_faults(known_heads: Sequence[ChainHead] = ()) -> Iterator[str]:
    yield from faults_of_chain(known_heads)
    checked: set[str] = set()
    for pk in list(Batch.objects.order_by("pk").values_list("pk", flat=True)):
        yield from faults_of_batch(pk, checked)
    yield from faults_of_site()


def faults_of_chain(known_heads: Sequence[ChainHead]) -> Iterator[str]:
    try:
        require_audit_key()
    except Refused as error:
        yield f"Neither the first nor the last event matches its hash. Both were altered, or the key is wrong. {error}"
    yield from _at_one_moment(chain_faults(known_heads), "the audit trail")


def faults_of_batch(pk: int, checked: set[str]) -> Iterator[str]:
    return _at_one_moment(batch_faults(pk, checked), f"batch {pk}")


def faults_of_site() -> Iterator[str]:
    return _at_one_moment(site_record_faults(), "the site's records")


def _at_one_moment(faults: Iterator[str], part: str) -> Iterator[str]:
    try:
        with one_moment():
            yield from faults
    except (ValueError, LookupError, TypeError, AttributeError, ObjectDoesNotExist) as error:  # it may have any shape
        yield f"A stored record is malformed, so the rest of {part} was not checked: {error!r}"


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
