"""What can be said of a batch as a whole: references, blanks, controls, order and files."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from confirm_app.engine.batch.order import follows_blank, order_facts
from confirm_app.engine.batch.records import BLANK_ROLES, CLEAN_ROLES, InjectionRecord
from confirm_app.engine.batch.same_run import other_runs, stated_time
from confirm_app.engine.batch.triage import Priority
from confirm_app.engine.checks.limits import exceeds
from confirm_app.engine.name_lists import first_names
from confirm_app.engine.quantities import Run
from confirm_app.engine.standards import get_standard
from confirm_app.engine.table import Status
from confirm_app.models import Batch, Injection
from confirm_app.queries.runs import absent_from_levels, runs_of
from confirm_app.queries.screening import doubtful_markers, marker_results

_NAMES_SHOWN = 6
_CONCERNS = ("fail", "missing", "warning")


class BatchCheck(NamedTuple):
    topic: str
    status: Status
    message: str

    @property
    def is_concern(self) -> bool:
        return self.status in _CONCERNS


def batch_checks(batch: Batch, injections: Sequence[Injection]) -> list[BatchCheck]:
    records = [injection.record for injection in injections]
    return [
        *_files(injections),
        *_absent(batch),
        *_runs(batch),
        _references(batch, records),
        *_markers(batch),
        _blanks(batch, records),
        *_washes(batch, records),
        _controls(batch, records),
        _order(injections, records),
        _same_run(batch, records),
        _material(batch),
    ]


def listed(names: Iterable[str]) -> str:
    return first_names(list(dict.fromkeys(names)), _NAMES_SHOWN)


def acquired_at(injection: Injection) -> datetime | None:
    """Known once the file has been read, if it tells. A time without a zone is taken to be the laboratory's."""
    at = stated_time(injection.info.get("started_at", ""))
    return at if at is None or at.tzinfo else timezone.make_aware(at)


def acquisition_order(injections: Sequence[Injection]) -> list[Injection]:
    """As the instrument ran them, if every file tells and the present order disagrees. Else none."""
    times = [at for injection in injections if (at := acquired_at(injection))]
    if len(set(times)) < len(injections) or times == sorted(times):
        return []
    return [injections[index] for index in sorted(range(len(times)), key=times.__getitem__)]


def _files(injections: Sequence[Injection]) -> Iterator[BatchCheck]:
    if unread := listed(injection.file_name for injection in injections if injection.error):
        yield BatchCheck("Files", "fail", f"Could not be read: {unread}.")
    if guessed := listed(injection.name for injection in injections if injection.role_guessed):
        yield BatchCheck("Roles", "warning", f"Guessed and not yet confirmed: {guessed}.")
    twins = defaultdict(list)
    for injection in injections:
        if injection.sha256 and not injection.error:
            origin = injection.origin and injection.record.origin  # a converter writes the file's name into its copy
            content = origin.files[0][1] if origin and origin.samples == 1 else injection.sha256
            twins[content].append(injection.file_name)
    for names in twins.values():
        if len(names) > 1:
            yield BatchCheck("Files", "warning", f"These are the same file, byte for byte: {listed(names)}.")


def _absent(batch: Batch) -> Iterator[BatchCheck]:
    rows = list(Injection.on_record.filter(batch=batch).exclude(presence=Injection.Presence.PRESENT))
    for presence, topic, words in (
        (Injection.Presence.HELD, "Roles", "Not used until its guessed role is confirmed"),
        (Injection.Presence.WITHDRAWN, "Withdrawn", "Withdrawn after the batch was started"),
    ):
        if names := listed(f"{i.name} ({i.get_role_display().lower()})" for i in rows if i.presence == presence):
            yield BatchCheck(topic, "warning", f"{words}: {names}.")


def _runs(batch: Batch) -> Iterator[BatchCheck]:
    if not batch.method_version.definition.quantified:
        return
    runs = [run for _, run in runs_of(batch).values()]
    kinds: list[tuple[Status, str, Callable[[Run], bool]]] = [
        ("fail", "Rejected", lambda run: run.state == "rejected"),
        ("warning", "Rejected, and accepted by a supervisor", lambda run: run.state == "waived"),
        ("warning", "Accepted with a warning", lambda run: run.state == "accepted" and _has_concern(run)),
    ]
    concerns = [
        BatchCheck("Runs", status, f"{words}: {names}.")
        for status, words, applies in kinds
        if (names := listed(run.analyte for run in runs if applies(run)))
    ]
    yield from concerns or [BatchCheck("Runs", "pass", "Every analyte's run is accepted.")]


