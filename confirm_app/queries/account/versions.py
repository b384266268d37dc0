"""How amended results differ from those of the last version of their report."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from confirm_app.audit.chain import ChainHead
from confirm_app.engine.batch.bearing import bearing_injections
from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.batch.wording import describe_decision, describe_peak
from confirm_app.engine.differences import weighed_differences
from confirm_app.engine.wordless import same_figures
from confirm_app.models import Batch, Injection
from confirm_app.models.report import Report
from confirm_app.queries.account.entries import ABSENT, AccountEntry
from confirm_app.queries.account.shifts import Shift, differ, grouped
from confirm_app.queries.account.wording import verdict_words
from confirm_app.queries.privacy import Voice
from confirm_app.queries.readings import NO_FINDING_TEXT, RUN_STATES, FindingText, equation, reading_of
from confirm_app.queries.snapshot import Snapshot, basis_of

_MAX_IN_FULL = 20  # results of one injection; further ones are named together
_IDENTITY = {"name": "Name", "sample_id": "Sample ID", "file": "File"}
_FACTORS = {"dilution": "Dilution", "cutoff_factor": "Cut-off factor"}


class State(NamedTuple):
    lines: list[str]
    verdict: str | None = None
    reading: FindingText = NO_FINDING_TEXT


class ComparedRow(NamedTuple):
    what: str
    then: State
    now: State


class VersionComparison(NamedTuple):
    reports: list[Report]  # issued together, and all of one version
    rows: list[ComparedRow]


def comparisons(batch: Batch, injections: Sequence[Injection]) -> list[VersionComparison]:
    """With the last report of each of these injections; or, if none has one, with the batch's."""
    latest = {report.injection_id: report for report in batch.reports.select_related("issuance", "injection")}
    reports = [latest[injection.pk] for injection in injections if injection.pk in latest]
    if not reports and None in latest:
        reports = [latest[None]]
    groups: dict[tuple[int, int], list[Report]] = {}
    for report in reports:
        groups.setdefault((report.issuance_id, report.version), []).append(report)
    if not groups:
        return []
    now = Snapshot(basis_of(batch))
    found: list[VersionComparison] = []
    # An injection that is new since then, or was no sample, is compared once.
    unreported = {injection.number for injection in injections if injection.pk not in latest}
    for group in groups.values():
        numbers = {report.injection.number for report in group if report.injection} | (set() if found else unreported)
        records = bearing_injections(now.basis.shots, numbers)
        found.append(
            VersionComparison(group, list(changed_rows(Snapshot(group[0].issuance.basis), now, records, Voice())))
        )
    return found


def since(report: Report, entries: Iterable[AccountEntry]) -> list[AccountEntry]:
    """By the events' numbers, since a clock can be set back."""
    issued = ChainHead.parse(report.issuance.chain_head).sequence
    return [entry for entry in entries if entry.sequence > issued]


def changed_rows(
    old: Snapshot, new: Snapshot, injections: Iterable[InjectionRecord], voice: Voice
) -> Iterator[ComparedRow]:
    """Samples come first, and then what moved only with its curve or run.

    Results that differ only in their checks are counted in one last row.
    """
    yield from _batch_rows(old, new, voice)
    yield from _run_rows(old, new)
    for injection in old.basis.shots:
        if injection.number not in new.shots:
            yield _row(voice.name(injection), _role(injection), "Withdrawn")
    shifts: list[Shift] = []
    rechecked = 0
    for injection in sorted(injections, key=lambda injection: injection.role != "sample"):
        if earlier := old.shots.get(injection.number):
            rows, count = _result_rows(old, new, injection, voice, shifts)
            yield from (*_injection_rows(earlier, injection, voice), *rows)
            rechecked += count
        else:
            yield _row(voice.name(injection), "Not in the batch", _role(injection))
    for group in grouped(shifts):
        injection, analyte, *readings = group[0]
        where = voice.name(injection) if len(group) == 1 else f"{len(group)} samples"
        shown = readings if len(group) == 1 else [FindingText(reading.finding) for reading in readings]
        yield ComparedRow(
            f"{analyte} in {where}", *(State([] if any(each) else ["No amount"], None, each) for each in shown)
        )
    if rechecked:
        what = f"{rechecked} further result{'s' * (rechecked > 1)}"
        yield ComparedRow(what, State([]), State(["The verdict and peak are the same, but the checks differ"]))


def _row(what: str, then: str, now: str) -> ComparedRow:
    return ComparedRow(what, State([then or "None"]), State([now or "None"]))


