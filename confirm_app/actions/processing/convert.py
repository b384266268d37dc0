"""The job that converts one vendor's file, and hands what came out to its injections."""

import time
from pathlib import Path
from typing import cast

import msgspec
from django.conf import settings
from django.db import transaction
from django.db.models import F, Max, QuerySet
from django.template.defaultfilters import filesizeformat, pluralize

from confirm_app import audit, jobs, storage
from confirm_app.actions.guards import lock_batch
from confirm_app.actions.processing import measure
from confirm_app.actions.processing.scheduling import judge_when_read, measuring_digest, schedule
from confirm_app.actions.vendor_files import assign_original, name_after_file, stands_for_whole_wiff
from confirm_app.conversion.allowance import Allowance
from confirm_app.conversion.converting import Converted, Output, Unconvertible, convert
from confirm_app.conversion.origins import converted_origin, origin_of
from confirm_app.conversion.process import Progress
from confirm_app.conversion.rows import allot
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import SequenceEntry
from confirm_app.models import Batch, Injection, Job, VendorFile
from confirm_app.readers.worklists import file_stem
from confirm_app.storage.disk import require_space

QUEUE = "bulk"
_PROGRESS_EVERY_S = 2
_TELLING_LETTERS = 4  # a shorter name is found in many a file's name by chance


def run(job: Job) -> None:
    if (original := _begin(job)) is None:
        return
    parts, allowed = original.parts, Allowance(settings.JOB_TIME_LIMIT_S, settings.JOB_MEMORY_LIMIT_MB)
    with storage.scratch_dir() as work:
        require_space(work, original.size)
        try:
            converted = convert(parts, lambda part: storage.local_path(parts[part]), work, allowed, _reporter(original))
        except Unconvertible as error:
            with transaction.atomic():
                jobs.complete(job)
                give_up(job, str(error))
            return
        except InputError as error:
            raise InputError(f"{error}.", original.name) from None
        stored = {output.path: storage.put(output.path, provisional=True) for output in converted.outputs}
    with transaction.atomic():
        jobs.complete(job)
        batch = lock_batch(original.batch_id)
        if rows := list(_pending(original.pk)):  # else they have been given other files meanwhile
            _Delivery(batch, original, converted, stored).hand_to(rows)


@transaction.atomic
def give_up(job: Job, cause: str) -> None:
    batch = lock_batch(cast(int, job.batch_id))
    if rows := list(_pending(job.subject_id)):
        original = VendorFile.objects.get(pk=job.subject_id)
        _fail(batch, original, dict.fromkeys(rows, cause.removeprefix(f"{original.name}: ")))
        judge_when_read(batch)


def _pending(original_id: int) -> QuerySet[Injection]:
    return Injection.objects.filter(vendor_file=original_id, sha256="", status__in=Injection.PENDING)


@transaction.atomic
def _begin(job: Job) -> VendorFile | None:
    batch = lock_batch(cast(int, job.batch_id))
    if not audit.update_sealed(_pending(job.subject_id), status=Injection.Status.PROCESSING):
        jobs.complete(job)
        return None
    if batch.status == Batch.Status.QUEUED:
        batch.status = Batch.Status.PROCESSING
        batch.save(update_fields=["status"])
    VendorFile.objects.filter(pk=job.subject_id).update(progress="")
    return VendorFile.objects.get(pk=job.subject_id)


def _reporter(original: VendorFile) -> Progress:
    reported_at = time.monotonic()

    def report(files: int, size: int) -> None:
        nonlocal reported_at
        require_space(settings.FILE_UPLOAD_TEMP_DIR, 0)
        if files and time.monotonic() > reported_at + _PROGRESS_EVERY_S:
            reported_at, text = time.monotonic(), f"{files} file{pluralize(files)}, {filesizeformat(size)}"
            VendorFile.objects.filter(pk=original.pk).update(progress=text)

    return report


def _fail(batch: Batch, original: VendorFile, causes: dict[Injection, str]) -> None:
    """`measured_with` keeps them from being tried again until someone asks for that."""
    tried_with = measuring_digest(batch.method_version.definition)
    for row, cause in causes.items():
        row.status, row.error, row.measured_with = Injection.Status.FAILED, f"{original.name}: {cause}", tried_with
        row.info, row.store_sha256 = {}, ""
        row.save()
        row.detections.all().delete()
    for error in dict.fromkeys(row.error for row in causes):
        summary = f"Could not convert {original.name}"
        audit.record(None, "injection.failed", summary, batch_id=batch.pk, after={"error": error})


