"""Settles each peak of a batch, guided by its reference, and by the drift of its internal standard or markers."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass

from msgspec.structs import replace

from confirm_app.engine import judging
from confirm_app.engine.batch.dependencies import prerequisites
from confirm_app.engine.batch.drift import moved_with_markers
from confirm_app.engine.batch.levels import Levels
from confirm_app.engine.batch.picking import pick
from confirm_app.engine.batch.placing import Suspects
from confirm_app.engine.batch.records import CLEAN_ROLES, NO_DECISION, BatchInputs, Decision, InjectionRecord
from confirm_app.engine.batch.references import by_distance
from confirm_app.engine.batch.tables import Tabulator
from confirm_app.engine.batch.technique import instrumentation
from confirm_app.engine.errors import InputError
from confirm_app.engine.measurement import Detection, Doubt, Guide, Interval, Peak
from confirm_app.engine.peaks.measuring import DETECTION_SNR, NOISELESS_POINTS
from confirm_app.engine.peaks.partners import size
from confirm_app.engine.suspects import SCREENING
from confirm_app.engine.table import Marker, TablePeak, Technique
from confirm_app.engine.traces import IonSource, SuspectWindow

Model = tuple[float | None, float | None, float | None]
NO_MODEL: Model = None, None, None
_UNREAD = IonSource(absent="the injection could not be read")


@dataclass(slots=True)
class Measured:
    shot: InjectionRecord
    expected_rt_min: float
    peak: Peak | None
    doubts: list[Doubt]
    manual: bool
    technique: Technique
    table: TablePeak
    standard: "Measured | None"
    detection: Detection
    _model: Model | None = None

    @property
    def model(self) -> Model:
        """What a reference tells a choice, besides its time: its width, height and size."""
        if self._model is None:
            self._model = (self.peak.fwhm_min, self.peak.height, size(self.peak.ions)) if self.peak else NO_MODEL
        return self._model

    @property
    def is_fitted(self) -> bool:
        return bool((self.peak and self.peak.fit) or (self.standard and self.standard.is_fitted))


class Measurer:
    """Works on demand and remembers, so one result costs only what it depends on."""

    def __init__(self, inputs: BatchInputs, *, drops: bool = False) -> None:
        """With `drops`, each fitted peak gives way to its plain drop."""
        self.inputs, self._drops = inputs, drops
        self.shots = sorted(inputs.shots, key=lambda injection: injection.order)
        self.references = [
            injection for injection in self.shots if injection.role == "reference" and not injection.error
        ]
        self._analytes, self.levels = inputs.method.analytes, Levels(inputs.method)
        self._positions = {analyte.name: position for position, analyte in enumerate(self._analytes)}
        indices = {i: a.marker_index for i, a in enumerate(self._analytes) if a.marker_index is not None}
        self._markers = sorted(indices.items(), key=lambda marker: marker[1])
        self._method_markers = [Marker(index, self._analytes[i].rt_min) for i, index in self._markers]
        self._suspects = Suspects(inputs.method)
        self._unindexed = prerequisites(inputs.method, [])  # the markers and what they rest on: it would be circular
        described = self.references or self.shots
        self.instrumentation = instrumentation(inputs.method.settings, (injection.info for injection in described))
        self._tabulators: dict[int, Tabulator] = {}
        self._measured: dict[int, dict[int, Measured]] = defaultdict(dict)
        self._found_markers: dict[int, list[Marker]] = {}
        self._fit: dict[int, list[InjectionRecord]] = {}

    def decision(self, shot: InjectionRecord, position: int) -> Decision:
        decisions = self.inputs.decisions
        return decisions.get((shot.number, self._analytes[position].name), NO_DECISION) if decisions else NO_DECISION

    def tabulator(self, position: int) -> Tabulator:
        if position not in self._tabulators:
            settings = self.inputs.method.settings
            self._tabulators[position] = Tabulator(self._analytes[position], settings, self.instrumentation)
        return self._tabulators[position]

    def measured(self, shot: InjectionRecord, position: int) -> Measured:
        known = self._measured[shot.number]
        if position not in known:
            known[position] = self.measure(shot, position, self.decision(shot, position))
        return known[position]

    def forget(self, shot: InjectionRecord, position: int | None = None) -> None:
        if position is None:
            self._measured.pop(shot.number, None)
        else:
            self._measured[shot.number].pop(position, None)

    def drifted_rt_min(self, injection: InjectionRecord, position: int) -> float:
        """The method's time, moved by this injection's drift. It does not depend on which peak a reference has."""
        return self.measure(injection, position, NO_DECISION, guided=False).expected_rt_min

    def measure(self, shot: InjectionRecord, position: int, decision: Decision, *, guided: bool = True) -> Measured:
        """Unless `guided`, the peak is looked for as in a reference: without another injection's help."""
        analyte = self._analytes[position]
        name = analyte.internal_standard
        standard = self.measured(shot, self._positions[name]) if name else None
        standard_rt_min = self._anchor_rt_min(shot, self._positions[name]) if name else None
        indexed = self._markers and analyte.is_target and position not in self._unindexed
        markers = self._markers_in(shot) if indexed else []
        detection = None if shot.error else self.inputs.detection(shot.number, position)
        drift_min = detection.drift_min if detection and detection.candidates else None
        nearest = self.nearest_reference(shot, position, decision) if guided and shot.role != "reference" else None
        located = self._suspects.place(position, markers) if position in self._suspects.rti else None
        guide = self._guide(nearest, position, standard_rt_min, markers, drift_min, located[0] if located else None)
        if standard and standard.peak and standard_rt_min and analyte.internal_standard_kind == "labelled":
            guide = replace(guide, standard_fwhm_min=standard.peak.fwhm_min)
        if detection is None:
            detection, decision = Detection([_UNREAD] * len(analyte.ions)), NO_DECISION
        peak, doubts = pick(self.inputs, shot.number, position, detection, guide, decision)
        if self._drops and peak and peak.fit:
            peak = peak.fit.drop
        technique, table = self.tabulator(position).tabulate(peak, detection.sources, standard_rt_min, markers)
        if peak is None and shot.role in CLEAN_ROLES:
            table = _unless_unacquired(table, detection, guide)
        if located and not decision.changes_peak:
            table = _unless_searched(table, detection, peak, located[1])
        manual = decision.changes_peak
        return Measured(shot, guide.expected_rt_min, peak, doubts, manual, technique, table, standard, detection)

    def fit_references(self, position: int) -> list[InjectionRecord]:
        if position not in self._fit:
            self._fit[position] = [
                injection for injection in self._holding(position) if self._is_fit(injection, position)
            ]
        return self._fit[position]

    def nearest_reference(self, shot: InjectionRecord, position: int, decision: Decision) -> InjectionRecord | None:
        """An unfit reference is still named if there is no other, so that the result can say what is wrong with it."""
        if decision.reference is not None:
            return self._chosen_reference(shot, position, decision.reference)
        candidates = self.fit_references(position) or self._holding(position)
        if len(candidates) > 1:
            candidates = by_distance(candidates, shot)
        return candidates[0] if candidates else None

    def _holding(self, position: int) -> list[InjectionRecord]:
        return [
            injection for injection in self.references if self.levels.holds(injection, self._analytes[position].name)
        ]

    def _chosen_reference(self, injection: InjectionRecord, position: int, number: int) -> InjectionRecord:
        chosen = next((other for other in self._holding(position) if other.number == number), None)
        if chosen is None or injection.role == "reference":
            raise InputError(
                "choose a readable injection that has the role of a reference, and holds this analyte",
                place="reference",
            )
        return chosen

    def _is_fit(self, injection: InjectionRecord, position: int) -> bool:
        method, measured = self.inputs.method, self.measured(injection, position)
        if measured.peak is None or (measured.standard and measured.table.internal_standard_rt_min is None):
            return False
        if not self._analytes[position].is_target:
            return True
        analyte = self.tabulator(position).analyte
        return judging.reference_is_fit(measured.table, method.standard, method.profile, analyte)

    def _guide(
        self,
        nearest: InjectionRecord | None,
        position: int,
        standard_rt_min: float | None,
        markers: list[Marker],
        drift_min: float | None,
        place: SuspectWindow | None,
    ) -> Guide:
        analyte = self._analytes[position]
        rt_min, usual_markers = analyte.rt_min or 0.0, self._method_markers
        name = analyte.internal_standard
        usual_standard_rt_min = self._analytes[self._positions[name]].rt_min if name else None
        reference = self.measured(nearest, position) if nearest else None
        model = NO_MODEL
        if reference and (peak := reference.peak):
            rt_min, model = peak.rt_min, reference.model
            usual_standard_rt_min, usual_markers = reference.table.internal_standard_rt_min, reference.table.markers
            drift_min = None if drift_min is None else drift_min - reference.detection.drift_min
        if place and (not rt_min or self.inputs.method.standard == SCREENING):
            return Guide(place.rt_min, True, *model, place=place)
        if not rt_min and position in self._suspects.rti:
            return Guide(self._suspects.listed_rt_min(position))
        if standard_rt_min and usual_standard_rt_min:
            return Guide(rt_min * standard_rt_min / usual_standard_rt_min, True, *model, place=place)
        if markers and (moved_min := moved_with_markers(rt_min, usual_markers, markers)):
            return Guide(moved_min, True, *model, place=place)
        return Guide(rt_min + (drift_min or 0.0), False, *model, None, drift_min or 0.0, place)

    def _anchor_rt_min(self, injection: InjectionRecord, position: int) -> float | None:
        in_references = (self.measured(reference, position).peak for reference in self.references)
        return anchor_rt_min(self.measured(injection, position).peak, in_references)

    def _markers_in(self, injection: InjectionRecord) -> list[Marker]:
        if injection.number not in self._found_markers:
            found = [Marker(index, self._anchor_rt_min(injection, i)) for i, index in self._markers]
            self._found_markers[injection.number] = found
        return self._found_markers[injection.number]