def _batch_rows(old: Snapshot, new: Snapshot, voice: Voice) -> Iterator[ComparedRow]:
    if old.basis.batch_name != new.basis.batch_name:
        yield _row("Name of the batch", voice.typed(old.basis.batch_name), voice.typed(new.basis.batch_name))
    if old.basis.material != new.basis.material:
        yield _row("Reference material", _material(old, voice), _material(new, voice))
    if old.version != new.version:
        yield _row("Method", voice.typed(str(old.version)), voice.typed(str(new.version)))
        for analyte, what, before, after, _ in weighed_differences(old.method, new.method):
            yield _row(f"{analyte}: {what}" if analyte else what, before, after)


def _run_rows(old: Snapshot, new: Snapshot) -> Iterator[ComparedRow]:
    for name, run in new.runs.items():
        if (before := old.runs.get(name)) and (before.state, before.coefficients) != (run.state, run.coefficients):
            yield ComparedRow(
                f"The run of {name}", *(State([RUN_STATES[each.state], equation(each)]) for each in (before, run))
            )


def _material(snapshot: Snapshot, voice: Voice) -> str:
    kind, source, lot = snapshot.basis.material
    return "; ".join(filter(None, [kind.replace("_", " "), voice.typed(source), voice.typed(lot)]))


def _role(injection: InjectionRecord) -> str:
    return Injection.Role(injection.role).label


def _injection_rows(old: InjectionRecord, new: InjectionRecord, voice: Voice) -> Iterator[ComparedRow]:
    name = voice.name(new)
    for field, what in _IDENTITY.items():
        if (before := getattr(old, field)) != (after := getattr(new, field)):
            shown = (voice.typed(before), after) if voice.identifies(new) else ("Not given here", "Changed")
            yield _row(f"{what} of {name}", *shown)
    if old.role != new.role:
        yield _row(f"Role of {name}", _role(old), _role(new))
    if old.order != new.order:
        yield _row(f"Place in the order of {name}", str(old.order), str(new.order))
    if old.level != new.level:
        yield _row(f"Level of {name}", old.level, new.level)
    for field, what in _FACTORS.items():
        if (before := getattr(old, field)) != (after := getattr(new, field)):
            yield _row(f"{what} of {name}", f"{before:.10g}", f"{after:.10g}")
    if old.sha256 != new.sha256:
        yield _row(f"Data of {name}", f"SHA-256 {old.sha256[:16]}...", f"SHA-256 {new.sha256[:16]}...")


def _result_rows(
    old: Snapshot, new: Snapshot, injection: InjectionRecord, voice: Voice, shifts: list[Shift]
) -> tuple[list[ComparedRow], int]:
    """With the number of results that differ only in their checks. Those with only another reading go to `shifts`."""
    before, after = old.stored(injection.number), new.stored(injection.number)
    together: dict[tuple[str, str], list[str]] = {}
    rows: list[ComparedRow] = []
    rechecked = 0
    for name in after | before:
        if name not in before or name not in after:
            now = "Removed" if name in before else verdict_words(new.outcome(injection.number, name).verdict or "added")
            then = verdict_words(
                (old.outcome(injection.number, name).verdict or "measured") if name in before else ABSENT
            )
            together.setdefault((then, now), []).append(name)
        elif before[name].digest != after[name].digest:
            was, outcome = old.outcome(injection.number, name), new.outcome(injection.number, name)
            same_peak = was.decision == outcome.decision and same_figures(was.peak, outcome.peak)
            shift = Shift(injection, name, reading_of(was), reading_of(outcome))
            is_shifted = differ(shift.before, shift.after)
            if same_peak and was.verdict == outcome.verdict:
                shifts += [shift] * is_shifted
                rechecked += not is_shifted and not same_figures(was.judgement, outcome.judgement)
            elif is_shifted or was.decision != outcome.decision or (not same_peak and len(rows) < _MAX_IN_FULL):
                rows.append(
                    ComparedRow(
                        f"{name} in {voice.name(injection)}", _state(old, was, voice), _state(new, outcome, voice)
                    )
                )
            else:
                then, now = verdict_words(was.verdict or "measured"), verdict_words(outcome.verdict or "measured")
                together.setdefault((then, f"{now}, but the figures differ" if then == now else now), []).append(name)
    rows += [_row(f"{', '.join(names)} in {voice.name(injection)}", *change) for change, names in together.items()]
    return rows, rechecked


def _state(snapshot: Snapshot, outcome: Outcome, voice: Voice) -> State:
    decided = []
    if decision := outcome.decision:
        names = {
            injection.number: voice.name(injection)
            for injection in snapshot.basis.shots
            if injection.number == decision.reference
        }
        analyte = snapshot.method.analytes[snapshot.positions[outcome.analyte]]
        decided = describe_decision(voice.decision(decision), analyte, names)
    return State([describe_peak(outcome.peak), *decided], outcome.verdict, reading_of(outcome))
