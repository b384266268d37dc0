"""Names, roles, order, levels and dilutions: from a worklist, or as set on the page."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction
from django.db.models import Max

from confirm_app import audit
from confirm_app.actions.batches import require_unlinked
from confirm_app.actions.guards import checked_text, lock_batch, require_open
from confirm_app.actions.injection_levels import require_levels_fit
from confirm_app.actions.processing.scheduling import reschedule
from confirm_app.actions.reinjections import forget_replacements
from confirm_app.actions.sample_membership import follow_change
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.actions.vendor_files import assign_original, one_row_for_each_original
from confirm_app.engine.batch.levels import LEVELLED_ROLES
from confirm_app.engine.levels_fit import level_named
from confirm_app.engine.method import Level, SequenceEntry
from confirm_app.errors import Conflict, Refused
from confirm_app.jobs.heartbeats import known_converters
from confirm_app.models import Attachment, Batch, Injection, Reinjection, Result, User
from confirm_app.models.batch import QUANTITY_FIELDS
from confirm_app.permissions import Permission, require
from confirm_app.queries import news
from confirm_app.queries.sameness import same_sample
from confirm_app.queries.samples import samples_of
from confirm_app.readers.limits import LIMITS
from confirm_app.readers.worklists import match_data_or_originals
from confirm_app.readers.worklists.quantities import FACTORS, parse_factor
from confirm_app.readers.worklists.replacing import STATED, replacements

_EDITABLE = ("order", "name", "sample_id", "role", *QUANTITY_FIELDS)
_MAX_ORDER = 1_000_000


@transaction.atomic
def apply_worklist(
    *,
    actor: User,
    batch: Batch,
    entries: Sequence[SequenceEntry],
    attachment: Attachment | None = None,
    seen: int | None = None,
    note: str = "",
) -> None:
    """Rows without a file wait for one. Files without a row follow the listed ones, with their guessed roles.

    `note` says how the file was read, and stays with the batch.
    """
    require(actor, Permission.UPLOAD)
    batch = lock_batch(batch)
    if batch.status != Batch.Status.DRAFT:
        raise Conflict("The batch has been started. Change names and roles on its page.")
    refuse_unseen(news.about_batch(batch, seen, *news.INJECTIONS))
    if len(entries) > LIMITS.files_per_batch:
        raise Refused(f"A batch holds at most {LIMITS.files_per_batch} injections.", "worklist")
    forget_replacements(list(batch.injections.all()))
    audit.delete_sealed(batch.injections.filter(status=Injection.Status.AWAITING))
    originals = one_row_for_each_original(batch)
    unlisted = {injection.file_name: injection for injection in batch.injections.all()}
    converters = known_converters() if originals else []
    entries = sorted(entries, key=lambda entry: entry.order)
    number, levels = next_number(batch), batch.method_version.definition.levels
    rows = []
    matches = match_data_or_originals(entries, [name for name in unlisted if name not in originals], list(originals))
    for order, (entry, match) in enumerate(zip(entries, matches, strict=True), 1):
        if match in unlisted:
            injection = unlisted.pop(match)
        else:
            file_name = checked_text(entry.file, "file", limit=255, required=True)
            injection = Injection(batch=batch, number=number, file_name=file_name, status=Injection.Status.AWAITING)
            number += 1
        if match in originals:
            injection.file_name = checked_text(entry.file, "file", limit=255, required=True)
            assign_original(injection, originals[match], converters)
        values = {"order": order, "name": entry.name or entry.file, "sample_id": entry.sample_id, "role": entry.role}
        _assign(injection, values | {field: getattr(entry, field) for field in QUANTITY_FIELDS}, levels)
        injection.role_guessed, injection.in_worklist = entry.role_guessed, True
        injection.save()
        rows.append(injection)
    replacing = _replace_as_listed(actor, entries, rows)
    for order, injection in enumerate(unlisted.values(), len(entries) + 1):
        injection.order, injection.in_worklist = order, False
        injection.save()
    with audit.sealing(batch.attachments.all()):
        batch.attachments.filter(is_worklist=True).update(applied=False, problem="")
        if attachment:
            batch.attachments.filter(pk=attachment.pk).update(is_worklist=True, applied=True, problem="")
    after = [
        {"file": each.file_name, **_recorded(each), **replacing.get(each.pk, {})} for each in batch.injections.all()
    ]
    summary = f"Applied a worklist of {len(entries)} rows to {batch.name}"
    audit.record(actor, "batch.worklist_applied", summary, batch_id=batch.pk, after=after, why=note)


@transaction.atomic
def update_injections(
    *, actor: User, batch: Batch, changes: Mapping[int, Mapping[str, Any]], why: str = "", seen: int | None = None
) -> int:
    """`changes` gives order, name, sample_id, role, level, dilution or cutoff_factor by injection id.

    Giving a role confirms it, and lets a held injection join. A batch that has been started is judged again.
    Returns how many injections changed.
    """
    require(actor, Permission.UPLOAD)
    batch = lock_batch(batch)
    unseen = news.about_batch(batch, seen, *news.INJECTIONS, "batch.reprocessed")
    injections = {injection.pk: injection for injection in batch.injections_and_held}
    if set(changes) - set(injections):
        raise Conflict("An injection is no longer in this batch. Load the page again.")
    before, after, edited = {}, {}, set()
    samples = samples_of(injections[pk] for pk in changes)
    for pk, values in changes.items():
        injection = injections[pk]
        old = _described(injection)
        _assign(injection, values, batch.method_version.definition.levels)
        injection.role_guessed &= "role" not in values
        if not injection.role_guessed:
            injection.presence = Injection.Presence.PRESENT
        if fields := {field for field, value in _described(injection).items() if value != old[field]}:
            require_open([injection])
            # Every signature covers the references, blanks and controls, with all that describes them.
            if fields & {"order", "role"} or (injection.role != "sample" and fields - {"role_guessed"}):
                require_open(injections.values(), "This change affects every result of the batch.")
            if fields & {"name", "sample_id", "role"}:
                _require_links_fit(injection)
            if fields & {"sample_id", "role"}:
                _require_files_fit(injection)
            if fields & {"role", "level", "presence"} and batch.status != Batch.Status.DRAFT and injection.level:
                require_levels_fit(batch.method_version, [injection])
            # Rows that still await their files may all name the same wiff file.
            key = f"{injection.file_name} ({injection.number})" if injection.file_name in after else injection.file_name
            before[key] = {field: old[field] for field in sorted(fields)}
            after[key] = {field: getattr(injection, field) for field in sorted(fields)}
            edited |= fields - {"role_guessed"}
            injection.save()
    if after or any(event.actor_id != actor.pk for event in unseen):  # a double click finds only its own change
        refuse_unseen(unseen)
    if len({injection.order for injection in injections.values()}) < len(injections):
        raise Refused("Two injections have the same place in the order.", "order")
    if after:
        why = checked_text(why, "reason", required=bool(edited - {"presence"}) and batch.changes.exists())
        if edited:
            require_unlinked(batch)
            reschedule(batch)
        what = "names, roles or order" if edited.isdisjoint(QUANTITY_FIELDS) else "roles, levels or factors"
        summary = f"Set the {what} of {len(after)} injections in {batch.name}"
        audit.record(actor, "injection.changed", summary, batch_id=batch.pk, before=before, after=after, why=why)
        if not edited.isdisjoint(("name", "sample_id", "role", "order")):
            follow_change(actor, batch, samples, why)
    return len(after)


@transaction.atomic
def remove_injection(*, actor: User, injection: Injection) -> None:
    """Only before the start. Its file stays in the store, and its hash in the audit trail."""
    require(actor, Permission.UPLOAD)
    batch = lock_batch(injection.batch_id)
    if batch.status != Batch.Status.DRAFT:
        raise Conflict("An injection cannot be removed once its batch has been started.")
    before = {"file": injection.file_name, "sha256": injection.sha256, **_recorded(injection)}
    forget_replacements([injection])
    if audit.delete_sealed(batch.injections.filter(pk=injection.pk)):
        summary = f"Removed {injection.file_name} from {batch.name}"
        audit.record(actor, "injection.removed", summary, batch_id=batch.pk, before=before)


def next_number(batch: Batch) -> int:
    return (Injection.on_record.filter(batch=batch).aggregate(last=Max("number"))["last"] or 0) + 1


def _replace_as_listed(actor: User, entries: list[SequenceEntry], rows: list[Injection]) -> dict[int, dict[str, str]]:
    """Returns what the audit event says of it, by the later injection's id."""
    found, causes = replacements(entries)
    for at, cause in causes.items():
        raise Refused(f"{entries[at].file}: in replaces, {cause}.", "worklist")
    told = {}
    for later, earlier in found.items():
        reason = checked_text(entries[later].replaces_reason, "reason") or STATED
        Reinjection.objects.create(injection=rows[later], replaces=rows[earlier], reason=reason, made_by=actor)
        told[rows[later].pk] = {"replaces": rows[earlier].file_name, "replaces_reason": reason}
    return told