def _has_concern(run: Run) -> bool:
    return any(check.status in _CONCERNS for check in run.checks)


def _references(batch: Batch, injections: list[InjectionRecord]) -> BatchCheck:
    references = [injection for injection in injections if injection.role == "reference" and not injection.error]
    if not references:
        targets = [analyte for analyte in batch.method_version.definition.analytes if analyte.is_target]
        stored = all(analyte.library_as_reference or analyte.stored_rti is not None for analyte in targets)
        if stored and batch.results.exclude(verdict__in=("", "inconclusive")).exists():  # if the standard allows it
            return BatchCheck(
                "References", "not_evaluated", "No reference was injected. The method's stored values are used."
            )
        return BatchCheck(
            "References", "missing", "This batch has no reference. Give one injection the role Reference."
        )
    # Mixes may share the analytes among them, so one good peak in any reference is enough.
    rows = batch.results.filter(injection__in=batch.injections.filter(role="reference")).order_by("position")
    lacking = absent_from_levels(batch)
    every = list(rows.values_list("injection_id", "position", "analyte", "has_peak", "reason"))
    peaks = [row[2:] for row in every if row[:2] not in lacking]
    held, found = {analyte for analyte, _, _ in peaks}, {analyte for analyte, has_peak, _ in peaks if has_peak}
    faults = []
    if unheld := listed(row[2] for row in every if row[2] not in held):
        faults.append(f"No reference has a level that contains {unheld}.")
    if absent := listed(analyte for analyte, _, _ in peaks if analyte not in found):
        faults.append(f"No reference has a peak for {absent}.")
    if doubtful := listed(analyte for analyte, has_peak, doubt in peaks if has_peak and doubt):
        faults.append(f"A reference's peak is doubtful for {doubtful}.")
    if faults:
        return BatchCheck("References", "warning", " ".join(faults))
    names = listed(injection.name for injection in references)
    if batch.method_version.definition.levels:
        return BatchCheck("References", "pass", f"Every analyte has a peak in at least one of {names}.")
    return BatchCheck("References", "pass", f"Every analyte has a peak in {names}.")


def _markers(batch: Batch) -> Iterator[BatchCheck]:
    if not batch.method_version.has_markers:
        return
    lost = marker_results(batch).filter(has_peak=False, injection__error="").exclude(injection__role__in=CLEAN_ROLES)
    for words, rows in (("Not found", lost), ("The peak is doubtful", doubtful_markers(batch))):
        if names := listed(f"{marker} in {name}" for marker, name in rows.values_list("analyte", "injection__name")):
            yield BatchCheck("Markers", "warning", f"{words}: {names}.")


def _blanks(batch: Batch, injections: list[InjectionRecord]) -> BatchCheck:
    if not any(injection.role in BLANK_ROLES and not injection.error for injection in injections):
        return BatchCheck("Blanks", "not_evaluated", "The batch has no blank or negative control.")
    # A solvent blank lacks the internal standard, so a peak in it is inconclusive, not identified.
    rows = batch.results.filter(injection__role__in=BLANK_ROLES, has_peak=True).exclude(
        verdict__in=("", "not_detected")
    )
    if seen := listed(f"{analyte} in {name}" for analyte, name in rows.values_list("analyte", "injection__name")):
        return BatchCheck("Blanks", "warning", f"Detected: {seen}.")
    unjudged = batch.results.filter(injection__role__in=BLANK_ROLES, priority=Priority.NO_EVIDENCE)
    if names := listed(unjudged.order_by("injection__order").values_list("injection__name", flat=True)):
        return BatchCheck("Blanks", "not_evaluated", f"No peak is found, but not every analyte is judged in {names}.")
    return BatchCheck("Blanks", "pass", "Nothing is detected in a blank or negative control.")


