"""Creating a batch, describing it, and sending it to the workers."""

from django.db import transaction
from django.db.models import Q

from confirm_app import audit
from confirm_app.actions.guards import checked_text, has_locks, lock_batch, require_open
from confirm_app.actions.injection_levels import require_levels_fit, take_up_levels
from confirm_app.actions.methods import require_in_use
from confirm_app.actions.processing.scheduling import reschedule, schedule
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.actions.vendor_files import can_convert_any
from confirm_app.audit.candidates import with_altered_candidates
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Batch, Injection, MethodVersion, Result, User
from confirm_app.permissions import Permission, require
from confirm_app.queries import news

_DETAILS = ("name", "material_kind", "material_source", "material_lot")


@transaction.atomic
def create_batch(
    *, actor: User, name: str, method_version: MethodVersion, simulated: bool = False, **material: str
) -> Batch:
    """A draft. `material` may hold material_kind, material_source and material_lot."""
    require(actor, Permission.UPLOAD)
    require_in_use(method_version)
    details = _checked_details({"name": name, **material})
    batch = Batch.objects.create(method_version=method_version, simulated=simulated, created_by=actor, **details)
    after = {**details, "method": str(method_version), "method_digest": method_version.digest, "simulated": simulated}
    audit.record(actor, "batch.created", f"Created the batch {batch.name}", batch_id=batch.pk, after=after)
    return batch


@transaction.atomic
def describe_batch(*, actor: User, batch: Batch, why: str = "", seen: int | None = None, **details: str) -> Batch:
    """Changes the name, or the record of the reference material."""
    require(actor, Permission.UPLOAD)
    batch = lock_batch(batch)
    after = {field: value for field, value in _checked_details(details).items() if getattr(batch, field) != value}
    if not after:
        return batch
    refuse_unseen(news.about_batch(batch, seen, "batch.described"))
    require_open(batch.injections.all())
    before, was_recorded = {field: getattr(batch, field) for field in after}, batch.material_recorded
    for field, value in after.items():
        setattr(batch, field, value)
    batch.save()
    if batch.material_recorded != was_recorded:
        reschedule(batch)
    summary, why = f"Changed the details of {batch.name}", checked_text(why, "reason")
    audit.record(actor, "batch.described", summary, batch_id=batch.pk, before=before, after=after, why=why)
    return batch


@transaction.atomic
def start_batch(*, actor: User, batch: Batch) -> Batch:
    require(actor, Permission.UPLOAD)
    batch = lock_batch(batch)
    if batch.status != Batch.Status.DRAFT:
        raise Conflict("The batch has already been started.")
    worklist = batch.attachments.filter(is_worklist=True).order_by("id").last()
    if worklist and worklist.problem:
        raise Refused(f"The worklist could not be used. {worklist.problem}", "files")
    if not batch.injections.exclude(sha256="").exists() and not can_convert_any(batch):
        reasons = [injection.error for injection in batch.injections.exclude(error="")[:1]]
        raise Refused(" ".join(["The batch has no data file.", *reasons]), "files")
    require_levels_fit(batch.method_version, batch.injections.all())
    schedule(batch)
    summary = f"Started {batch.name} with {batch.injections.count()} injections"
    audit.record(actor, "batch.started", summary, batch_id=batch.pk)
    return batch


@transaction.atomic
def reprocess_batch(
    *, actor: User, batch: Batch, why: str, method_version: MethodVersion | None = None, seen: int | None = None
) -> Batch:
    """Judges again, and reads again the files that failed and whatever another method version needs."""
    require(actor, Permission.REVIEW)
    batch = lock_batch(batch)
    refuse_unseen(news.about_batch(batch, seen, *news.INJECTIONS, *news.RESULTS))
    why = checked_text(why, "reason", required=batch.status in Batch.JUDGED)
    before, after = batch.method_version, method_version or batch.method_version
    if after != before:
        require_in_use(after)
    # With signed samples, only a run that was cut short may be taken up again.
    if after != before or batch.status != Batch.Status.FAILED:
        require_open(batch.injections.all())
        require_unlinked(batch)
    if after != before:
        take_up_levels(actor, batch, after)
        if batch.status != Batch.Status.DRAFT:  # a draft is checked when it is started
            advice = "On the Injections page, remove these levels or confirm the roles. Set the new levels afterwards."
            require_levels_fit(after, batch.injections.all(), advice)
    batch.method_version = after
    batch.save()
    # Altered candidates are replaced only once judging has refused them, which the audit trail then shows.
    refused = [each.pk for each in with_altered_candidates(batch)] if batch.status == Batch.Status.FAILED else []
    retried = batch.injections.filter(Q(status=Injection.Status.FAILED) | Q(pk__in=refused))
    if has_locks(batch):
        retried = retried.filter(role="sample", signoff=Injection.Signoff.OPEN)
    audit.update_sealed(retried, measured_with="")
    reschedule(batch)
    audit.record(
        actor,
        "batch.reprocessed",
        f"Asked for {batch.name} to be processed again with {after}",
        batch_id=batch.pk,
        before={"method": str(before), "method_digest": before.digest},
        after={"method": str(after), "method_digest": after.digest},
        why=why,
    )
    return batch


def require_unlinked(batch: Batch) -> None:
    if user := Result.objects.filter(links__batch=batch).first():
        raise Conflict(f"{user} in {user.batch.name} is linked to a result of this batch. Remove that link first.")


def _checked_details(details: dict[str, str]) -> dict[str, str]:
    if unknown := set(details) - set(_DETAILS):
        raise TypeError(f"A batch has no {', '.join(sorted(unknown))}.")
    if details.get("material_kind", "") not in ("", *Batch.Material.values):
        raise Refused(f"The kind of material is one of {', '.join(Batch.Material.values)}.", "material_kind")
    return {field: checked_text(text, field, limit=200, required=field == "name") for field, text in details.items()}
