"""Deciding which jobs a batch needs. The caller holds the batch's lock."""

from itertools import pairwise

from msgspec.structs import replace

from confirm_app import audit, encoding, jobs
from confirm_app.actions.guards import has_locks
from confirm_app.actions.sample_membership import follow_injections
from confirm_app.engine.batch.placing import Suspects
from confirm_app.engine.conclusions import DEFAULT_SPREAD_PERCENT
from confirm_app.engine.method import Method
from confirm_app.engine.standards import get_standard
from confirm_app.engine_version import ENGINE
from confirm_app.jobs.handlers import load_handler
from confirm_app.models import Batch, Injection

RESULTS_WORTH_A_SHARE = 2000

# Handlers call this module when they finish, so it knows them only as the queue does: by the name in a job's row.
_CONVERT = "confirm_app.actions.processing.convert"
_MEASURE = "confirm_app.actions.processing.measure"
_JUDGE = "confirm_app.actions.processing.judge"
_JUDGE_SHARE = "confirm_app.actions.processing.judge_share"


def measuring_digest(method: Method) -> str:
    """Equal for two methods that differ only in how peaks are judged, so that their files need no second reading."""
    settings = replace(method.settings, reference_rule=None, blank_limit_percent=0.0, void_time_min=None, approvers=1)
    settings = replace(settings, cutoff_rule="reaches", qc_bracketing=False, open_positives_singly=False)
    settings = replace(settings, column="", column_polarity=None, same_run_hours=0.0, reporting_limit_from="analyte")
    standard = get_standard(method.standard)
    spectra = standard.traces_spectra, standard.needs_survey
    settings = replace(settings, spread_percent=DEFAULT_SPREAD_PERCENT)
    analytes = [(analyte.ions, analyte.rt_min, analyte.rt_window_min) for analyte in method.analytes]
    with_isotopes = [a.formula if any(ion.tolerance_ppm for ion in a.ions) else None for a in method.analytes]
    suspects = Suspects(method)
    places: list[object] = [
        (position, rti, suspects.deviation_percent(position)) for position, rti in suspects.rti.items()
    ]
    places += [analyte.marker_index for analyte in method.analytes] if places else []
    return encoding.digest(encoding.to_json([ENGINE, settings, analytes, with_isotopes, places, spectra]))


def reschedule(batch: Batch) -> None:
    if batch.status != Batch.Status.DRAFT:
        schedule(batch)


def schedule(batch: Batch) -> None:
    unlocked = batch.injections.filter(signoff=Injection.Signoff.OPEN)
    for injection in unlocked.filter(sha256="", vendor_file=None, error=""):
        injection.status, injection.error = Injection.Status.FAILED, f"{injection.file_name}: no such file was uploaded"
        injection.save()
    unread = unlocked.exclude(sha256="", vendor_file=None).exclude(
        measured_with=measuring_digest(batch.method_version.definition)
    )
    if has_locks(batch):
        # Signed samples rest on these peaks, even if the software has been upgraded since.
        unread = unread.filter(measured_with="")
    rows = list(unread.values_list("pk", "sha256", "vendor_file"))
    if originals := {original: None for _, sha256, original in rows if original and not sha256}:
        jobs.enqueue_all(load_handler(_CONVERT), list(originals), batch_id=batch.pk)
    jobs.enqueue_all(load_handler(_MEASURE), [pk for pk, sha256, _ in rows if sha256], batch_id=batch.pk)
    audit.update_sealed(unread, status=Injection.Status.QUEUED, error="")
    batch.status, batch.error, batch.generation = Batch.Status.QUEUED, "", batch.generation + 1
    batch.save()
    follow_injections(batch)
    judge_when_read(batch)


def judge_when_read(batch: Batch) -> None:
    if batch.shares.exists():
        batch.shares.all().delete()
    if batch.injections.filter(status__in=Injection.PENDING).exists():
        return
    ids = list(batch.injections.filter(signoff=Injection.Signoff.OPEN).values_list("pk", flat=True))
    results = len(ids) * len(batch.method_version.definition.analytes)
    count = min(jobs.bulk_slots(), len(ids), results // RESULTS_WORTH_A_SHARE)
    if count < 2:
        jobs.enqueue(load_handler(_JUDGE), batch.pk, batch_id=batch.pk)
        return
    for start, end in pairwise(len(ids) * part // count for part in range(count + 1)):
        share = batch.shares.create(generation=batch.generation, injection_ids=ids[start:end])
        jobs.enqueue(load_handler(_JUDGE_SHARE), share.pk, batch_id=batch.pk)
