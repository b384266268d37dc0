"""What quantifying records: each analyte's run, and each result's amount and finding."""

from typing import Literal

from confirm_app.engine.method import CurveModel, Record, Weighting
from confirm_app.engine.table import Status

Finding = Literal["positive", "negative", "unconfirmed", "invalid"]
Range = Literal["below", "within", "above"]
RunState = Literal["accepted", "rejected", "waived"]  # waived: rejected, and accepted by a supervisor all the same
Coefficients = tuple[float, float, float]  # the response is c0 + c1 x + c2 x²


class RunLimits(Record, frozen=True):
    """The acceptance limits of the run. Each comes from the preset, unless the `Analyte` has a value of that name."""

    calibrator_percent: float
    lowest_calibrator_percent: float
    calibrators_in_use_percent: float
    fewest_levels: int
    qc_percent: float
    qcs_passing_percent: float
    qcs_passing_a_level_percent: float
    blank_warning_percent: float  # of the lowest calibrator's response
    # The internal standard's area, of the references' mean.
    standard_low_percent: float
    standard_high_percent: float
    standard_lost_percent: float


class RunPoint(Record, frozen=True):
    """A calibrator, QC or blank, for one analyte."""

    injection: int
    kind: Literal["calibrator", "qc", "blank"]
    level: str = ""
    nominal: float | None = None  # None: a blank, or a QC that is checked for identity alone
    response: float | None = None  # None: there is no peak, or its internal standard is lost
    calculated: float | None = None  # from the curve, before any dilution
    recovery_percent: float | None = None  # of the internal standard
    excluded: bool = False
    signal: float | None = None  # the quantifier's own area or height
    unidentified: bool = False  # a QC
    unmeasured: bool = False  # the file has no trace of the quantifier

    @property
    def is_fitted(self) -> bool:
        return self.kind == "calibrator" and not self.excluded and self.response is not None

    @property
    def accuracy_percent(self) -> float | None:
        return 100 * self.calculated / self.nominal if self.calculated is not None and self.nominal else None


class RunCheck(Record, frozen=True):
    """One check of a run's curve, QCs or blanks. The message names no injection, because every report prints it."""

    # curve, range, calibrator, calibrators_in_use, levels, qc, qcs_passing, qcs_of_level or blank
    kind: str
    clause: str
    status: Status
    message: str
    value: float | None = None
    low: float | None = None
    high: float | None = None
    injection: int | None = None
    level: str = ""
    qcs: list[int] = []  # those that a share is of, where samples are governed only by the QCs beside them


class Waiver(Record, frozen=True):
    """A supervisor's acceptance of a rejected run. It ends if a further check of the run fails."""

    reason: str
    faults: list[tuple[str, int | None, str]]  # the kind, injection and level of each check that had failed


class Run(Record, frozen=True):
    """One analyte's calibration in one batch, and whether it was in control."""

    analyte: str
    curve: CurveModel
    weighting: Weighting
    unit: str
    limits: RunLimits
    points: list[RunPoint]
    checks: list[RunCheck]
    state: RunState
    coefficients: Coefficients | None = None  # None: too few points for the model
    r2: float | None = None  # weighted
    range: tuple[float, float] | None = None  # before any dilution

    @property
    def failed(self) -> list[RunCheck]:
        return [check for check in self.checks if check.status == "fail"]


class Quantity(Record, frozen=True):
    """One result's amount. `concentration` and `limits` include the dilution, and `cutoff` the sample's factor."""

    unit: str
    coefficients: Coefficients
    limits: tuple[float, float]  # of the range
    response: float | None = None  # None: nothing was detected, or it could not be measured
    concentration: float | None = None  # None also for a response beyond the top of a quadratic
    range: Range | None = None
    cutoff: float | None = None
    recovery_percent: float | None = None  # of the internal standard
    dilution: float = 1.0


class Conclusion(Record, frozen=True):
    """For a sample, and an analyte with levels."""

    finding: Finding
    why: str  # one sentence; for invalid and unconfirmed, a second says what to do next
    cause: str  # which rule gave it: one of `findings.CAUSES`
    run: RunState  # as far as it governs this sample
