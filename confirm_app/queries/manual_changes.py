"""The corrected results, with the automatic result beside each."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db.models import Q

from confirm_app.engine.batch.bearing import bearing_injections
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.batch.wording import describe_decision, describe_peak, measured_ion
from confirm_app.models import Batch, Change, Injection, Result
from confirm_app.queries.belonging import belonging
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.readings import FindingText, automatic_reading, reading_of


@dataclass(frozen=True)
class ManualChange:
    result: Result
    outcome: Outcome
    decisions: list[str]  # empty if all was reverted
    history: list[Change]

    @property
    def excludes(self) -> bool:
        decision = self.outcome.decision
        return bool(decision and (decision.left_out or decision.set_aside or decision.no_peak or decision.excluded))

    @property
    def unproven(self) -> list[str]:
        """Why a set-aside ion is not shown to be foreign. An earlier release may have allowed it on too few scans."""
        ions = self.outcome.decision.set_aside if self.outcome.decision else []
        found = ((ion, belonging(self.result, ion.mz, ion.precursor_mz)) for ion in ions)
        unproven = ((ion, one.finding) for ion, one in found if one and not one.is_foreign)
        return [f"m/z {measured_ion(ion.mz, ion.precursor_mz)}: {finding}." for ion, finding in unproven]

    @property
    def verdict_before(self) -> str | None:
        return (self.outcome.automatic or self.outcome).verdict

    @property
    def reading_before(self) -> FindingText:
        return automatic_reading(self.outcome)

    @property
    def reading_after(self) -> FindingText:
        return reading_of(self.outcome)

    @property
    def peak_before(self) -> str:
        return describe_peak((self.outcome.automatic or self.outcome).peak)

    @property
    def peak_after(self) -> str:
        return describe_peak(self.outcome.peak)


def bearing_on(injections: Iterable[Injection]) -> Q:
    """A batch's changes in these injections, and in the references, blanks and controls that they rest on."""
    return Q(result__injection__in=injections) | ~Q(result__injection__role=Injection.Role.SAMPLE)


def manual_changes(batch: Batch, injections: Sequence[Injection]) -> list[ManualChange]:
    history: dict[Result, list[Change]] = defaultdict(list)
    records = bearing_injections([each.record for each in batch.injections.all()], {each.number for each in injections})
    in_reach = Q(result__injection__number__in=[record.number for record in records])
    changes = batch.changes.filter(bearing_on(injections), in_reach, result__retired=False).defer("shots", "moved")
    for change in changes.select_related("actor", "result__injection").order_by("pk"):
        if change.result:
            history[change.result].append(change)
    outcomes, analytes = current_outcomes(history), batch.method_version.definition.analytes
    names = dict(batch.injections.values_list("number", "name"))
    found = []
    for result in sorted(history, key=lambda result: (result.injection.order, result.position)):
        outcome = outcomes[result.pk]
        decisions = describe_decision(outcome.decision, analytes[result.position], names)
        found.append(ManualChange(result, outcome, decisions, history[result]))
    return found
