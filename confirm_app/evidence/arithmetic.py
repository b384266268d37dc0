"""Whether a recorded result follows from the raw data, step by step, with no peak finder and no standard.

    trace ─▶ area ─▶ peak table ─▶ each check's value ─▶ its state ─▶ verdict
      `integrals`  `judged_figures`      `ratios`            `verdicts`

    area ─▶ response ─▶ curve ─▶ concentration ─▶ finding        `amounts`

A change to the engine that these steps cannot follow must record more in its results, and extend the step.
"""

from collections.abc import Iterator, Sequence

from confirm_app.engine.batch.records import NO_DECISION, InjectionRecord, Outcome
from confirm_app.engine.method import Method
from confirm_app.engine_version import ENGINE
from confirm_app.evidence.amounts import AmountArithmetic
from confirm_app.evidence.clauses import ReportingLimits, clause_faults
from confirm_app.evidence.judged_figures import JudgedFigures, Recorded
from confirm_app.evidence.library_hits import hit_faults
from confirm_app.evidence.ratios import value_faults
from confirm_app.evidence.raw_data import RawData
from confirm_app.evidence.verdicts import verdict_faults


class Arithmetic:
    def __init__(self, method: Method, injections: Sequence[InjectionRecord], recorded: Recorded) -> None:
        self._method, self._figures = method, JudgedFigures(method, injections, recorded)
        self._amounts = AmountArithmetic(method, injections, recorded)
        self._limits = ReportingLimits(method, injections, recorded)
        self._roles = {injection.number: injection.role for injection in injections}

    def faults(self, outcome: Outcome, position: int, raw: RawData | None) -> Iterator[str]:
        analyte, table, judgement = self._method.analytes[position], outcome.table, outcome.judgement
        if outcome.peak and raw is None:
            yield "a peak is recorded for a file that was not read"
        elif outcome.peak and raw:
            yield from raw.area_faults(position, outcome.peak, other_engine=outcome.engine != ENGINE)
        yield from self._figures.faults(outcome, analyte)
        yield from self._amounts.faults(outcome)
        yield from hit_faults(outcome)
        if table is None or judgement is None:
            is_judged = analyte.is_target and self._roles[outcome.injection] != "reference"
            if judgement or (is_judged and self._amounts.is_held(outcome)):
                yield "its verdict, or the figures that the verdict is based on, are not recorded"
            return
        decision = outcome.decision or NO_DECISION
        if (table.standard, table.rulings.left_out) != (self._method.standard, decision.left_out):
            yield "it was not judged under the method's standard, or not with the recorded decision"
        yield from value_faults(table, judgement)
        yield from clause_faults(table, judgement)
        yield from self._limits.faults(outcome, analyte, table, judgement)
        yield from verdict_faults(table, judgement, withheld=bool(decision.hold))
