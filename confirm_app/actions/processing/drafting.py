"""Judging stored candidate peaks, without writing anything."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import msgspec
from msgspec.structs import replace

from confirm_app.actions.processing.upgrades import engine_for, keeping_peaks
from confirm_app.actions.revisions import Draft, all_drafted
from confirm_app.audit.digesting import keyed_digest
from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.levels import Levels
from confirm_app.engine.batch.picking import UnfitDecision
from confirm_app.engine.batch.records import NO_DECISION, Decision, InjectionRecord
from confirm_app.models import Batch, Change, Injection
from confirm_app.queries.inputs import batch_inputs, stored_decisions
from confirm_app.queries.library_search import LibrarySearch
from confirm_app.queries.runs import is_calibrator
from confirm_app.queries.snapshot import Altered

Decisions = dict[tuple[int, str], Decision]


def drafts_of(
    batch: Batch, injections: list[Injection], decisions: Decisions, wanted_ids: Collection[int]
) -> Iterator[Draft]:
    judge, engine = _judge(batch, injections, decisions), engine_for(batch, injections)
    libraries, analytes = LibrarySearch(), batch.method_version.definition.analytes
    for injection in injections:
        if injection.pk in wanted_ids:
            outcomes = map(libraries.ranked, judge.each_outcome(injection.record), analytes)
            yield from all_drafted(injection, (replace(outcome, engine=engine) for outcome in outcomes))


def _judge(batch: Batch, injections: list[Injection], decisions: Decisions) -> BatchJudge:
    """Signed results keep their peaks, and so do the references, blanks and controls that they rest on."""
    inputs = batch_inputs(batch, injections, decisions)
    if any(injection.locked for injection in injections):
        inputs = keeping_peaks(inputs, batch, injections, lambda each, _: each.locked or each.role != "sample")
    return BatchJudge(inputs)


def surviving_decisions(batch: Batch, injections: list[Injection]) -> tuple[Decisions, list[str]]:
    """A decision holds while its file and its analyte's ions are the same, and what it points at still exists."""
    decisions = stored_decisions(batch)
    last = batch.changes.order_by("id").last()
    if last is None or not decisions:
        return decisions, []
    files = {record["number"]: record.get("sha256", "") for record in last.shots}
    ions = {analyte.name: analyte.ions for analyte in last.method_version.definition.analytes}
    analytes = batch.method_version.definition.analytes
    positions = {analyte.name: position for position, analyte in enumerate(analytes)}
    by_number = {injection.number: injection for injection in injections}
    levels, same_run = Levels(batch.method_version.definition), _is_the_same_run(batch, injections, last)
    kept: Decisions = {}
    for key, stored in decisions.items():
        injection, name = by_number[key[0]], key[1]
        excluded = stored.excluded and is_calibrator(levels, injection.record, name)
        decision = replace(stored, excluded=excluded, waiver=stored.waiver if same_run else None)
        if (
            decision != NO_DECISION
            and name in positions
            and files[injection.number] == injection.sha256
            and ions[name] == analytes[positions[name]].ions
            and _keeps_its_reference(decision, injections, levels, name)
        ):
            kept[key] = decision
    kept = _applicable(batch, injections, kept)
    lost = [(key, stored) for key, stored in decisions.items() if kept.get(key) != stored]
    return kept, [_loss(by_number[key[0]], key[1], stored, kept.get(key)) for key, stored in lost]


def _keeps_its_reference(decision: Decision, injections: list[Injection], levels: Levels, analyte: str) -> bool:
    chosen = (each for each in injections if each.number == decision.reference and not each.error)
    return decision.reference is None or any(e.role == "reference" and levels.holds(e.record, analyte) for e in chosen)


def _applicable(batch: Batch, injections: list[Injection], decisions: Decisions) -> Decisions:
    """They are tried together, since a decision on a reference or a standard may move the peak that another is for."""
    records = {injection.number: injection.record for injection in injections}
    positions = {analyte.name: position for position, analyte in enumerate(batch.method_version.definition.analytes)}
    while True:
        judge = _judge(batch, injections, decisions)
        try:
            for number, name in decisions:
                judge.outcome(records[number], positions[name])
        except UnfitDecision as error:
            decisions = {key: decision for key, decision in decisions.items() if key != error.key}
        else:
            return decisions


def _is_the_same_run(batch: Batch, injections: list[Injection], last: Change) -> bool:
    """A supervisor accepted the run of one method, and of these calibrators, QCs and blanks."""

    def controls(records: list[InjectionRecord]) -> set[tuple[int, str, str, str]]:
        return {
            (record.number, record.role, record.level, record.sha256) for record in records if record.role != "sample"
        }

    before, now = msgspec.convert(last.shots, list[InjectionRecord]), [injection.record for injection in injections]
    return last.method_version.digest == batch.method_version.digest and controls(before) == controls(now)


def _loss(injection: Injection, analyte: str, stored: Decision, kept: Decision | None) -> str:
    left, parts = kept or NO_DECISION, []
    if kept is None and replace(stored, excluded=False, waiver=None) != NO_DECISION:
        parts.append(f"{analyte} in {injection.name}")
    if stored.excluded and not left.excluded:
        parts.append(f"the exclusion of {injection.name} from the curve of {analyte}")
    if stored.waiver and not left.waiver:
        parts.append(f"the acceptance of the rejected run of {analyte}")
    return "; ".join(parts)


def share_digest(batch: Batch, drafts: bytes | memoryview) -> str:
    """Drafts wait in the database, from where nothing unchecked may become a result."""
    return keyed_digest(batch.pk, batch.generation, drafts).hex()


@contextmanager
def unless_overtaken(batch: Batch) -> Iterator[None]:
    """If a file was read again meanwhile, its candidates no longer match the injection as this job knows it."""
    try:
        yield
    except Altered:
        if Batch.objects.filter(pk=batch.pk, generation=batch.generation).exists():
            raise
