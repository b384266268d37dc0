"""Storing outcomes as revisions. The caller holds the batch's lock and writes the audit event."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import msgspec
from django.db.models import QuerySet
from msgspec.structs import replace

from confirm_app import __version__, audit, encoding
from confirm_app.actions.trend_figures import store_trend_figures
from confirm_app.audit.digests import change_digest
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.batch.triage import triage
from confirm_app.engine.quantifying.display import shown
from confirm_app.engine.wordless import same_figures
from confirm_app.models import Batch, Change, Injection, Result, Revision
from confirm_app.models.bulk import insert_rows, update_rows
from confirm_app.queries.outcomes import current_outcomes


class Summary(NamedTuple):
    """The columns of Result that follow from an outcome."""

    position: int
    digest: str
    verdict: str
    priority: int
    has_peak: bool
    reason: str
    manual: bool
    decision_text: str
    finding: str = ""
    concentration: float | None = None
    amount: str = ""


class Draft(NamedTuple):
    injection_id: int
    analyte: str
    summary: Summary
    data: bytes


class _Stored(NamedTuple):
    pk: int
    revision: int
    digest: str
    verdict: str
    review: str
    retired: bool


def drafted(injection: Injection, position: int, outcome: Outcome) -> Draft:
    _, summary, text = _described(injection, position, outcome)
    return Draft(injection.pk, outcome.analyte, summary, encoding.pack(text))


def all_drafted(injection: Injection, outcomes: Iterable[Outcome]) -> list[Draft]:
    """In the method's order. Packing comes last, or it and judging would push each other out of the cache."""
    described = [_described(injection, position, outcome) for position, outcome in enumerate(outcomes)]
    return [Draft(injection.pk, analyte, summary, encoding.pack(text)) for analyte, summary, text in described]


def _described(injection: Injection, position: int, outcome: Outcome) -> tuple[str, Summary, bytes]:
    text = encoding.to_json(outcome)
    priority, reason = triage(outcome, injection.role)
    decision = outcome.decision
    summary = Summary(
        position,
        encoding.digest(text),
        outcome.verdict or "",
        int(priority),
        outcome.peak is not None,
        reason,
        bool(decision or outcome.manual_inputs),
        encoding.to_json(decision).decode() if decision else "",
        outcome.finding or "",
        outcome.quantity.concentration if outcome.quantity else None,
        shown(outcome.quantity) if outcome.quantity else "",
    )
    return outcome.analyte, summary, text


def signoff_status(injections: Sequence[Injection]) -> str:
    states = {injection.signoff for injection in injections}
    if Injection.Signoff.OPEN in states:
        return Batch.Status.IN_REVIEW
    return Batch.Status.SUBMITTED if Injection.Signoff.SUBMITTED in states else Batch.Status.APPROVED


def write_change(change: Change, injections: Sequence[Injection], drafts: Sequence[Draft]) -> int:
    """Saves the change with a revision for each draft that is news, and returns their number."""
    batch = change.batch
    last = batch.changes.order_by("id").last()
    change.method_version, change.software_version = batch.method_version, __version__
    change.shots = msgspec.to_builtins([injection.record for injection in injections])
    change.save()
    files = {record["number"]: record.get("sha256", "") for record in last.shots} if last else {}
    new_file = {injection.pk for injection in injections if files.get(injection.number) != injection.sha256}
    new_method = last is None or last.method_version_id != batch.method_version_id

    concerned = _concerned(change, drafts)
    stored = _stored(concerned)
    added = [draft for draft in drafts if (draft.injection_id, draft.analyte) not in stored]
    revised = [
        (old, draft)
        for draft in drafts
        if (old := stored.get((draft.injection_id, draft.analyte)))
        and (new_method or old.retired or draft.injection_id in new_file or old.digest != draft.summary.digest)
    ]
    with audit.sealing(concerned):
        _reopen_reviews(revised, new_file)
        revisions = [*_revise(revised), *_add(batch, added)]
    rows = ((pk, number, change.pk, draft.summary.digest, draft.data) for pk, number, draft in revisions)
    insert_rows(Revision, ("result_id", "number", "change_id", "digest", "data"), rows)
    if change.kind == Change.Kind.PROCESSING and last:
        names = [analyte.name for analyte in batch.method_version.definition.analytes]
        with audit.sealing(concerned.exclude(analyte__in=names)):
            batch.results.exclude(analyte__in=names).update(retired=True)
        audit.delete_sealed(
            Result.links.through.objects.filter(from_result__batch=batch, from_result__decision_text="")
        )
    corrected = [(draft.injection_id, draft.analyte) for _, draft in revised]
    store_trend_figures(batch, injections, None if change.kind == Change.Kind.PROCESSING else corrected)

    change.moved = [[old.pk, old.verdict, d.summary.verdict] for old, d in revised if old.verdict != d.summary.verdict]
    change.digest = change_digest(change, [(pk, number, draft.summary.digest) for pk, number, draft in revisions])
    change.save(update_fields=["moved", "digest"])
    return len(revisions)


