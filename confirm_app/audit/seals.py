"""Sealing rows as they are written, so that any other edit of the database can be found.

A seal holds, for each row that one write changed, the row's digest before XOR its digest after. A row that does not
exist has the digest 0. All of a row's seals together must therefore give its present digest. If somebody edits a row in
between, they never do again, also when the software saves that row later.

Each audit event is followed by a list of the seals that came before it, so a seal cannot be removed with its row, nor
a row be put back as it once was.

`save()` seals by itself. Any other write needs `sealing` around it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from uuid import UUID

import msgspec
from django.apps import apps
from django.db import connection, models, transaction
from django.db.models.signals import post_save, pre_save

from confirm_app.audit.coverage import sealed_fields
from confirm_app.audit.digesting import DIGEST_BYTES, keyed_digest, row_digests
from confirm_app.models import AuditEvent, Seal

Digests = dict[int, int]  # by a row's id

LIST_OF_SEALS = ""  # in place of a table


def register() -> None:
    for model in filter(sealed_fields, apps.get_models()):
        pre_save.connect(_before_saving, model)
        post_save.connect(_after_saving, model)


@contextmanager
def sealing(*querysets: models.QuerySet[Any]) -> Iterator[None]:
    """Seals what the block does to these rows. Each filter must cover them both before and after.

    Nothing else may write them meanwhile, and the block must not `save()` them, or they would be sealed twice.
    """
    with transaction.atomic(savepoint=False):
        before = [digests_of(rows, lock=True) for rows in querysets]
        yield
        for rows, old in zip(querysets, before, strict=True):
            seal(rows.model, old, digests_of(rows))


@transaction.atomic(savepoint=False)
def update_sealed(rows: models.QuerySet[Any], **values: Any) -> int:
    same = _pinned(rows)
    with sealing(same):
        return same.update(**values)


@transaction.atomic(savepoint=False)
def delete_sealed(rows: models.QuerySet[Any]) -> int:
    """Rows of other tables that go with them need their own `sealing`."""
    same = _pinned(rows)
    with sealing(same):
        return same.delete()[0]


def seal_added(rows: models.QuerySet[Any]) -> None:
    """For rows that `bulk_create` has just made."""
    seal(rows.model, {}, digests_of(rows))


def _pinned(rows: models.QuerySet[Any]) -> models.QuerySet[Any]:
    """The rows that match now, whatever is done to them."""
    ids = rows.select_for_update(of=["self"], no_key=True).order_by().values_list("pk", flat=True)
    return rows.model._base_manager.filter(pk__in=list(ids))


def digests_of(rows: models.QuerySet[Any], *, lock: bool = False) -> Digests:
    found: Digests = defaultdict(int)
    for pk, digest in row_digests(rows.select_for_update(of=["self"], no_key=True) if lock else rows):
        found[pk] ^= digest
    return found


def seal(model: type[models.Model], before: Mapping[int, int], after: Mapping[int, int]) -> None:
    changes = {pk: before.get(pk, 0) ^ after.get(pk, 0) for pk in before.keys() | after.keys()}
    if changes := {pk: change for pk, change in changes.items() if change}:
        packed = {pk: change.to_bytes(DIGEST_BYTES) for pk, change in changes.items()}
        _store(Seal(table=model._meta.label, data=msgspec.msgpack.encode(packed)))


def changes_in(stored: Seal) -> Digests:
    packed = msgspec.msgpack.decode(stored.data, type=dict[int, bytes])
    return {pk: int.from_bytes(change) for pk, change in packed.items()}


def list_seals(event: AuditEvent) -> None:
    """The caller holds the chain's lock."""
    ids: Iterable[UUID] = ()
    if Seal.objects.filter(event=None).update(event=event.sequence):
        ids = Seal.objects.filter(event=event.sequence).values_list("pk", flat=True)
    _store(Seal(table=LIST_OF_SEALS, data=listing(event.hash, ids), event=event.sequence))


def listing(event_hash: str, ids: Iterable[UUID]) -> bytes:
    return keyed_digest(event_hash, sorted(pk.hex for pk in ids))


def own_digest(stored: Seal) -> str:
    return keyed_digest(stored.pk.hex, stored.table, stored.data).hex()


def _store(new: Seal) -> None:
    new.digest = own_digest(new)
    new.save(force_insert=True)


def _before_saving(
    sender: type[models.Model], instance: models.Model, raw: bool, update_fields: frozenset[str] | None, **_: Any
) -> None:
    names = {name for field in sealed_fields(sender) for name in (field.name, field.attname)}
    if raw or (update_fields and names.isdisjoint(update_fields)):  # loaddata brings the seals along
        return
    rows = sender._base_manager.filter(pk=instance.pk)
    vars(instance)["_digests_before"] = digests_of(rows, lock=connection.in_atomic_block) if instance.pk else {}


def _after_saving(sender: type[models.Model], instance: models.Model, **_: Any) -> None:
    if (before := vars(instance).pop("_digests_before", None)) is not None:
        seal(sender, before, digests_of(sender._base_manager.filter(pk=instance.pk)))
