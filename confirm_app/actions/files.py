"""Adding files to a batch, and replacing one."""

from collections.abc import Iterable, Mapping, Sequence

from django.db import transaction
from django.db.models import Max

from confirm_app import audit, storage
from confirm_app.actions.batches import create_batch, require_unlinked, start_batch
from confirm_app.actions.guards import checked_text, lock_batch, require_open
from confirm_app.actions.injections import apply_worklist, next_number
from confirm_app.actions.processing.scheduling import reschedule
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.actions.uploads import Received, Upload, accept, checked, receive
from confirm_app.actions.vendor_files import (
    assign_original,
    has_converted_copy,
    is_copy_of,
    keep_replacement,
    keep_vendor_files,
    name_after_file,
    stands_for_whole_wiff,
)
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import SequenceEntry
from confirm_app.errors import Conflict, Refused
from confirm_app.jobs.heartbeats import known_converters
from confirm_app.models import Batch, Injection, MethodVersion, User, VendorFile
from confirm_app.permissions import Permission, require
from confirm_app.queries import news
from confirm_app.readers.file_names import is_wiff
from confirm_app.readers.limits import LIMITS
from confirm_app.readers.worklists import match_files, match_originals, preview_worklist


def upload_batch(
    *,
    actor: User,
    name: str,
    method_version: MethodVersion,
    uploads: Iterable[Upload],
    simulated: bool = False,
    **material: str,
) -> Batch:
    """Creates, fills and starts a batch, or does none of it."""
    require(actor, Permission.UPLOAD)
    received = receive(uploads)
    with transaction.atomic():
        batch = create_batch(actor=actor, name=name, method_version=method_version, simulated=simulated, **material)
        attach_files(actor=actor, batch=batch, received=received)
        return start_batch(actor=actor, batch=batch)


def add_files(
    *, actor: User, batch: Batch, uploads: Iterable[Upload], seen: int | None = None, attended: bool = False
) -> list[Received]:
    """Data files, a worklist, or zips of them. A file sent twice counts once. A started batch is judged again.

    `attended` means that a person is at the page. Each file is then checked at once, and a started batch refuses a
    damaged one and holds a guessed reference back until its role is confirmed.
    """
    require(actor, Permission.UPLOAD)
    received = [checked(item) if attended else item for item in receive(uploads)]
    attach_files(actor=actor, batch=batch, received=received, seen=seen, attended=attended)
    return received


@transaction.atomic
def attach_files(
    *,
    actor: User,
    batch: Batch,
    received: Sequence[Received],
    seen: int | None = None,
    attended: bool = False,
    code_page: str = "",
) -> None:
    require(actor, Permission.UPLOAD)
    batch = lock_batch(batch)
    if batch.status in (Batch.Status.SUBMITTED, Batch.Status.APPROVED):
        raise Conflict(f"The batch is locked, because it is {batch.status}.")
    injections, started = list(batch.injections_and_held), batch.status != Batch.Status.DRAFT
    data = [item for item in received if item.kind == "data"]
    if started and (damaged := [f"{item.error}." for item in data if item.error]):
        raise Refused(" ".join([*damaged, "Nothing was added to the batch."]), "files")
    if attended and not started:
        _take_whole_copies(actor, injections, data)
    data = _new_data(injections, data)
    originals = keep_vendor_files(batch, [item for item in received if item.kind == "vendor"])
    attached = set(batch.attachments.values_list("name", "sha256"))
    documents = [d for d in received if d.kind in ("worklist", "other") and (d.name, d.sha256) not in attached]
    worklists = [document.name for document in documents if document.kind == "worklist"]
    if len(worklists) > 1:
        raise Refused(f"There is more than one worklist: {', '.join(worklists)}. Send only one.", "files")
    if worklists:  # it replaces every name and role
        refuse_unseen([e for e in news.about_batch(batch, seen, *news.NAMES) if e.actor_id != actor.pk])
    added = _add_injections(batch, injections, data, holding=attended and started) if data else []
    added += _add_originals(batch, originals, holding=attended and started) if originals else []
    if any(injection.presence == Injection.Presence.PRESENT for injection in added):
        reschedule(batch)
    if data or documents or originals:
        _record_upload(actor, batch, [*data, *documents], list(originals))
    for document in documents:
        _attach_document(actor, batch, document, code_page)
    accept(received)