def _concerned(change: Change, drafts: Sequence[Draft]) -> QuerySet[Result]:
    rows = Result.including_retired.filter(batch=change.batch)
    if change.kind != Change.Kind.PROCESSING:
        rows = rows.filter(injection_id__in={d.injection_id for d in drafts}, analyte__in={d.analyte for d in drafts})
    return rows


def _stored(rows: QuerySet[Result]) -> dict[tuple[int, str], _Stored]:
    found = rows.values_list("injection_id", "analyte", *_Stored._fields)
    return {(row[0], row[1]): _Stored(*row[2:]) for row in found}


def _reopen_reviews(revised: list[tuple[_Stored, Draft]], new_file: set[int]) -> None:
    """A review stands if what the reviewer saw of the result is unchanged, but for its wording."""
    reviewed = [(old, draft) for old, draft in revised if old.review in Result.REVIEWED]
    before = current_outcomes(old.pk for old, draft in reviewed if old.digest != draft.summary.digest)
    reopened = [
        ("", None, None, old.pk)
        for old, draft in reviewed
        if draft.injection_id in new_file
        or (
            old.pk in before and not same_figures(_seen(before[old.pk]), _seen(encoding.unpack_as(draft.data, Outcome)))
        )
    ]
    update_rows(Result, ("review", "reviewed_by_id", "reviewed_at"), reopened)


def _seen(outcome: Outcome) -> tuple[Any, ...]:
    identity = outcome.peak, outcome.reference, outcome.judgement, outcome.decision, outcome.doubts
    # Another curve by itself changes nothing for a result without a peak.
    amount = outcome.quantity and replace(outcome.quantity, coefficients=(0.0, 0.0, 0.0))
    hits = [(hit.entry.name, hit.forward) for ranking in outcome.rankings for hit in ranking.listed]
    return *identity, amount, outcome.conclusion, outcome.run, hits


def _revise(revised: list[tuple[_Stored, Draft]]) -> list[tuple[int, int, Draft]]:
    rows = [(*draft.summary, old.revision + 1, False, old.pk) for old, draft in revised]
    update_rows(Result, (*Summary._fields, "revision", "retired"), rows)
    return [(old.pk, old.revision + 1, draft) for old, draft in revised]


def _add(batch: Batch, added: list[Draft]) -> list[tuple[int, int, Draft]]:
    if not added:
        return []
    columns = ("batch_id", "injection_id", "analyte", *Summary._fields, "revision", "retired", "review")
    insert_rows(Result, columns, ((batch.pk, d.injection_id, d.analyte, *d.summary, 1, False, "") for d in added))
    ids = {(row[0], row[1]): row[2] for row in batch.results.values_list("injection_id", "analyte", "pk")}
    return [(ids[draft.injection_id, draft.analyte], 1, draft) for draft in added]
