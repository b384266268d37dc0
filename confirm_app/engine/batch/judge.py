"""Sets each measured peak beside its reference, blanks and controls, and has the standard judge it."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from msgspec.structs import replace

from confirm_app.engine import judging
from confirm_app.engine.batch.amounts import NO_AMOUNT, Amounts
from confirm_app.engine.batch.blanks import Blanks
from confirm_app.engine.batch.doubts import blank_doubts, own_doubts
from confirm_app.engine.batch.internal_standards import WITHOUT_A_STANDARD, InternalStandards
from confirm_app.engine.batch.measuring import Measured, Measurer
from confirm_app.engine.batch.negatives import with_unsound_negative
from confirm_app.engine.batch.order import carry_over, order_facts
from confirm_app.engine.batch.peak_facts import other_peaks_min, with_corrections_noted
from confirm_app.engine.batch.records import (
    CLEAN_ROLES,
    NO_DECISION,
    Automatic,
    BatchInputs,
    Decision,
    InjectionRecord,
    Outcome,
)
from confirm_app.engine.batch.references import by_distance, mean_rti, signal_gap, with_mean_ratios
from confirm_app.engine.batch.same_run import other_runs
from confirm_app.engine.batch.unlisted import eluting_with
from confirm_app.engine.batch.weakest_reference import counted_references, weakest_abundances
from confirm_app.engine.judging.verdict import held
from confirm_app.engine.measurement import Doubt, Peak
from confirm_app.engine.standards import get_standard
from confirm_app.engine.table import BatchContext, Blank, Check, Judgement, Order, OtherRun, PeakTable, Rulings, Verdict

_HOLDS = {"withheld": "The analyst withheld this result.", "reinject": "The analyst asked for a reinjection."}
_NO_RULINGS = Rulings()
_CLEAR_SNR = 10


class BatchJudge:
    def __init__(self, inputs: BatchInputs, *, for_review: bool = True, drops: bool = False) -> None:
        """Unless `for_review`, a judged outcome lists no doubts, which only steer a person's review.

        With `drops`, each fitted peak gives way to its plain drop.
        """
        self.measurer, self._for_review = Measurer(inputs, drops=drops), for_review
        self._fitted_inputs: dict[int, bool] = {}
        self._inputs, self._method, injections = inputs, inputs.method, self.measurer.shots
        standard = get_standard(self._method.standard)
        self._standards = InternalStandards(self.measurer)
        self.amounts = Amounts(self.measurer, self._standards, self._control_holds)
        usual_rule = "closest_signal" if self.amounts.positions else standard.default_reference_rule
        self._rule = self._method.settings.reference_rule or usual_rule
        self._blanks = Blanks(self.measurer)
        self._controls = [injection for injection in injections if injection.role == "positive_control"]
        self._previous = {injection.number: previous for previous, injection in pairwise(injections)}
        self._washes = {
            n: Blanks(self.measurer, injection) for n, injection in self._previous.items() if injection.role == "wash"
        }
        self._orders: dict[tuple[int, int | None], Order] = {}
        self._other_runs: dict[tuple[int, ...], list[OtherRun]] = {}
        self._further_points = standard.further_points
        self._failed_controls: dict[int, list[str]] = {}
        self._last_negative: dict[int, tuple[PeakTable, Judgement]] = {}

    def outcomes(self, shot: InjectionRecord) -> list[Outcome]:
        """One for each analyte, in the method's order."""
        return list(self.each_outcome(shot))

    def each_outcome(self, shot: InjectionRecord) -> Iterator[Outcome]:
        """The same, one at a time. A caller that keeps none works within the processor's cache, which is quicker."""
        is_sample = shot.role == "sample"
        for position, analyte in enumerate(self._method.analytes):
            yield self.outcome(shot, position)
            if is_sample and analyte.is_target:
                self.measurer.forget(shot, position)
        if is_sample:
            self.measurer.forget(shot)

    def outcome(self, shot: InjectionRecord, position: int) -> Outcome:
        decision = self.measurer.decision(shot, position)
        outcome = self._outcome(self.measurer.measured(shot, position), position, decision)
        if decision is NO_DECISION or decision == NO_DECISION:
            return outcome
        plain = self._outcome(self.measurer.measure(shot, position, NO_DECISION), position, NO_DECISION)
        concentration = plain.quantity.concentration if plain.quantity else None
        why = plain.judgement.why if plain.judgement else ""
        automatic = Automatic(plain.verdict, why, plain.peak, concentration, plain.finding)
        return replace(outcome, decision=decision, automatic=automatic)

    def _outcome(self, sample: Measured, position: int, decision: Decision) -> Outcome:
        outcome = self._identity(sample, position, decision)
        if sample.standard and self._for_review and (doubts := self._standards.doubts(sample, position)):
            outcome = replace(outcome, doubts=[*outcome.doubts, *doubts])
        if (amount := self.amounts.of(sample, position, outcome.verdict)) is NO_AMOUNT:
            return outcome
        return replace(outcome, quantity=amount.quantity, conclusion=amount.conclusion, run=amount.run)

    def _identity(self, sample: Measured, position: int, decision: Decision) -> Outcome:
        injection, analyte = sample.shot, self._method.analytes[position]
        is_held = not injection.level or self.measurer.levels.holds(injection, analyte.name)
        if injection.role == "reference" or not analyte.is_target or not is_held:
            doubts = own_doubts(sample) if is_held else []
            return Outcome(injection.number, analyte.name, sample.expected_rt_min, sample.peak, doubts=doubts)
        reference, averaged, table, judgement = self._judged(sample, position, decision)
        drop_verdict = None if decision.hold else self._drop_verdict(sample, position, decision, judgement)
        doubts = self._doubts(sample, position, reference, table, judgement) if self._for_review else []
        if drop_verdict and self._for_review:
            message = f"The verdict depends on a fit. With vertical drops it is {drop_verdict.replace('_', ' ')}."
            doubts = [Doubt("fit", message), *doubts]
        return Outcome(
            injection.number,
            analyte.name,
            sample.expected_rt_min,
            sample.peak,
            reference=reference.shot.number if reference else None,
            averaged_references=[other.number for other in averaged] if averaged else [],
            table=table,
            judgement=_held(judgement, decision.hold) if decision.hold else judgement,
            doubts=doubts,
            manual_inputs=self._manual_inputs(sample, position, reference, averaged) if self._inputs.decisions else [],
            drop_verdict=drop_verdict,
        )

    def _judged(
        self, sample: Measured, position: int, decision: Decision
    ) -> tuple[Measured | None, list[InjectionRecord], PeakTable, Judgement]:
        reference = self._reference(sample, position, decision)
        averaged = self._averaged(position, decision)
        table = self._table(sample, position, decision, reference, averaged, self._failed_controls_of(position))
        judgement = judging.judge(table) if sample.peak else self._judge_negative(position, table)
        if marked := with_unsound_negative(table, judgement, sample):
            table, judgement = marked, judging.judge(marked)
        if sample.standard and judgement.verdict == "not_detected" and self._has_lost_its_standard(sample, position):
            table = replace(table, sample=replace(table.sample, internal_standard_rt_min=None))
            judgement = judging.judge(table)
        return reference, averaged, table, judgement

    def _has_lost_its_standard(self, sample: Measured, position: int) -> bool:
        """With levels, the finding says so instead."""
        exempt = position in self.amounts.positions or sample.shot.role in WITHOUT_A_STANDARD
        return not exempt and self._standards.is_lost(sample, position)

    def _drop_verdict(
        self, sample: Measured, position: int, decision: Decision, judgement: Judgement
    ) -> Verdict | None:
        """The verdict with plain drops in place of all fits, if it is another."""
        if not (sample.is_fitted or (sample.peak and self._has_fitted_inputs(position))):
            return None
        dropping = self._dropping
        verdict = dropping._judged(dropping.measurer.measure(sample.shot, position, decision), position, decision)[
            3
        ].verdict
        if sample.shot.role == "sample":
            dropping.measurer.forget(sample.shot)
        return None if verdict == judgement.verdict else verdict

    @cached_property
    def _dropping(self) -> "BatchJudge":
        return BatchJudge(self._inputs, for_review=False, drops=True)

    def _has_fitted_inputs(self, position: int) -> bool:
        if position not in self._fitted_inputs:
            references = [self.measurer.measured(injection, position) for injection in self.measurer.references]
            self._fitted_inputs[position] = any(
                one.is_fitted for one in (*references, *self._blanks.measured(position))
            )
        return self._fitted_inputs[position]

    def _judge_negative(self, position: int, table: PeakTable) -> Judgement:
        """Most results have no peak, and the very table that their analyte had in the last such injection."""
        last = self._last_negative.get(position)
        if last is None or last[0] != table:
            last = self._last_negative[position] = table, judging.judge(table)
        return last[1]

    def _reference(self, sample: Measured, position: int, decision: Decision) -> Measured | None:
        measurer = self.measurer
        by_signal = self._rule == "closest_signal" and decision.reference is None and sample.peak
        if by_signal and measurer.fit_references(position):
            fit = [measurer.measured(s, position) for s in by_distance(measurer.fit_references(position), sample.shot)]
            return min(fit, key=lambda reference: signal_gap(reference.table, sample.table))
        nearest = measurer.nearest_reference(sample.shot, position, decision)
        return measurer.measured(nearest, position) if nearest else None

    def _averaged(self, position: int, decision: Decision) -> list[InjectionRecord]:
        fit = self.measurer.fit_references(position)
        return fit if self._rule == "mean" and decision.reference is None and len(fit) > 1 else []

    def _table(
        self,
        sample: Measured,
        position: int,
        decision: Decision,
        reference: Measured | None,
        averaged: list[InjectionRecord],
        failed_controls: list[str],
    ) -> PeakTable:
        injection, measurer = sample.shot, self.measurer
        compared = reference.table if reference else None
        pooled = [measurer.measured(other, position).table for other in averaged] if averaged else []
        if reference and reference.manual:
            compared = with_corrections_noted(reference, measurer.decision(reference.shot, position))
        if compared and pooled:
            compared = with_mean_ratios(compared, pooled)
        context = BatchContext(
            blanks=None if injection.role in CLEAN_ROLES else self._blanks_beside(sample, position),
            blank_limit_percent=self._method.settings.blank_limit_percent,
            failed_controls=failed_controls,
            order=self._order(injection, reference.shot if reference else None) if injection.role == "sample" else None,
            reference_injections=len(measurer.fit_references(position)),
            reference_material_recorded=self._inputs.reference_material_recorded,
            mean_reference_rti=mean_rti(pooled) if pooled else None,
        )
        if sample.peak and reference and reference.peak and reference.detection.unlisted:
            unlisted = eluting_with(reference.peak, reference.table, reference.detection.unlisted)
            context = replace(context, unlisted_transitions=unlisted)
        context = self._with_further_facts(
            context, sample, position, averaged or ([reference.shot] if reference else [])
        )
        rulings = _NO_RULINGS
        if decision is not NO_DECISION:
            rulings = Rulings(
                decision.left_out, decision.set_aside, decision.base_ion, decision.evidence, decision.linked
            )
        own = sample.table if decision is NO_DECISION else with_corrections_noted(sample, decision)
        # An injection without traces cannot say how it was acquired.
        technique = reference.technique if reference and sample.peak is None else sample.technique
        analyte, method = measurer.tabulator(position).analyte, self._method
        return PeakTable(method.standard, technique, analyte, compared, own, method.profile, context, rulings)

    def _with_further_facts(
        self, context: BatchContext, sample: Measured, position: int, references: list[InjectionRecord]
    ) -> BatchContext:
        injection, settings = sample.shot, self._method.settings
        key = injection.number, *(reference.number for reference in references)
        if key not in self._other_runs:
            self._other_runs[key] = other_runs(injection, references, self.measurer.shots, settings.same_run_hours)
        if self._other_runs[key]:
            context = replace(context, other_runs=self._other_runs[key])
        if sample.peak and self._further_points:
            context = replace(context, other_peaks_min=other_peaks_min(sample.peak, sample.detection))
        if sample.peak and settings.reporting_limit_from == "weakest_reference":
            context = replace(context, weakest_reference=weakest_abundances(self.measurer, sample, position))
        return context

    def _blanks_beside(self, sample: Measured, position: int) -> list[Blank]:
        blanks, wash = self._blanks.beside(sample.peak, position), self._washes.get(sample.shot.number)
        return blanks + wash.beside(sample.peak, position) if wash else blanks

    def _order(self, injection: InjectionRecord, reference: InjectionRecord | None) -> Order:
        key = injection.number, reference.number if reference else None
        if key not in self._orders:
            self._orders[key] = order_facts(self.measurer.shots, injection, reference)
        return self._orders[key]

    def _failed_controls_of(self, position: int) -> list[str]:
        if position not in self._failed_controls:
            holding = [s for s in self._controls if self.measurer.levels.holds(s, self._method.analytes[position].name)]
            self._failed_controls[position] = [s.name for s in holding if not self._control_holds(s, position)]
        return self._failed_controls[position]

    def _control_holds(self, injection: InjectionRecord, position: int) -> bool:
        control, decision = self.measurer.measured(injection, position), self.measurer.decision(injection, position)
        reference = self._reference(control, position, decision)
        table = self._table(control, position, decision, reference, self._averaged(position, decision), [])
        best = "indicated" if get_standard(self._method.standard).screening else "identified"
        return not decision.hold and judging.judge(table).verdict == best

    def _doubts(
        self, sample: Measured, position: int, reference: Measured | None, table: PeakTable, judgement: Judgement
    ) -> list[Doubt]:
        own = own_doubts(sample)
        if sample.peak is None:
            return own
        doubts = [*own, *judging.near_limits(judgement)]
        if judgement.verdict != "not_detected" and judgement.base_ion is not None:
            doubts += blank_doubts(table, sample.peak, judgement.base_ion)
        if judgement.verdict == "not_detected" and _is_clear_at(sample.peak, sample.expected_rt_min):
            doubts.append(Doubt("no_base_ion", "Another ion has a clear peak at the expected time."))
        for place, other in (("the reference", reference), ("the internal standard", sample.standard)):
            further = (
                [doubt for doubt in own_doubts(other) if doubt in other.doubts or doubt not in own] if other else []
            )
            doubts += [Doubt(doubt.kind, f"In {place}: {doubt.message}") for doubt in further]
        previous = self._previous.get(sample.shot.number)
        if previous and not previous.error:
            carried = carry_over(sample.peak, previous, self._inputs.detection(previous.number, position))
            doubts += [carried] if carried else []
        return doubts

    def _manual_inputs(
        self, sample: Measured, position: int, reference: Measured | None, averaged: list[InjectionRecord]
    ) -> list[str]:
        measured, wash = self.measurer.measured, self._washes.get(sample.shot.number)
        blanks = [*self._blanks.measured(position), *(wash.measured(position) if wash else ())]
        used: dict[str, Sequence[Measured | None]] = {
            "reference": [reference, *(measured(injection, position) for injection in averaged)],
            "internal standard": [sample.standard, reference.standard if reference else None],
            "blank": [] if sample.shot.role in CLEAN_ROLES else blanks,
        }
        if sample.peak and self._method.settings.reporting_limit_from == "weakest_reference":
            used["reference"] = [*used["reference"], *counted_references(self.measurer, position)]
        names = [name for name, inputs in used.items() if any(other and other.manual for other in inputs)]
        return [*names, "calibration"] if self.amounts.rests_on_a_decision(position) else names


def _is_clear_at(peak: Peak, rt_min: float) -> bool:
    on_time = abs(peak.rt_min - rt_min) <= (peak.fwhm_min or 0) / 2
    return on_time and any(ion and (ion.snr is None or ion.snr >= _CLEAR_SNR) for ion in peak.ions)


def _held(judgement: Judgement, hold: str) -> Judgement:
    return held(judgement, Check("analyst_hold", "analyst", "missing", _HOLDS[hold]))