def _washes(batch: Batch, injections: list[InjectionRecord]) -> Iterator[BatchCheck]:
    if not any(injection.role == "wash" for injection in injections):
        return
    rows = batch.results.filter(injection__role="wash", has_peak=True).exclude(verdict__in=("", "not_detected"))
    if seen := listed(f"{analyte} in {name}" for analyte, name in rows.values_list("analyte", "injection__name")):
        yield BatchCheck("Washes", "warning", f"Detected: {seen}. A wash affects only the injection after it.")
    else:
        yield BatchCheck("Washes", "pass", "No peak is found in a wash.")


def _controls(batch: Batch, injections: list[InjectionRecord]) -> BatchCheck:
    if not any(injection.role == "positive_control" for injection in injections):
        return BatchCheck("Controls", "not_evaluated", "The batch has no positive control.")
    best = "indicated" if get_standard(batch.method_version.standard).screening else "identified"
    rows = batch.results.filter(injection__role="positive_control").exclude(verdict__in=("", best))
    if failed := listed(rows.values_list("analyte", flat=True)):
        return BatchCheck("Controls", "warning", f"Not {best} in a positive control: {failed}.")
    if not batch.method_version.definition.levels:
        return BatchCheck("Controls", "pass", f"Every analyte is {best} in every positive control.")
    judged = set(
        batch.results.filter(injection__role="positive_control", verdict=best).values_list("analyte", flat=True)
    )
    targets = (analyte.name for analyte in batch.method_version.definition.analytes if analyte.is_target)
    if unheld := listed(name for name in targets if name not in judged):
        return BatchCheck("Controls", "warning", f"No positive control contains {unheld}.")
    return BatchCheck("Controls", "pass", f"Every analyte is {best} in every positive control that contains it.")


def _order(injections: Sequence[Injection], records: list[InjectionRecord]) -> BatchCheck:
    if acquisition_order([injection for injection in injections if not injection.error]):
        return BatchCheck(
            "Order", "warning", "The times in the files show that the injections were run in another order."
        )
    faults = []
    if first := next((record for record in records if record.role == "sample"), None):
        facts = order_facts(records, first, None)
        faults += [] if facts.negative_control_before_sample else ["no negative control before the first sample"]
        faults += [] if facts.blank_before_sample else ["no blank before the first sample"]
    if bare := listed(
        record.name for record in records if record.role == "reference" and not follows_blank(records, record)
    ):
        faults.append(f"no blank just before {bare}")
    if faults:
        return BatchCheck("Order", "warning", f"There is {'; '.join(faults)}.")
    return BatchCheck("Order", "pass", "Blanks come before the samples and before each reference.")


def _same_run(batch: Batch, injections: list[InjectionRecord]) -> BatchCheck:
    """Against every reference, since each may be in use for some analyte."""
    limit_hours = batch.method_version.definition.settings.same_run_hours
    read = [injection for injection in injections if not injection.error]
    references = [injection for injection in read if injection.role == "reference"]
    runs = [
        run
        for injection in read
        if injection.role == "sample"
        for run in other_runs(injection, references, read, limit_hours)
    ]
    faults = [f"A {run.role.replace('_', ' ')} comes from another instrument." for run in runs if run.other_instrument]
    if hours := max((run.hours or 0 for run in runs), default=0):
        far = listed(f"a {run.role.replace('_', ' ')}" for run in runs if exceeds(run.hours or 0, limit_hours))
        faults += [f"A sample and {far} are up to {hours:,.0f} h apart. The limit is {limit_hours:g} h."] * bool(far)
    if faults:
        return BatchCheck("Same run", "warning", " ".join(dict.fromkeys(faults)))
    if not read or not all(stated_time(injection.info.started_at) for injection in read):
        return BatchCheck("Same run", "not_evaluated", "Not every file says when it was acquired.")
    return BatchCheck("Same run", "pass", f"Each sample is within {limit_hours:g} h of the references and blanks.")


def _material(batch: Batch) -> BatchCheck:
    if batch.material_recorded:
        record = f"{batch.get_material_kind_display()} from {batch.material_source}, lot {batch.material_lot}."
        return BatchCheck("Reference material", "pass", record)
    return BatchCheck("Reference material", "not_evaluated", "Its kind, source or lot is not recorded.")
