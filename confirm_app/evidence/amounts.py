"""Whether a recorded curve, concentration and finding follow from the recorded peaks and limits.

Like `integrals`, this must hold for the records of every release, so it calls nothing of the engine.
"""

from collections.abc import Iterator, Sequence
from math import inf, isclose

from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.method import Analyte, Method
from confirm_app.engine.quantities import Conclusion, Finding, Quantity, Run, RunCheck, RunPoint
from confirm_app.evidence.comparing import agree
from confirm_app.evidence.judged_figures import Recorded

ROOM = 1e-9  # as a share of a limit, as in quantifying
_POWERS = {"linear": (0, 1), "quadratic": (0, 1, 2), "through_zero": (1,), "mean_response_factor": (1,)}


class AmountArithmetic:
    def __init__(self, method: Method, injections: Sequence[InjectionRecord], recorded: Recorded) -> None:
        self._method, self._recorded, self._injections = (
            method,
            recorded,
            {injection.number: injection for injection in injections},
        )
        self._analytes = {analyte.name: analyte for analyte in method.analytes}
        self._levels = {level.name: level.amounts for level in method.levels}
        self._quantified = method.quantified
        self._runs: dict[str, Run | None] = {}

    def is_held(self, outcome: Outcome) -> bool:
        """False for an analyte that is not in its injection's level, and so gets no verdict there."""
        injection = self._injections[outcome.injection]
        has_level = self._levels and injection.level and injection.role in ("reference", "positive_control")
        return not has_level or self._levels.get(injection.level, {}).get(outcome.analyte, 0) != 0

    def faults(self, outcome: Outcome) -> Iterator[str]:
        analyte, injection = self._analytes[outcome.analyte], self._injections[outcome.injection]
        if not (analyte.name in self._quantified and analyte.is_target):
            if outcome.quantity or outcome.conclusion or outcome.run:
                yield "it has an amount or a finding, but the method has no levels of this analyte"
            return
        if (run := outcome.run or self._run_of(analyte.name)) is None:
            if outcome.quantity or outcome.finding != "invalid":  # as in a batch of nothing but samples
                yield "the run of its analyte is not recorded"
            return
        if outcome.run:
            yield from self._run_faults(outcome, run, analyte)
        if outcome.quantity:
            yield from self._quantity_faults(outcome, outcome.quantity, run, injection)
        if injection.role == "sample" and outcome.conclusion is None:
            yield "its finding is not recorded"
        elif outcome.conclusion:
            yield from self._finding_faults(outcome, outcome.conclusion, run)

    def _run_of(self, name: str) -> Run | None:
        if name not in self._runs:
            others = (injection.number for injection in self._injections.values() if injection.role != "sample")
            self._runs[name] = next(filter(None, (self._recorded(number, name).run for number in others)), None)
        return self._runs[name]

    def _response(self, number: int, name: str) -> float | None:
        standard = self._analytes[name].internal_standard
        own, of_standard = self._signal(number, name), self._signal(number, standard) if standard else 1.0
        return own / of_standard if own and of_standard else None

    def _signal(self, number: int, name: str) -> float | None:
        quantifier = next((place for place, ion in enumerate(self._analytes[name].ions) if ion.quantifier), 0)
        peak = self._recorded(number, name).peak
        ion = peak.ions[quantifier] if peak else None
        return None if ion is None else ion.height if self._method.settings.abundance == "height" else ion.area

    def _run_faults(self, outcome: Outcome, run: Run, analyte: Analyte) -> Iterator[str]:
        points = {point.injection: point for point in run.points}
        for injection in self._injections.values():
            nominal = self._levels.get(injection.level, {}).get(analyte.name)
            is_point = nominal is not None and (
                injection.role == "reference" or (injection.role == "positive_control" and nominal)
            )
            if is_point and (injection.number not in points or points[injection.number].nominal != nominal):
                yield f"the run lacks {injection.name}, or its nominal amount there is not that of its level"
        for point in run.points:
            yield from self._point_faults(point, run)
        if (run.curve, run.weighting) != (analyte.curve, analyte.weighting) or not _is_best_fit(run):
            yield "the curve is not the method's fit to the recorded calibrators"
        for check in run.checks:
            if not _state_follows(check, points.get(check.injection or 0)):
                yield f"the run's {check.kind} check is recorded as {check.status!r}, which contradicts its figures"
        faults = {(check.kind, check.injection, check.level) for check in run.failed}
        waiver = outcome.decision.waiver if outcome.decision else None
        state = "accepted" if not faults else "waived" if waiver and faults <= set(waiver.faults) else "rejected"
        if run.state != state:
            yield f"the run is recorded as {run.state}, but its checks make it {state}"

    def _point_faults(self, point: RunPoint, run: Run) -> Iterator[str]:
        name, decision = self._injections[point.injection].name, self._recorded(point.injection, run.analyte).decision
        if point.excluded != bool(decision and decision.excluded):
            yield f"the run and the recorded decisions disagree about whether {name} is excluded"
        if point.response is not None and not agree(point.response, self._response(point.injection, run.analyte)):
            yield f"the run gives {name} a response that does not follow from its recorded peaks"
        if point.calculated is not None and not _is_on_curve(run, point.calculated, point.response):
            yield f"the run gives {name} a value that does not follow from the curve"

    def _quantity_faults(
        self, outcome: Outcome, quantity: Quantity, run: Run, injection: InjectionRecord
    ) -> Iterator[str]:
        response, cutoff = self._response(injection.number, run.analyte), self._analytes[run.analyte].cutoff
        cutoff = cutoff * injection.cutoff_factor if cutoff is not None and injection.role == "sample" else None
        low, high = (end * injection.dilution for end in run.range or (0.0, 0.0))
        stated = *quantity.limits, quantity.cutoff, *quantity.coefficients
        if not all(map(agree, stated, (low, high, cutoff, *(run.coefficients or (0.0,) * 3)))):
            yield "its curve, range or cut-off is not that of the run, the method and the injection"
        if quantity.response is not None and not agree(quantity.response, response):
            yield f"quantity.response is recorded as {quantity.response!r}, but the recorded peaks give {response!r}"
        if (amount := quantity.concentration) is None:
            return
        if not _is_on_curve(run, amount / injection.dilution, quantity.response):
            yield f"quantity.concentration is recorded as {amount!r}, which contradicts its response and the curve"
        if quantity.range != ("below" if _under(amount, low) else "above" if _under(high, amount) else "within"):
            yield f"quantity.range is recorded as {quantity.range!r}, but that does not follow from its concentration"

    def _finding_faults(self, outcome: Outcome, conclusion: Conclusion, run: Run) -> Iterator[str]:
        # With bracketing, a failed QC elsewhere in the batch need not touch this sample.
        only_qcs = self._method.settings.qc_bracketing and all(check.kind.startswith("qc") for check in run.failed)
        if conclusion.run not in (run.state, "accepted" if only_qcs else run.state):
            yield f"it gives its run as {conclusion.run}, but that is recorded as {run.state}"
        finding = _finding(outcome, conclusion, run, must_exceed=self._method.settings.cutoff_rule == "above")
        if finding != conclusion.finding:
            yield f"finding is recorded as {conclusion.finding!r}, but the recorded figures give {finding!r}"


