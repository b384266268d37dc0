"""Turning an instrument's folder into a batch, once."""

from collections.abc import Collection, Sequence

from django.db import transaction
from django.db.models import QuerySet

from confirm_app import audit, encoding
from confirm_app.actions.registration import register_batch
from confirm_app.actions.uploads import Received
from confirm_app.errors import Conflict
from confirm_app.models import Batch, Injection, MethodVersion, User
from confirm_app.models.watch import WatchedFolder
from confirm_app.permissions import Permission, require
from confirm_app.readers.file_names import is_wiff


@transaction.atomic
def take_folder(
    *,
    actor: User,
    path: str,
    name: str,
    stamp: str,
    method_version: MethodVersion,
    received: Sequence[Received],
    passed_over: Collection[str] = (),
) -> tuple[Batch, bool]:
    """Returns the batch that holds the folder's data, and whether it is new.

    A folder is known by its data, so a copy or a new name makes no second batch, and a name can be used again.
    `passed_over` are the hashes of its vendors' files that were not sent, as when converted copies lie beside them.
    """
    require(actor, Permission.UPLOAD)
    audit.lock_chain()  # of two watchers, the second waits here and then finds the first one's batch
    hashes = sorted(item.sha256 for item in received if item.kind in ("data", "vendor"))
    digest = encoding.digest(" ".join(hashes).encode())
    if earlier := WatchedFolder.objects.filter(digest=digest).first():
        WatchedFolder.objects.get_or_create(
            stamp=stamp, defaults={"path": path, "digest": digest, "batch": earlier.batch}
        )
        return earlier.batch, False
    from_here = Injection.on_record.filter(batch__in=batches_from(path))
    sample = from_here.filter(role=Injection.Role.SAMPLE, sha256__in=hashes).first()
    if sample := sample or _from_same_original(from_here, received, {*hashes, *passed_over}):
        raise Conflict(
            f"It changed after it became batch {sample.batch_id}. Add or replace files on that batch's page."
        )
    batch = register_batch(actor=actor, name=name, method_version=method_version, received=received, start=True)
    WatchedFolder.objects.create(path=path, stamp=stamp, digest=digest, batch=batch)
    summary = f"Took {batch.name} from a watched folder"
    audit.record(actor, "batch.taken_from_folder", summary, batch_id=batch.pk, after={"folder": path})
    return batch, True


def batches_from(path: str) -> QuerySet[Batch]:
    return Batch.objects.filter(pk__in=WatchedFolder.objects.filter(path=path).values("batch"))


def _from_same_original(
    injections: QuerySet[Injection], received: Sequence[Received], hashes: set[str]
) -> Injection | None:
    """Or a row of this same worklist that a wiff file did not yet hold: the instrument was still adding to it."""
    rows = injections.exclude(vendor_file=None).select_related("vendor_file")
    for sample in rows.filter(role=Injection.Role.SAMPLE):
        if sample.vendor_file and hashes.issuperset(sample.vendor_file.parts.values()):
            return sample
    worklists = [item.sha256 for item in received if item.kind == "worklist"]
    names = {item.name for item in received if is_wiff(item.name)}
    return rows.filter(sha256="", vendor_file__name__in=names, batch__attachments__sha256__in=worklists).first()