def _require_links_fit(injection: Injection) -> None:
    """Or one sample's ions would complete the identification of another."""
    linking = Result.objects.filter(injection=injection)
    for link in Result.including_retired.filter(linked_from__in=linking).select_related("injection", "batch"):
        if not same_sample(injection, link.injection):
            raise Conflict(
                f"A result of {injection.file_name} is linked to {link} in {link.batch.name}, "
                "which would no longer be the same sample. Remove that link first."
            )


def _require_files_fit(injection: Injection) -> None:
    """A file that is evidence belongs to the sample, and would stay behind."""
    for result in Result.objects.filter(injection=injection).exclude(decision_text=""):
        if any(item.sha256 for item in result.decision.evidence):
            raise Conflict(f"{result} uses a file that is attached to its sample. Remove that evidence first.")


def _described(injection: Injection) -> dict[str, Any]:
    return {field: getattr(injection, field) for field in (*_EDITABLE, "role_guessed", "presence")}


def _recorded(injection: Injection) -> dict[str, Any]:
    """Without a level and factors that say nothing."""
    unsaid = {field for field in QUANTITY_FIELDS if getattr(injection, field) in ("", 1)}
    return {field: value for field, value in _described(injection).items() if field not in (*unsaid, "presence")}


def _assign(injection: Injection, values: Mapping[str, Any], levels: Sequence[Level]) -> None:
    for field, value in values.items():
        if field in FACTORS:
            value = _factor(injection, field, value)
        if field == "level":
            value = checked_text(value, field, limit=200)
            value = level_named(levels, value) or value
        if field == "role" and value not in Injection.Role.values:
            raise Refused(f"{injection.file_name}: the role is one of {', '.join(Injection.Role.values)}.", field)
        if field == "order" and not (isinstance(value, int) and 0 < value <= _MAX_ORDER):
            raise Refused(f"{injection.file_name}: the order is a whole number from 1.", field)
        if field in ("name", "sample_id"):
            value = checked_text(value, field, limit=255, required=field == "name")
        if field not in _EDITABLE:
            raise TypeError(f"An injection's {field} cannot be set.")
        setattr(injection, field, value)
    if injection.role not in LEVELLED_ROLES:
        if values.get("level"):
            raise Refused(f"{injection.file_name}: only a reference or a positive control has a level.", "level")
        injection.level = ""


def _factor(injection: Injection, field: str, value: str | float) -> float:
    try:
        return parse_factor(str(value))
    except ValueError as error:
        what = "dilution" if field == "dilution" else "cut-off factor"
        raise Refused(f"{injection.file_name}: the {what} {error}.", field) from None
