"""Whether every sealed row is as the software last wrote it, and no seal has been changed or removed."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from uuid import UUID

from django.apps import apps
from django.core.exceptions import ObjectDoesNotExist
from django.db import models

from confirm_app.audit.coverage import sealed_fields
from confirm_app.audit.seals import LIST_OF_SEALS, Digests, changes_in, digests_of, listing, own_digest
from confirm_app.audit.upgrade import SEALED
from confirm_app.models import AuditEvent, Batch, Injection, Result, Seal, User

_DESCRIBED = 50  # of one table; each takes a query


def seal_faults() -> Iterator[str]:
    yield from _listing_faults()
    for model in filter(sealed_fields, apps.get_models(include_auto_created=True)):
        yield from row_faults(model)


def _listing_faults() -> Iterator[str]:
    listed: dict[int, list[UUID]] = defaultdict(list)
    lists: dict[int, list[bytes]] = defaultdict(list)
    seen: Counter[UUID] = Counter()
    for seal in Seal.objects.iterator(50):
        seen[seal.pk] += 1
        if seal.digest != own_digest(seal) or seen[seal.pk] > 1:
            yield f"The seal {seal.pk} was changed or added outside the software."
        elif seal.table == LIST_OF_SEALS:
            lists[seal.event or 0].append(bytes(seal.data))
        elif seal.event is not None:
            listed[seal.event].append(seal.pk)
    upgrade = AuditEvent.objects.filter(action=SEALED).first()
    first = upgrade.sequence if upgrade else 1
    for sequence, event_hash in AuditEvent.objects.filter(sequence__gte=first).values_list("pk", "hash").iterator():
        if lists.pop(sequence, []) != [listing(event_hash, listed.pop(sequence, []))]:
            yield f"A seal that belongs to event {sequence} was removed or added."
    if lost := {*lists, *listed}:
        yield f"There are seals of event {min(lost)}, but that event is no longer in the trail."
    # Or somebody could edit a row, remove all seals, and have the upgrade seal the row again.
    processed = AuditEvent.objects.filter(action="batch.processed", sequence__lt=first).last()
    if processed and "engine" in processed.after:
        yield f"The records were sealed again at event {first}, although they had been sealed before."


def row_faults(model: type[models.Model]) -> Iterator[str]:
    expected: Digests = defaultdict(int)
    for seal in Seal.objects.filter(table=model._meta.label).iterator(50):
        for pk, change in changes_in(seal).items() if seal.digest == own_digest(seal) else ():
            expected[pk] ^= change
    found = digests_of(model._base_manager.all())
    faulty = sorted(pk for pk in found.keys() | expected.keys() if found.get(pk, 0) != expected.get(pk, 0))
    for place, pk in enumerate(faulty):
        done = "removed" if pk not in found else "changed" if pk in expected else "added"
        name = _named(model, pk) + (_described(model, pk) if place < _DESCRIBED else "")
        yield f"{name} was {done} outside the software."


def _described(model: type[models.Model], pk: int) -> str:
    """Only where a number would tell a person too little, and the record holds nothing secret."""
    if model in (Batch, Injection, Result, User):
        with suppress(ObjectDoesNotExist):
            record = model._base_manager.get(pk=pk)
            return f" ({record}, batch {record.batch_id})" if isinstance(record, Injection | Result) else f" ({record})"
    return ""


def _named(model: type[models.Model], pk: int) -> str:
    if model._meta.auto_created:
        owner, name = model.__name__.lower().split("_", 1)
        return f"The list of {name} of {owner} {pk}"
    return f"The record of {model._meta.verbose_name} {pk}"