def replace_file(
    *,
    actor: User,
    injection: Injection,
    upload: Upload,
    why: str = "",
    seen: int | None = None,
    attended: bool = False,
    more_parts: Sequence[Upload] = (),
) -> Injection:
    """The injection keeps its name, role and place. The earlier file stays in the store.

    `more_parts` are the other files of a vendor's folder, or those beside a wiff file.
    """
    require(actor, Permission.UPLOAD)
    received = [checked(item) if attended else item for item in receive([upload, *more_parts])]
    is_original = bool(received) and all(item.kind == "vendor" for item in received)
    if not is_original and (len(received) != 1 or received[0].kind != "data" or received[0].error):
        raise Refused(next((i.error for i in received if i.error), f"{upload[0]} is not one data file."), "file")
    with transaction.atomic():
        batch = lock_batch(injection.batch_id)
        if not batch.injections.filter(pk=injection.pk).exists():
            raise Conflict(f"{injection.name} is no longer in this batch.")
        injection = batch.injections.get(pk=injection.pk)
        require_open([injection] if injection.role == "sample" else batch.injections.all())
        require_unlinked(batch)
        refuse_unseen(news.about_injection(injection, seen))
        namesakes = batch.injections_and_held.exclude(pk=injection.pk).filter(file_name=received[0].name)
        if not is_wiff(received[0].name) and namesakes.exists():
            raise Conflict(f"Another injection of this batch has a file named {received[0].name}.", "file")
        why = checked_text(why, "reason", required=injection.status == Injection.Status.DONE)
        before = _file_of(injection)
        if is_original:
            _record_upload(actor, batch, [], [keep_replacement(injection, received)])
        else:
            _set_file(injection, received[0])
        accept(received)
        reschedule(batch)
        _record_replacement(actor, injection, before, why)
    return injection


@transaction.atomic
def link_files(*, actor: User, batch: Batch, files: Mapping[int, str]) -> None:
    """Gives rows of a draft's worklist, by id, files that are there under another name. Each file's own row goes."""
    require(actor, Permission.UPLOAD)
    batch = lock_batch(batch)
    if batch.status != Batch.Status.DRAFT:
        raise Conflict("The batch has been started. Add the row's file, and withdraw the other injection.")
    for pk, name in files.items():
        row = batch.injections.filter(pk=pk, sha256="", vendor_file=None).first()
        if row is None:
            raise Conflict(f"The row for {name} no longer waits for a file. Load the page again.")
        spare = batch.injections.filter(file_name=name, in_worklist=False).exclude(sha256="", vendor_file=None).first()
        if spare is None:
            raise Refused(
                f"{row.name}: this batch has no unassigned file named {name}. Choose one from the list.", "file"
            )
        before = _file_of(row)
        audit.delete_sealed(batch.injections.filter(pk=spare.pk))
        for field in ("file_name", "sha256", "size", "status", "error", "vendor_file", "origin"):
            setattr(row, field, getattr(spare, field))
        row.save()
        _record_replacement(actor, row, before, "The worklist gives this file another name.")


def _take_whole_copies(actor: User, injections: list[Injection], data: list[Received]) -> None:
    """In a draft, a file that is sent again takes the place of its damaged copy."""
    damaged = {injection.file_name: injection for injection in injections if injection.sha256 and injection.error}
    for item in data:
        if (injection := damaged.get(item.name)) and injection.sha256 != item.sha256:
            before, why = _file_of(injection), injection.error
            _set_file(injection, item)
            _record_replacement(actor, injection, before, why)


def _file_of(injection: Injection) -> dict[str, str]:
    return {"file": injection.file_name, "sha256": injection.sha256}


def _record_upload(actor: User, batch: Batch, files: list[Received], originals: list[VendorFile]) -> None:
    after = {item.name: item.sha256 for item in files}
    names = [*after, *(original.name for original in originals)]
    after |= {part: sha256 for original in originals for part, sha256 in original.parts.items()}
    summary = f"Uploaded {names[0] if len(names) == 1 else f'{len(names)} files'} to {batch.name}"
    audit.record(actor, "batch.files_added", summary, batch_id=batch.pk, after=after)


def _record_replacement(actor: User, injection: Injection, before: dict[str, str], why: str) -> None:
    summary, after = f"Replaced the file of {injection.name}", _file_of(injection)
    audit.record(actor, "injection.replaced", summary, batch_id=injection.batch_id, before=before, after=after, why=why)


def _new_data(injections: list[Injection], data: list[Received]) -> list[Received]:
    known = {i.file_name: i.sha256 for i in injections if i.sha256}
    new = []
    for item in data:
        if item.name not in known:
            known[item.name] = item.sha256
            new.append(item)
        elif known[item.name] != item.sha256:
            raise Conflict(
                f"The batch has another file named {item.name}. Rename this one, or replace that one.", "files"
            )
    return new


