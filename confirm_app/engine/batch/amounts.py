"""Takes each analyte's responses from a batch's measured peaks, and gives its results their amounts and findings."""

from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

from confirm_app.engine.batch.internal_standards import InternalStandards, quantifier_of
from confirm_app.engine.batch.levels import holder_of_runs
from confirm_app.engine.batch.measuring import Measured, Measurer
from confirm_app.engine.batch.records import BLANK_ROLES, InjectionRecord
from confirm_app.engine.quantifying import findings, runs
from confirm_app.engine.quantifying.curves import Curve
from confirm_app.engine.quantities import Conclusion, Quantity, Run, RunPoint
from confirm_app.engine.table import Verdict


class Amount(NamedTuple):
    """In the order of Outcome's fields."""

    quantity: Quantity | None = None
    conclusion: Conclusion | None = None
    run: Run | None = None


NO_AMOUNT = Amount()


class _Calibration(NamedTuple):
    run: Run
    curve: Curve | None
    brackets: dict[int, list[int]]  # by a sample's number, the QCs on either side of it
    is_manual: bool


class Amounts:
    def __init__(
        self, measurer: Measurer, standards: InternalStandards, is_identified: Callable[[InjectionRecord, int], bool]
    ) -> None:
        self._measurer, self._standards, self._is_identified = measurer, standards, is_identified
        self._method = method = measurer.inputs.method
        names, analytes = method.quantified, method.analytes
        by_name = {analyte.name: analyte for analyte in analytes}
        # By position: the quantifier, and the internal standard's.
        self._quantifiers = {
            position: (quantifier_of(analyte), quantifier_of(by_name[analyte.internal_standard or analyte.name]))
            for position, analyte in enumerate(analytes)
            if analyte.name in names and analyte.is_target
        }
        self.positions = self._quantifiers.keys()
        self._holder = holder_of_runs(measurer.shots) if self.positions else None
        self._calibrations: dict[int, _Calibration] = {}

    def run(self, position: int) -> Run:
        return self._calibration(position).run

    def rests_on_a_decision(self, position: int) -> bool:
        return position in self.positions and self._calibration(position).is_manual

    def of(self, measured: Measured, position: int, verdict: Verdict | None) -> Amount:
        if position not in self.positions:
            return NO_AMOUNT
        injection, (run, curve, brackets, _) = measured.shot, self._calibration(position)
        quantity = conclusion = None
        if curve:
            cutoff = self._method.analytes[position].cutoff if injection.role == "sample" else None
            cutoff = None if cutoff is None else cutoff * injection.cutoff_factor
            response = None if verdict == "not_detected" else self._response(measured, position)
            recovery = self._standards.recovery_percent(measured, position)
            quantity = findings.quantity_of(run, curve, response, injection.dilution, cutoff, recovery)
        if verdict and injection.role == "sample":
            state, must_exceed = (
                runs.state_for(run, brackets.get(injection.number)),
                self._method.settings.cutoff_rule == "above",
            )
            conclusion = findings.conclude(verdict, quantity, state, run.limits, must_exceed=must_exceed)
        return Amount(quantity, conclusion, run if self._holder and injection.number == self._holder.number else None)

    def _signal(self, measured: Measured, ion: int) -> float | None:
        """An area, or a height where the method takes abundances from heights."""
        peak = measured.peak.ions[ion] if measured.peak else None
        if peak is None or peak.from_spectrum:
            return None
        signal = peak.height if self._method.settings.abundance == "height" else peak.area
        return signal if signal > 0 else None

    def _response(self, measured: Measured, position: int) -> float | None:
        own, of_standard = self._quantifiers[position]
        signal = self._signal(measured, own)
        if signal is None or measured.standard is None:
            return signal
        is_blank = measured.shot.role in (*BLANK_ROLES, "wash")  # where a trace of the standard is only carry-over
        if measured.table.internal_standard_rt_min is None or (
            is_blank and self._standards.is_lost(measured, position)
        ):
            return None
        standard = self._signal(measured.standard, of_standard)
        return signal / standard if standard else None

    def _calibration(self, position: int) -> _Calibration:
        if position not in self._calibrations:
            measurer, analyte = self._measurer, self._method.analytes[position]
            found = [(injection, point) for injection in measurer.shots if (point := self._point(injection, position))]
            points = [point for _, point in found]
            qcs = {point.injection for point in points if point.kind == "qc"}
            brackets = _brackets(measurer.shots, qcs) if self._method.settings.qc_bracketing else {}
            distinct = [list(bracket) for bracket in dict.fromkeys(map(tuple, brackets.values()))]
            waiver = measurer.decision(self._holder, position).waiver if self._holder else None
            run = runs.assess(analyte, points, distinct, waiver)
            measured = [measurer.measured(injection, position) for injection, point in found if point.kind != "blank"]
            is_manual = any(one.manual or (one.standard and one.standard.manual) for one in measured)
            is_manual = is_manual or run.state == "waived" or any(point.excluded for point in points)
            self._calibrations[position] = _Calibration(run, runs.curve_of(run), brackets, is_manual)
        return self._calibrations[position]

    def _point(self, injection: InjectionRecord, position: int) -> RunPoint | None:
        name, levels = self._method.analytes[position].name, self._measurer.levels
        nominal = levels.nominal(injection, name)
        is_qc = (
            injection.role == "positive_control"
            and levels.level_of(injection) is not None
            and levels.holds(injection, name)
        )
        if not (is_qc or injection.role in BLANK_ROLES or (injection.role == "reference" and nominal is not None)):
            return None
        measured, quantifier = self._measurer.measured(injection, position), self._quantifiers[position][0]
        return RunPoint(
            injection.number,
            "qc" if is_qc else "calibrator" if injection.role == "reference" else "blank",
            level="" if injection.role in BLANK_ROLES else injection.level,
            nominal=nominal,
            response=self._response(measured, position),
            recovery_percent=self._standards.recovery_percent(measured, position),
            excluded=injection.role == "reference" and self._measurer.decision(injection, position).excluded,
            signal=self._signal(measured, quantifier),
            unidentified=is_qc and not self._is_identified(injection, position),
            unmeasured=bool(measured.table.ions[quantifier].absent),
        )


def _brackets(injections: list[InjectionRecord], qcs: set[int]) -> dict[int, list[int]]:
    """For each sample, the block of QCs before it and the block after it. Empty if there are no QCs."""
    relevant = (
        [injection for injection in injections if injection.number in qcs or injection.role == "sample"] if qcs else []
    )
    blocks = [
        [injection.number for injection in block]
        for _, block in groupby(relevant, lambda injection: injection.number in qcs)
    ]
    return {
        number: [qc for neighbour in (*blocks[:place][-1:], *blocks[place + 1 :][:1]) for qc in neighbour]
        for place, block in enumerate(blocks)
        for number in block
        if number not in qcs
    }
