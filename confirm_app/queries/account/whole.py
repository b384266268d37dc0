"""The account of some injections: their own entries, those of all that they rest on, and what failed."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

import msgspec

from confirm_app.engine import judging
from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.differences import DifferenceKind, WeighedDifference, weighed_differences
from confirm_app.engine.quantities import Run
from confirm_app.engine.standards import get_standard
from confirm_app.models import Batch, Change, Injection, Result
from confirm_app.queries.account.entries import AccountEntry, FailedControl, RejectedRun
from confirm_app.queries.account.trail import Trail
from confirm_app.queries.links import links_of
from confirm_app.queries.snapshot import revisions_until, runs_until


class Account:
    """`covered` holds injection numbers. `links` pairs such a number with the id of a result that it is linked to.

    With `until`, the number of an audit event, it reads as it did then, whatever has happened since.
    """

    def __init__(
        self,
        batch: int,
        injections: Sequence[InjectionRecord],
        covered: Collection[int],
        links: Sequence[tuple[int, int]] = (),
        until: int | None = None,
    ) -> None:
        self.batch, self.injections, self.covered, self.links = batch, injections, covered, links
        self._until, self._trail = until, Trail(batch, injections, covered, until)

    @cached_property
    def entries(self) -> list[AccountEntry]:
        """In the order of the audit trail."""
        entries = list(self._trail.entries)
        for trail, linking, _ in self._linked:
            # A spiked injection may lie in this very batch.
            told = {entry.sequence for entry in self._trail.entries}
            for entry in (entry for entry in trail.entries if entry.sequence not in told):
                numbers = linking if entry.concerns is None else entry.concerns & linking.keys()
                entry.linked, entry.concerns = True, frozenset().union(*(linking[number] for number in numbers))
                entries.append(entry)
        return sorted(entries, key=lambda entry: entry.sequence)

    @property
    def last_sequence(self) -> int:
        """It rises with every new entry, so a page can tell what its reader has not seen."""
        return self.entries[-1].sequence if self.entries else 0

    @property
    def last_change(self) -> int:
        return self._trail.last_change.pk

    @property
    def open_entries(self) -> list[AccountEntry]:
        return [entry for entry in self.entries if entry.is_open]

    @property
    def withdrawals(self) -> list[AccountEntry]:
        return [entry for entry in self.entries if entry.withdrawal]

    @cached_property
    def failed_controls(self) -> list[FailedControl]:
        runs = {name: outcome.run for name, outcome in self._holders.items() if outcome.run}
        found = list(_failed_controls(self._trail, None, runs))
        for trail, _, analytes in (each for each in self._linked if each[0].last_change.batch_id != self.batch):
            # A link lends identity alone, so the other batch's runs do not count here.
            found += [control._replace(linked=True) for control in _failed_controls(trail, analytes, {})]
        return found

    @cached_property
    def rejected_runs(self) -> list[RejectedRun]:
        """Also those that a supervisor has accepted."""
        found = []
        for name, outcome in self._holders.items():
            waiver = outcome.decision.waiver if outcome.decision else None
            if outcome.run and outcome.run.state == "waived" and waiver:
                who = self.decided(outcome.injection, name, "waiver").who
                found.append(RejectedRun(outcome.run, waiver.reason, who))
            elif outcome.run and outcome.run.state != "accepted":
                found.append(RejectedRun(outcome.run))
        return found

    def decided(self, number: int, analyte: str, part: str) -> AccountEntry:
        """The entry that last changed this `part` of a result's decision. There must be one."""
        return next(
            entry
            for entry in reversed(self._trail.entries)
            if entry.decided and entry.injection and (entry.injection.number, entry.analyte) == (number, analyte)
            if entry.decided.changes(part)
        )

    @cached_property
    def _holders(self) -> dict[str, Outcome]:
        return runs_until(self._trail.last_change)

    @cached_property
    def removals(self) -> list[WeighedDifference]:
        """The ions and analytes that the method had at the first processing, and has no longer."""
        runs = self._trail.runs
        first, last = runs.version(next(iter(runs.changes.values()))), self._trail.version
        found = weighed_differences(first.definition, last.definition) if first != last else []
        return [difference for difference in found if difference.effect == DifferenceKind.REMOVED]

    @cached_property
    def _linked(self) -> list[tuple[Trail, dict[int, set[int]], set[str]]]:
        """For each linked batch: its trail, which of our injections link to each of its own, and the analytes."""
        ours = [(number, pk) for number, pk in self.links if number in self.covered]
        results = Result.including_retired.select_related("injection").in_bulk([pk for _, pk in ours])
        linking: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        analytes = defaultdict(set)
        for number, pk in ours:
            linking[results[pk].batch_id][results[pk].injection.number].add(number)
            analytes[results[pk].batch_id].add(results[pk].analyte)
        return [
            (Trail(batch, _last_injections(batch), numbers, self._until), numbers, analytes[batch])
            for batch, numbers in linking.items()
        ]