def _add_injections(batch: Batch, injections: list[Injection], data: list[Received], holding: bool) -> list[Injection]:
    waiting = [injection for injection in injections if not injection.sha256 and not injection.locked]
    listed: dict[str, Injection] = {}
    for whole in [row for row in waiting if stands_for_whole_wiff(row) and not row.in_worklist]:
        if copy := next((i.name for i in data if i.name not in listed and is_copy_of(whole.file_name, i.name)), None):
            listed[copy] = whole
            waiting.remove(whole)
            if whole.role_guessed and batch.status == Batch.Status.DRAFT:
                name_after_file(whole, copy)
    names = [item.name for item in data if item.name not in listed]
    taken = [injection.file_name for injection in injections if injection.sha256]
    matches = match_files(_entries(waiting), names, taken=taken, partial=True) if waiting else []
    listed |= {name: injection for name, injection in zip(matches, waiting, strict=True) if name}
    listed |= _new_rows(batch, injections, [item.name for item in data if item.name not in listed], holding)
    for item in data:
        _require_may_join(batch, injections, listed[item.name], item.name)
        _set_file(listed[item.name], item)
    return [listed[item.name] for item in data]


def _add_originals(batch: Batch, originals: dict[VendorFile, list[Injection]], holding: bool) -> list[Injection]:
    """Each gets the rows that name it, or else a row of its own."""
    injections, converters = list(batch.injections_and_held), known_converters()
    rows = {original.name: list(inherited) for original, inherited in originals.items()}
    waiting = [injection for injection in injections if not injection.has_file and not injection.locked]
    for injection, name in zip(waiting, match_originals(_entries(waiting), list(rows)), strict=True):
        if name:
            rows[name].append(injection)
    unlisted = [name for name in rows if not rows[name] and not has_converted_copy(name, injections)]
    rows |= {name: [row] for name, row in _new_rows(batch, injections, unlisted, holding).items()}
    for original in originals:
        for row in rows[original.name]:
            _require_may_join(batch, injections, row, original.name)
            assign_original(row, original, converters)
            row.save()
    return [row for own in rows.values() for row in own]


def _entries(injections: list[Injection]) -> list[SequenceEntry]:
    return [SequenceEntry(each.order, each.file_name, each.name, "sample") for each in injections]


def _new_rows(batch: Batch, injections: list[Injection], names: list[str], holding: bool) -> dict[str, Injection]:
    """For files that no row names. They are not yet saved."""
    if len(injections) + len(names) > LIMITS.files_per_batch:
        raise Refused(f"A batch holds at most {LIMITS.files_per_batch} injections.", "files")
    last = Injection.on_record.filter(batch=batch).aggregate(last=Max("order"))["last"] or 0
    number, rows = next_number(batch), {}
    for step, name in enumerate(names):
        rows[name] = row = Injection(batch=batch, number=number + step, order=last + 1 + step)
        name_after_file(row, name)
        if holding and row.role == Injection.Role.REFERENCE:
            row.presence = Injection.Presence.HELD
    return rows


def _require_may_join(batch: Batch, injections: list[Injection], row: Injection, file_name: str) -> None:
    if row.role != "sample":
        require_open(injections, f"{file_name} affects every result of the batch.")
        require_unlinked(batch)


def _set_file(injection: Injection, item: Received) -> None:
    injection.file_name, injection.sha256, injection.size = item.name, item.sha256, item.size
    injection.error = item.error
    injection.status = Injection.Status.FAILED if item.advice else Injection.Status.UPLOADED
    injection.measured_with, injection.vendor_file, injection.origin = "", None, None
    injection.save()


def _attach_document(actor: User, batch: Batch, document: Received, code_page: str) -> None:
    is_worklist = document.kind == "worklist"
    attachment = batch.attachments.create(name=document.name, sha256=document.sha256, is_worklist=is_worklist)
    if not is_worklist:
        return
    try:
        levels, path = batch.method_version.definition.levels, storage.local_path(document.sha256)
        read = preview_worklist(path, name=document.name, levels=levels, answers={"encoding": code_page})
        read.require_ready()
        apply_worklist(actor=actor, batch=batch, entries=read.entries, attachment=attachment, note=read.code_page_note)
    except (InputError, Refused) as error:
        attachment.problem = str(error)
        attachment.save()
