"""Judging stored candidate peaks, without writing anything."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from msgspec.structs import replace

from confirm_app.actions.processing.upgrades import engine_for, keeping_peaks
from confirm_app.actions.revisions import Draft, all_drafted
from confirm_app.audit.digesting import keyed_digest
from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.errors import InputError
from confirm_app.models import Batch, Injection
from confirm_app.queries.inputs import batch_inputs, stored_decisions
from confirm_app.queries.snapshot import Altered

Decisions = dict[tuple[int, str], Decision]


def drafts_of(
    batch: Batch, injections: list[Injection], decisions: Decisions, wanted_ids: Collection[int]
) -> Iterator[Draft]:
    judge, engine = _judge(batch, injections, decisions), engine_for(batch, injections)
    for injection in injections:
        if injection.pk in wanted_ids:
            outcomes = judge.each_outcome(injection.shot)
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
    files = {shot["number"]: shot.get("sha256", "") for shot in last.shots}
    ions = {analyte.name: analyte.ions for analyte in last.method_version.definition.analytes}
    analytes = batch.method_version.definition.analytes
    positions = {analyte.name: position for position, analyte in enumerate(analytes)}
    by_number = {injection.number: injection for injection in injections}
    kept: Decisions = {}
    for key, decision in decisions.items():
        injection, name = by_number[key[0]], key[1]
        if (
            name in positions
            and files[injection.number] == injection.sha256
            and ions[name] == analytes[positions[name]].ions
        ):
            try:
                _judge(batch, injections, {key: decision}).outcome(injection.shot, positions[name])
            except InputError:
                continue
            kept[key] = decision
    return kept, [f"{name} in {by_number[number].name}" for number, name in decisions if (number, name) not in kept]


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