class _Delivery:
    """Each file goes to the row that names its sample. One that no row names becomes an injection of its own."""

    def __init__(
        self, batch: Batch, original: VendorFile, converted: Converted, stored: dict[Path, storage.Stored]
    ) -> None:
        self._batch, self._original, self._converted, self._stored = batch, original, converted, stored
        self._origin = msgspec.to_builtins(converted_origin(origin_of(original.parts), converted))
        self._on_record = Injection.on_record.filter(batch=batch)
        self._taken = set(batch.injections_and_held.exclude(sha256="").values_list("file_name", flat=True))
        self._was_judged = batch.changes.exists()

    def hand_to(self, rows: list[Injection]) -> None:
        entries = [SequenceEntry(row.order, row.file_name, row.name, "sample") for row in rows]
        allotment = allot(self._original.name, entries, self._converted, self._taken, self._alias())
        outcomes, unlisted = dict(zip(rows, allotment.of_rows, strict=True)), self._not_withdrawn(allotment.unlisted)
        skipped = self._converted.skipped and f"The converter skipped a sample. It said: {self._converted.skipped}"
        whole = rows[0] if len(rows) == 1 and stands_for_whole_wiff(rows[0]) else None
        if whole and isinstance(outcomes[whole], str):
            outcomes[whole] = skipped or outcomes[whole]
            if unlisted:
                outcomes[whole] = first = unlisted.pop(0)
                name_after_file(whole, first.name)
                whole.role = Injection.Role.SAMPLE if self._must_be_confirmed(whole) else whole.role
        more: list[Output | str] = [*unlisted]
        more += [skipped] if skipped and not any(isinstance(each, str) for each in outcomes.values()) else []
        for row, outcome in outcomes.items():
            if isinstance(outcome, Output):
                self._give(row, outcome)
        outcomes |= self._add_rows(more, None if self._was_judged else whole)
        _fail(self._batch, self._original, {row: each for row, each in outcomes.items() if isinstance(each, str)})
        hashes = [row.sha256 for row in outcomes]
        transaction.on_commit(lambda: storage.accept(hashes), robust=True)
        if more or whole:
            schedule(self._batch)
        else:  # which spares a batch of many files a look at every row after each
            jobs.enqueue_all(measure, [row.pk for row in rows if row.sha256], batch_id=self._batch.pk)
            judge_when_read(self._batch)

    def _alias(self) -> str:
        """A wiff file that is named after a sample must not pass that name on to other clients' files."""
        stem, outputs = file_stem(self._original.name).casefold(), self._converted.outputs
        samples = self._on_record.filter(role=Injection.Role.SAMPLE)
        names = [file_stem(output.name) for output in outputs]
        names += [text for row in samples if not stands_for_whole_wiff(row) for text in (row.name, row.sample_id)]
        if len(outputs) == 1 or not any(len(name) >= _TELLING_LETTERS and name.casefold() in stem for name in names):
            return ""
        return f"wiff{self._batch.vendor_files.filter(name=self._original.name).earliest('pk').pk}"

    def _not_withdrawn(self, outputs: list[Output]) -> list[Output]:
        """Converting again for one sample must not bring back another that was withdrawn."""
        own = self._on_record.filter(vendor_file__name=self._original.name).exclude(sha256="")
        is_repeat = own.exclude(presence=Injection.Presence.WITHDRAWN).exists()
        known = set(own.values_list("file_name", flat=True)) if is_repeat else set()
        return [output for output in outputs if output.name not in known]

    def _must_be_confirmed(self, row: Injection) -> bool:
        """A guess may not change results that someone has seen, nor a curve, nor stand beside a stated reference."""
        if row.role != Injection.Role.REFERENCE:
            return self._was_judged and row.role != Injection.Role.SAMPLE
        stated = self._batch.injections.filter(role=row.role, role_guessed=False).exclude(pk=row.pk)
        return self._was_judged or bool(self._batch.method_version.definition.levels) or stated.exists()

    def _add_rows(self, outcomes: list[Output | str], after: Injection | None) -> dict[Injection, Output | str]:
        last = self._on_record.aggregate(number=Max("number"), order=Max("order"))
        if after and outcomes:
            audit.update_sealed(self._on_record.filter(order__gt=after.order), order=F("order") + len(outcomes))
        added = {}
        for step, outcome in enumerate(outcomes, 1):
            order = (after.order if after else last["order"]) + step
            row = Injection(batch=self._batch, number=last["number"] + step, order=order)
            assign_original(row, self._original, ())
            name_after_file(row, outcome.name if isinstance(outcome, Output) else self._original.name)
            if isinstance(outcome, Output):
                row.presence = Injection.Presence.HELD if self._must_be_confirmed(row) else row.presence
                self._give(row, outcome)
            else:
                row.role = Injection.Role.SAMPLE
                row.save()
            added[row] = outcome
        return added

    def _give(self, row: Injection, output: Output) -> None:
        row.file_name = output.name if output.name not in self._taken else f"{self._original.name[-240:]}.mzML"
        row.sha256, row.size = self._stored[output.path]
        row.status = Injection.Status.UPLOADED if row.presence else Injection.Status.QUEUED
        row.origin, row.error = self._origin, ""
        row.save()
        summary, after = f"Converted {self._original.name} to {row.file_name}", {"file": row.file_name}
        after |= {"sha256": row.sha256, "origin": self._origin}
        audit.record(None, "injection.converted", summary, batch_id=self._batch.pk, after=after)