def _finding(outcome: Outcome, conclusion: Conclusion, run: Run, *, must_exceed: bool) -> Finding:
    quantity, verdict = outcome.quantity, outcome.verdict
    if quantity is None or conclusion.run == "rejected" or verdict == "inconclusive":
        return "invalid"
    recovery, cutoff, amount = quantity.recovery_percent, quantity.cutoff, quantity.concentration
    window = run.limits.standard_low_percent, run.limits.standard_high_percent
    if recovery is not None and (_under(recovery, window[0]) or _under(window[1], recovery)):
        return "invalid"
    if cutoff is not None:
        low, high = quantity.limits
        unseen = verdict == "not_detected" or quantity.range == "below"
        if (unseen and _under(cutoff, low)) or (quantity.range == "above" and _under(high, cutoff)):
            return "invalid"
        if unseen if amount is None else not _under(cutoff, amount) if must_exceed else _under(amount, cutoff):
            return "negative"
    if verdict == "not_detected":
        return "negative"
    return "positive" if verdict == "identified" and quantity.range else "unconfirmed"


def _under(value: float, limit: float) -> bool:
    return value < limit - ROOM * abs(limit)


def _terms(run: Run, x: float) -> list[float]:
    return [coefficient * x**power for power, coefficient in enumerate(run.coefficients or ())]


def _is_on_curve(run: Run, x: float, response: float | None) -> bool:
    terms = _terms(run, x)
    return response is not None and isclose(sum(terms), response, abs_tol=1e-7 * sum(map(abs, terms)))


def _is_best_fit(run: Run) -> bool:
    """At the least squares, the weighted residuals add up to zero against each of the model's powers."""
    if run.coefficients is None:
        return bool(run.failed)
    weight = {"none": 0, "1/x": -1, "1/x2": -2}["1/x2" if run.curve == "mean_response_factor" else run.weighting]
    used = [(p.nominal or 0.0, p.response) for p in run.points if p.is_fitted and p.response is not None]
    for power, coefficient in enumerate(run.coefficients):
        if power not in _POWERS[run.curve]:
            if coefficient:
                return False
            continue
        residuals = sum(x ** (weight + power) * (y - sum(_terms(run, x))) for x, y in used)
        if abs(residuals) > 1e-7 * sum(x ** (weight + power) * abs(y) for x, y in used):
            return False
    return True


def _state_follows(check: RunCheck, point: RunPoint | None) -> bool:
    if check.status != "pass":
        return True  # it can only keep a finding back
    if point and point.kind != "blank" and (point.unidentified or not agree(check.value, point.accuracy_percent)):
        return False
    low, high = -inf if check.low is None else check.low, inf if check.high is None else check.high
    return check.value is None or not (_under(check.value, low) or _under(high, check.value))
