"""Turning an instrument's folder into a batch, once."""

from collections.abc import Sequence

from django.db import transaction

from confirm_app import audit, encoding
from confirm_app.actions.registration import register_batch
from confirm_app.actions.uploads import Received
from confirm_app.errors import Conflict
from confirm_app.models import Batch, Injection, MethodVersion, User
from confirm_app.models.watch import WatchedFolder
from confirm_app.permissions import Permission, require


@transaction.atomic
def take_folder(
    *, actor: User, path: str, name: str, stamp: str, method_version: MethodVersion, received: Sequence[Received]
) -> tuple[Batch, bool]:
    """Returns the batch that holds the folder's data, and whether it is new.

    A folder is known by its data, so a copy or a new name makes no second batch, and a name can be used again.
    """
    require(actor, Permission.UPLOAD)
    audit.lock_chain()  # of two watchers, the second waits here and then finds the first one's batch
    hashes = sorted(item.sha256 for item in received if item.kind == "data")
    digest = encoding.digest(" ".join(hashes).encode())
    if earlier := WatchedFolder.objects.filter(digest=digest).first():
        WatchedFolder.objects.get_or_create(
            stamp=stamp, defaults={"path": path, "digest": digest, "batch": earlier.batch}
        )
        return earlier.batch, False
    from_here = Injection.on_record.filter(batch__in=WatchedFolder.objects.filter(path=path).values("batch"))
    if sample := from_here.filter(role=Injection.Role.SAMPLE, sha256__in=hashes).first():
        raise Conflict(
            f"It changed after it became batch {sample.batch_id}. Add or replace files on that batch's page."
        )
    batch = register_batch(actor=actor, name=name, method_version=method_version, received=received, start=True)
    WatchedFolder.objects.create(path=path, stamp=stamp, digest=digest, batch=batch)
    summary = f"Took {batch.name} from a watched folder"
    audit.record(actor, "batch.taken_from_folder", summary, batch_id=batch.pk, after={"folder": path})
    return batch, True