def account_of(batch: Batch, injections: Sequence[Injection]) -> Account:
    """As it stands now."""
    records = [injection.record for injection in batch.injections.all()]
    return Account(batch.pk, records, {injection.number for injection in injections}, links_of(batch))


def _last_injections(batch: int) -> list[InjectionRecord]:
    """A batch's injections cannot be changed while a result is linked to it."""
    return msgspec.convert(
        Change.objects.filter(batch=batch).values_list("shots", flat=True).latest("pk"), list[InjectionRecord]
    )


def _control_verdict(injection: InjectionRecord, outcome: Outcome) -> str | None:
    """As the samples' checks take it: they use a negative control's peak whether or not its own result is withheld."""
    if injection.role == "negative_control" and outcome.decision and outcome.decision.hold and outcome.table:
        return judging.judge(outcome.table).verdict
    return outcome.verdict


def _left_to_the_run(run: Run) -> set[int]:
    """The injections that its rules deal with, and about which the approver is not asked again."""
    qcs = {point.injection for point in run.points if point.kind == "qc"}
    return qcs | {check.injection for check in run.failed if check.kind == "blank" and check.injection}


def _failed_controls(
    trail: Trail, analytes: Collection[str] | None, runs: Mapping[str, Run]
) -> Iterator[FailedControl]:
    """A positive control must show every analyte that it holds, and a negative one must be shown to hold none."""
    dealt_with = {(number, name) for name, run in runs.items() for number in _left_to_the_run(run)}
    method = trail.version.definition
    best = "indicated" if get_standard(method.standard).screening else "identified"
    expected = {"positive_control": best, "negative_control": "not_detected"}
    controls = {number: injection for number, injection in trail.visible.items() if injection.role in expected}
    revisions = revisions_until(trail.batch, trail.last_change.pk).filter(result__injection__number__in=controls)
    latest = {
        (revision.result.injection.number, revision.result.analyte): revision
        for revision in revisions.select_related("result__injection")
    }
    names = [one.name for one in method.analytes if one.is_target and (analytes is None or one.name in analytes)]
    for number, injection in controls.items():
        failed = defaultdict(list)
        for name in names:
            verdict = _control_verdict(injection, latest[number, name].outcome) if (number, name) in latest else None
            if verdict and verdict != expected[injection.role] and (number, name) not in dealt_with:
                failed[verdict].append(name)
        yield from (FailedControl(injection, verdict, found) for verdict, found in failed.items())
    # Withdrawing a bad blank, QC or calibrator does not spare the approver the question.
    for withdrawal in trail.withdrawals:
        for verdict, every in withdrawal.showed.items() if withdrawal.was_support else ():
            if found := [name for name in every if analytes is None or name in analytes]:
                yield FailedControl(withdrawal.record, verdict, found, withdrawn=True)