def anchor_rt_min(peak: Peak | None, in_references: Iterable[Peak | None]) -> float | None:
    """The time of an internal standard or marker, on the same ion in every injection. None: it is lost."""
    if peak is None:
        return None
    base = 0
    if len(peak.ions) > 1:
        model = next(filter(None, in_references), peak).ions
        base = max(range(len(model)), key=lambda i: ion.area if (ion := model[i]) else -1.0)
    ion = peak.ions[base]
    if ion is None or ion.height <= 0:
        return None
    seen = ion.points >= NOISELESS_POINTS if ion.snr is None else ion.snr >= DETECTION_SNR
    return ion.rt_min if seen else None


def _unless_unacquired(table: TablePeak, detection: Detection, guide: Guide) -> TablePeak:
    """A blank that was not acquired where the peak would be is not a clean one."""
    fwhm_min = guide.reference_fwhm_min or 0.0
    span_min = guide.expected_rt_min - fwhm_min, guide.expected_rt_min + fwhm_min
    if any(detection.was_acquired(ion, span_min) for ion in range(len(table.ions))):
        return table
    return _lacking(table, range(len(table.ions)), not_acquired(span_min))


def _unless_searched(table: TablePeak, detection: Detection, peak: Peak | None, allowed_min: Interval) -> TablePeak:
    """A suspect is missed only if all the times that its RTi allows were acquired and searched."""
    (low_min, high_min), searched_min = allowed_min, detection.searched_min
    if searched_min is None or (peak and low_min <= peak.rt_min <= high_min):
        return table
    if not searched_min[0] <= low_min <= high_min <= searched_min[1]:
        reason = f"the markers now predict {low_min:.2f} to {high_min:.2f} min, but not all of that time was searched"
        return _lacking(table, range(len(table.ions)), reason)
    unacquired = [ion for ion in range(len(table.ions)) if not detection.was_acquired(ion, allowed_min)]
    return _lacking(table, unacquired, not_acquired(allowed_min)) if unacquired else table


def _lacking(table: TablePeak, positions: Container[int], reason: str) -> TablePeak:
    ions = [replace(ion, absent=ion.absent or reason) if i in positions else ion for i, ion in enumerate(table.ions)]
    return replace(table, ions=ions)


def not_acquired(span_min: Interval) -> str:
    return (
        f"the peak is expected from {span_min[0]:.2f} to {span_min[1]:.2f} min, but not all of that time was acquired"
    )
