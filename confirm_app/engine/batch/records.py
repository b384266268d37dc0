"""What goes into judging a batch, and what comes out."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Literal

from confirm_app.engine.library.hits import Ranking
from confirm_app.engine.measurement import Detection, Doubt, Interval, Peak
from confirm_app.engine.method import Method, Record, Role
from confirm_app.engine.quantities import Conclusion, Finding, Quantity, Run, Waiver
from confirm_app.engine.table import Evidence, Judgement, LeftOut, Linked, PeakTable, SetAside, Verdict
from confirm_app.engine.traces import Extraction, RunInfo
from confirm_app.engine.wordless import without_words

BLANK_ROLES = ("blank", "negative_control")
CLEAN_ROLES = (*BLANK_ROLES, "wash")  # a wash is a blank for the next injection alone


class Origin(Record, frozen=True):
    """The instrument's own file or folder, from which an injection's file is converted."""

    name: str
    # Each file with its SHA-256. A folder, whose name ends in a slash here, has that of the list of its files' hashes.
    files: tuple[tuple[str, str], ...]
    converter: str = ""  # its name and version; this and the rest are empty until it is converted
    command: str = ""
    samples: int = 0  # how many files came out
    is_shared: bool = False  # whether it may hold other samples too


class InjectionRecord(Record, frozen=True):
    """One injection. Its number stays the same when the order, the name or the file changes."""

    number: int
    order: int
    file: str
    name: str
    role: Role
    sample_id: str = ""
    sha256: str = ""
    info: RunInfo = RunInfo()
    error: str = ""  # why it could not be read
    level: str = ""  # of a reference or positive control; it counts only in a method with levels
    dilution: float = 1.0
    cutoff_factor: float = 1.0
    origin: Origin | None = None


class Decision(Record, frozen=True):
    """Everything that an analyst has changed in one result. Ions are given by their positions in the method."""

    bounds_min: Interval | None = None
    ion_bounds_min: dict[int, Interval] = {}
    candidate_rt_min: float | None = None
    no_peak: bool = False
    noise_region_min: Interval | None = None
    left_out: list[LeftOut] = []
    set_aside: list[SetAside] = []
    base_ion: int | None = None
    reference: int | None = None  # an injection's number
    evidence: list[Evidence] = []
    linked: list[Linked] = []
    hold: Literal["withheld", "reinject"] | None = None
    overlap: Literal["fit", "drop"] | None = None  # how neighbours are separated; None: as the method says
    excluded: bool = False  # a calibrator, from this analyte's curve
    waiver: Waiver | None = None  # only on the result that holds the analyte's run

    @property
    def integrates(self) -> bool:
        return bool(self.bounds_min or self.ion_bounds_min or self.noise_region_min)

    @property
    def changes_peak(self) -> bool:
        return self.integrates or self.no_peak or self.candidate_rt_min is not None or self.overlap is not None


NO_DECISION = Decision()


class Automatic(Record, frozen=True):
    """What the result would be without its own decision."""

    verdict: Verdict | None
    why: str
    peak: Peak | None
    concentration: float | None = None
    finding: Finding | None = None


class Outcome(Record, frozen=True):
    """One analyte in one injection. References, internal standards and markers have no table and no judgement."""

    injection: int
    analyte: str
    expected_rt_min: float
    peak: Peak | None = None
    reference: int | None = None
    averaged_references: list[int] = []
    table: PeakTable | None = None
    judgement: Judgement | None = None
    doubts: list[Doubt] = []
    decision: Decision | None = None
    automatic: Automatic | None = None
    manual_inputs: list[str] = []  # which of reference, internal standard, blank and calibration rest on a decision
    drop_verdict: Verdict | None = None  # given only if it differs: the verdict with drops in place of every fit
    engine: str = ""  # which code made it; empty before version 1.2
    quantity: Quantity | None = None  # in any injection, of an analyte with a curve
    conclusion: Conclusion | None = None
    run: Run | None = None  # only in the injection that `levels.holder_of_runs` names
    rankings: list[Ranking] = []  # library hits, which `batch.rankings` adds after judging

    @property
    def finding(self) -> Finding | None:
        return self.conclusion.finding if self.conclusion else None

    @property
    def verdict(self) -> Verdict | None:
        return self.judgement.verdict if self.judgement else None

    @property
    def substance(self) -> tuple[object, ...]:
        """What a signature vouches for. Doubts only steer the review, and sentences may be reworded."""
        identity = self.peak, self.reference, self.table, self.judgement, self.decision
        return tuple(without_words([*identity, self.quantity, self.conclusion, self.run]))


@dataclass(frozen=True)
class BatchInputs:
    method: Method
    shots: list[InjectionRecord]
    # By injection number and analyte position; None where the injection was not read.
    detection: Callable[[int, int], Detection | None]
    decisions: Mapping[tuple[int, str], Decision] = field(default_factory=dict)
    # By injection number; needed only for manual integration.
    extraction: Callable[[int], AbstractContextManager[Extraction]] | None = None
    reference_material_recorded: bool | None = None
    # By injection number and analyte position: a stored result whose peak stands, whatever would be chosen now.
    settled: Callable[[int, int], Outcome | None] | None = None


Shot = InjectionRecord  # the released name
