"""How a report differs from the version before it."""

from collections.abc import Iterator
from datetime import datetime

from confirm_app.engine.batch.records import Outcome, Shot
from confirm_app.engine.batch.wording import describe_decision, describe_peak
from confirm_app.models import Amendment
from confirm_app.models.report import Report
from confirm_app.queries.snapshot import Snapshot
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block, Cell, words
from confirm_app.reports.pdf.subject import Subject

_MAX_IN_FULL = 20  # results of one injection; further ones are named together
_SHOT_FIELDS = {"name": "Name", "sample_id": "Sample ID", "role": "Role", "order": "Place in the order", "file": "File"}


def amendment(subject: Subject, previous: Report, at: datetime) -> Iterator[Block]:
    opened = Amendment.objects.filter(batch=previous.batch_id, opened_at__gte=previous.issued_at, opened_at__lte=at)
    if subject.shot:
        opened = opened.filter(injections__number=subject.shot.number)
    yield blocks.heading(f"Changes from version {previous.version}")
    yield blocks.facts(
        ("Reopened", [subject.private(a.reason), blocks.muted(f"{a.opened_by}, {blocks.moment(a.opened_at)}")])
        for a in opened.select_related("opened_by")
    )
    earlier = Subject(Snapshot(previous.issuance.basis), subject.shot.number if subject.shot else None)
    rows = list(_batch_rows(earlier.snapshot, subject.snapshot))
    for shot in subject.visible:
        if old := earlier.snapshot.shots.get(shot.number):
            rows += [*_shot_rows(subject, old, shot), *_result_rows(earlier, subject, shot)]
        else:
            rows.append([shot.name, "Not in the batch", words(shot.role)])
    columns: dict[str, float] = {"What": 1.2, f"In version {previous.version}": 2, "Now": 2}
    yield blocks.table(columns, rows) if rows else blocks.paragraph("No result, injection or method has changed.")


def _batch_rows(old: Snapshot, new: Snapshot) -> Iterator[list[Cell]]:
    pairs = {
        "Name of the batch": (old.basis.batch_name, new.basis.batch_name),
        "Method": (str(old.version), str(new.version)),
        "Reference material": tuple("; ".join(filter(None, map(_spaced, s.basis.material))) for s in (old, new)),
    }
    return ([what, before, after] for what, (before, after) in pairs.items() if before != after)


def _spaced(text: str) -> str:
    return text.replace("_", " ")


def _shot_rows(subject: Subject, old: Shot, new: Shot) -> Iterator[list[Cell]]:
    for field, what in _SHOT_FIELDS.items():
        if (before := str(getattr(old, field))) != (after := str(getattr(new, field))):
            yield [f"{what} of {new.name}", before if field == "order" else subject.private(before), after]
    if old.sha256 != new.sha256:
        yield [f"Data of {new.name}", f"SHA-256 {old.sha256[:16]}...", f"SHA-256 {new.sha256[:16]}..."]


def _result_rows(earlier: Subject, subject: Subject, shot: Shot) -> Iterator[list[Cell]]:
    old, new = earlier.snapshot, subject.snapshot
    before, after = old.stored(shot.number), new.stored(shot.number)
    together: dict[tuple[str, str], list[str]] = {}
    in_full = 0
    for name in after | before:
        if name not in before or name not in after:
            now = "Removed" if name in before else words(new.outcome(shot.number, name).verdict or "added")
            then = (
                words(old.outcome(shot.number, name).verdict or "measured") if name in before else "Not in the method"
            )
            together.setdefault((then, now), []).append(name)
        elif before[name].digest != after[name].digest:
            was, outcome = earlier.outcome(shot.number, name), subject.outcome(shot.number, name)
            if was.substance == outcome.substance:
                continue
            moved = (was.verdict, was.peak, was.decision) != (outcome.verdict, outcome.peak, outcome.decision)
            if moved and (in_full < _MAX_IN_FULL or was.decision != outcome.decision):
                in_full += 1
                yield [f"{name} in {shot.name}", _state(earlier, was), _state(subject, outcome)]
            else:
                then, now = words(was.verdict or "measured"), words(outcome.verdict or "measured")
                together.setdefault((then, f"{now}, with other figures" if then == now else now), []).append(name)
    for (then, now), names in together.items():
        yield [f"{', '.join(names)} in {shot.name}", then, now]


def _state(subject: Subject, outcome: Outcome) -> Cell:
    decided = describe_decision(outcome.decision, subject.analyte(outcome.analyte), subject.names)
    verdict = [blocks.verdict(outcome.verdict)] if outcome.verdict else []
    return [*verdict, describe_peak(outcome.peak), *decided]
