"""What each processing run and correction did to the results of some injections."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

import msgspec
from django.db.models import F

from confirm_app import encoding
from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.batch.wording import describe_dropped, describe_peak
from confirm_app.models import Change, MethodVersion, Result, Revision
from confirm_app.queries.account.entries import ABSENT, DecisionChange, Detail, VerdictMove
from confirm_app.queries.account.shifts import RunShift, Shift, differ
from confirm_app.queries.readings import reading_of

_PLAIN_VERDICTS = ("", "not_detected")


class _WithoutPeaks(Outcome, frozen=True):
    """They are most of an outcome, and a reprocessing may revise thousands."""

    peak: msgspec.Raw = msgspec.Raw()  # type: ignore[assignment]
    table: msgspec.Raw = msgspec.Raw()  # type: ignore[assignment]


class Runs:
    """The changes of a batch up to `last`, as they bear on the `visible` injections, which are given by number."""

    def __init__(self, batch: int, last: int, visible: Mapping[int, InjectionRecord]) -> None:
        self._visible = visible
        self._all = Change.objects.filter(batch=batch, pk__lte=last).order_by("pk")
        self._results = Result.including_retired.filter(batch=batch, injection__number__in=visible)
        self.changes = {change.pk: change for change in self._all.defer("shots")}
        self._versions = MethodVersion.objects.in_bulk({change.method_version_id for change in self.changes.values()})

    @cached_property
    def results(self) -> dict[int, tuple[InjectionRecord, str]]:
        """The injection and analyte, by result id."""
        rows = self._results.values_list("pk", "injection__number", "analyte")
        return {pk: (self._visible[number], analyte) for pk, number, analyte in rows}

    @cached_property
    def injections(self) -> dict[int, list[InjectionRecord]]:
        """Every injection as each processing run knew it, by change id."""
        rows = self._all.filter(kind=Change.Kind.PROCESSING).values_list("pk", "shots")
        return {pk: msgspec.convert(injections, list[InjectionRecord]) for pk, injections in rows}

    def version(self, change: Change) -> MethodVersion:
        return self._versions[change.method_version_id]

    def moves(self, change: Change) -> list[VerdictMove]:
        moved = [
            VerdictMove(*self.results[pk], before, after) for pk, before, after in change.moved if pk in self.results
        ]
        return moved + list(self._came_or_went(change))

    def shifts(self, change: Change) -> tuple[list[Shift], list[RunShift]]:
        """The findings and amounts that it moved as they are printed, and the runs whose state it moved."""
        shifts, runs = [], []
        for pk, before, after in self._revised_quantities(change):
            if differ(*(readings := (reading_of(before), reading_of(after)))):
                shifts.append(Shift(*self.results[pk], *readings))
            if before.run and after.run and before.run.state != after.run.state:
                runs.append(RunShift(after.analyte, before.run.state, after.run.state))
        return shifts, runs

    def _revised_quantities(self, change: Change) -> Iterator[tuple[int, Outcome, Outcome]]:
        methods = (self.version(each).definition for each in (self._run_before(change), change))
        if not (quantified := {name for method in methods for name in method.quantified}):
            return
        fields = "result", "digest", "data"
        ours = Revision.objects.filter(result__in=self._results.filter(analyte__in=quantified))
        new = {pk: (digest, data) for pk, digest, data in ours.filter(change=change).values_list(*fields)}
        old = ours.filter(result__revisions__change=change, number=F("result__revisions__number") - 1)
        for pk, digest, data in old.order_by("result__position").values_list(*fields):
            if digest != new[pk][0]:
                yield pk, encoding.unpack_as(data, _WithoutPeaks), encoding.unpack_as(new[pk][1], _WithoutPeaks)

    def software(self, change: Change) -> list[Detail]:
        """Set against the last processing run, which made the results that this change revises."""
        earlier = self._run_before(change).software_version
        return [] if earlier == change.software_version else [Detail("Software", earlier, change.software_version)]

    def decided(self, change: Change, injections: Mapping[int, InjectionRecord]) -> tuple[DecisionChange, list[Detail]]:
        """A correction's decision, its peak before and after if that is another, and what it dropped from others."""
        before, after = self._steps[change.pk][change.result_id or 0]
        analyte = next(one for one in self.version(change).definition.analytes if one.name == after.analyte)
        reference = injections.get(after.decision.reference or 0) if after.decision else None
        peaks = describe_peak(before.peak), describe_peak(after.peak)
        decided = DecisionChange(after.decision, analyte, reference, before.decision)
        return decided, [*[Detail("Peak", *peaks)] * (peaks[0] != peaks[1]), *self._dropped_by(change)]

    def _dropped_by(self, correction: Change) -> Iterator[Detail]:
        analytes = {analyte.name: analyte for analyte in self.version(correction).definition.analytes}
        for pk, (before, after) in self._steps[correction.pk].items():
            injection, name = self.results[pk]
            if pk != correction.result_id and (
                lost := describe_dropped(before.decision, after.decision, analytes[name])
            ):
                yield Detail("Dropped correction", None, f"{name}: {lost}", injection)

    def dropped(self, change: Change) -> list[tuple[InjectionRecord, str]]:
        steps = self._steps[change.pk].items()
        return [self.results[pk] for pk, (before, after) in steps if before.decision and not after.decision]

    @cached_property
    def _steps(self) -> dict[int, dict[int, tuple[Outcome, Outcome]]]:
        """Each corrected result before and after a change, by change id and result id."""
        corrected = self._results.filter(pk__in=self._all.values("result"))
        steps: dict[int, dict[int, tuple[Outcome, Outcome]]] = defaultdict(dict)
        latest: dict[int, Outcome] = {}
        for revision in Revision.objects.filter(result__in=corrected).order_by("number"):
            if earlier := latest.get(revision.result_id):
                steps[revision.change_id][revision.result_id] = earlier, revision.outcome
            latest[revision.result_id] = revision.outcome
        return steps

    def _run_before(self, change: Change) -> Change:
        earlier = (other for other in reversed(self.changes.values()) if other.pk < change.pk)
        return next(other for other in earlier if other.kind == Change.Kind.PROCESSING)

    def _came_or_went(self, change: Change) -> Iterator[VerdictMove]:
        """A finding that leaves with its analyte, or comes with a new one, is a moved verdict too."""
        versions = self.version(self._run_before(change)), self.version(change)
        old, new = ({analyte.name for analyte in version.definition.analytes} for version in versions)
        if old == new:
            return
        revisions = Revision.objects.filter(result__in=self._results.filter(analyte__in=old ^ new))
        latest = {each.result_id: each for each in revisions.filter(change__lte=change.pk).order_by("number")}
        for pk, revision in sorted(latest.items()):
            injection, analyte = self.results[pk]
            if (verdict := revision.outcome.verdict or "") not in _PLAIN_VERDICTS:
                yield VerdictMove(injection, analyte, *((verdict, ABSENT) if analyte in old else (ABSENT, verdict)))
