"""The internal standard in each injection: its area, its ion ratios and its time, against the references'."""

from statistics import fmean

from confirm_app.engine import judging
from confirm_app.engine.batch.measuring import Measured, Measurer
from confirm_app.engine.batch.records import NO_DECISION
from confirm_app.engine.measurement import Doubt
from confirm_app.engine.method import Analyte
from confirm_app.engine.quantifying.findings import recovery_outside
from confirm_app.engine.quantifying.limits import is_outside, is_under, limits_of
from confirm_app.engine.table import PeakTable

KIND = "internal_standard"
WITHOUT_A_STANDARD = ("blank", "wash")  # solvent holds none
_IDENTITY = {"ion_ratio": "an ion ratio", "retention_time": "a time", "relative_retention_time": "a time"}


def quantifier_of(analyte: Analyte) -> int:
    return next((position for position, ion in enumerate(analyte.ions) if ion.quantifier), 0)


class InternalStandards:
    """Each method takes the measured analyte and its position, not the standard's."""

    def __init__(self, measurer: Measurer) -> None:
        self._measurer, self._method = measurer, measurer.inputs.method
        analytes = self._method.analytes
        positions = {analyte.name: position for position, analyte in enumerate(analytes)}
        self._standard_of = {i: positions[a.internal_standard] for i, a in enumerate(analytes) if a.internal_standard}
        self._limits = {position: limits_of(analytes[position]) for position in self._standard_of}
        self._quantifiers = {position: quantifier_of(analytes[own]) for position, own in self._standard_of.items()}
        self._means: dict[int, float] = {}
        self._last_identity: dict[int, tuple[Measured, list[Doubt]]] = {}

    def recovery_percent(self, measured: Measured, position: int) -> float | None:
        """None where there is no standard, no trace of it, or no reference to compare with."""
        area = self._area(measured, position)
        return None if area is None or not (mean := self._mean_area(position)) else 100 * area / mean

    def is_lost(self, measured: Measured, position: int) -> bool:
        recovery = self.recovery_percent(measured, position)
        return recovery is not None and is_under(recovery, self._limits[position].standard_lost_percent)

    def doubts(self, measured: Measured, position: int) -> list[Doubt]:
        if measured.standard is None or measured.shot.role in WITHOUT_A_STANDARD:
            return []
        recovery, limits = self.recovery_percent(measured, position), self._limits[position]
        if recovery is not None and is_outside(recovery, limits.standard_low_percent, limits.standard_high_percent):
            return [Doubt(KIND, recovery_outside(recovery, limits))]
        own = self._standard_of[position]
        last = self._last_identity.get(own)
        if last is None or last[0] is not measured.standard:  # many analytes may share one standard
            last = self._last_identity[own] = measured.standard, self._identity_doubts(measured.standard, own)
        return last[1]

    def _area(self, measured: Measured, position: int) -> float | None:
        if (standard := measured.standard) is None:
            return None
        ion = standard.table.ions[self._quantifiers[position]]
        return None if ion.absent or ion.from_spectrum else ion.area or 0.0

    def _mean_area(self, position: int) -> float:
        """A calibrator that was excluded may have been spiked wrongly, and one that lost it says nothing."""
        if position not in self._means:
            measurer = self._measurer
            counted = [
                injection for injection in measurer.references if not measurer.decision(injection, position).excluded
            ]
            areas = [
                area for injection in counted if (area := self._area(measurer.measured(injection, position), position))
            ]
            self._means[position] = fmean(areas) if areas else 0.0
        return self._means[position]

    def _identity_doubts(self, standard: Measured, own: int) -> list[Doubt]:
        """The standard is judged like an analyte, under the method's criteria."""
        measurer, method = self._measurer, self._method
        if standard.peak is None or standard.shot.role == "reference":
            return []
        if (nearest := measurer.nearest_reference(standard.shot, own, NO_DECISION)) is None:
            return []
        reference, analyte = measurer.measured(nearest, own).table, measurer.tabulator(own).analyte
        table = PeakTable(method.standard, standard.technique, analyte, reference, standard.table, method.profile)
        failed = (check.kind for check in judging.judge(table).checks if check.status in ("fail", "warning"))
        faults = dict.fromkeys(_IDENTITY[kind] for kind in failed if kind in _IDENTITY)
        return [
            Doubt(KIND, f"The internal standard has {fault} that differs from the reference's.") for fault in faults
        ]
