"""The parts of an account. They name injections by record, so that each reader can be given other words for them."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum
from typing import Literal, NamedTuple

from confirm_app.engine.batch.records import NO_DECISION, Decision, InjectionRecord
from confirm_app.engine.differences import WeighedDifference
from confirm_app.engine.method import Analyte
from confirm_app.engine.quantities import Run
from confirm_app.queries.account.shifts import RunShift, Shift
from confirm_app.queries.withdrawals import Withdrawal

ABSENT = "absent"  # in place of a verdict: the method does not hold the analyte


class EntryKind(Enum):
    """Each value is how one entry, and how several, are counted."""

    CORRECTION = "correction", "corrections"
    EXCLUSION = "exclusion of a calibrator", "exclusions of calibrators"
    WAIVER = "decision on a rejected run", "decisions on rejected runs"
    WITHDRAWAL = "injection withdrawn", "injections withdrawn"
    REPLACEMENT = "decision on a reinjection", "decisions on reinjections"
    CONCLUSION = "decision on a conflict", "decisions on conflicts"
    SAMPLE = "change of a sample's injections", "changes of samples' injections"
    FILE = "file replaced", "files replaced"
    UPLOAD = "later upload", "later uploads"
    CONVERSION = "file converted", "files converted"
    AMOUNTS = "change of levels, dilutions or cut-off factors", "changes of levels, dilutions or cut-off factors"
    INJECTIONS = "change of names, IDs, roles or order", "changes of names, IDs, roles or order"
    DETAILS = "change of the batch's details", "changes of the batch's details"
    REPROCESSING = "reprocessing", "reprocessings"
    OTHER = "other change", "other changes"
    RUN = "automatic judging", "automatic judgings"
    FLAG = "flag", "flags"
    RETURN = "return comment", "return comments"
    COMMENT = "comment", "comments"
    AMENDMENT = "amendment", "amendments"
    OVERRIDE = "approval despite a failed control", "approvals despite a failed control"


# Their author may still approve. They alter no figure, and to accept a rejected run is a supervisor's own decision.
REMARKS = (
    EntryKind.FLAG,
    EntryKind.RETURN,
    EntryKind.COMMENT,
    EntryKind.AMENDMENT,
    EntryKind.OVERRIDE,
    EntryKind.WAIVER,
)


class Detail(NamedTuple):
    """A value before and after. An "identity" tells which injection is meant; "typed" is other free text."""

    what: str
    before: str | None  # None: it is new
    after: str
    injection: InjectionRecord | None = None
    nature: Literal["plain", "typed", "identity"] = "plain"


class VerdictMove(NamedTuple):
    injection: InjectionRecord
    analyte: str
    before: str
    after: str


class DecisionChange(NamedTuple):
    decision: Decision | None
    analyte: Analyte
    reference: InjectionRecord | None  # the one that the decision chose
    earlier: Decision | None = None  # the one that it replaced

    def changes(self, part: str) -> bool:
        return bool(getattr(self.earlier or NO_DECISION, part) != getattr(self.decision or NO_DECISION, part))


@dataclass
class AccountEntry:
    sequence: int  # of its audit event
    at: datetime
    who: str
    kind: EntryKind
    title: str
    why: str = ""  # as it was typed
    authors: set[int] = field(default_factory=set)  # ids of the users who made the change
    concerns: frozenset[int] | None = None  # numbers of samples; None: every sample of the batch
    injection: InjectionRecord | None = None
    analyte: str = ""
    result: int | None = None
    submission: int | None = None
    decided: DecisionChange | None = None
    details: list[Detail] = field(default_factory=list)
    differences: list[WeighedDifference] = field(default_factory=list)
    moves: list[VerdictMove] = field(default_factory=list)
    shifts: list[Shift] = field(default_factory=list)
    run_shifts: list[RunShift] = field(default_factory=list)
    dropped: list[tuple[InjectionRecord, str]] = field(default_factory=list)  # results that lost their corrections
    is_open: bool = False  # a flag or return that nobody has settled
    settled_by: str = ""
    withdrawal: Withdrawal | None = None
    linked: bool = False  # it happened in a batch that a result is linked to


class FailedControl(NamedTuple):
    injection: InjectionRecord
    verdict: str
    analytes: list[str]
    linked: bool = False
    withdrawn: bool = False


class RejectedRun(NamedTuple):
    run: Run
    reason: str = ""  # as typed by the supervisor who accepted it all the same
    accepted_by: str = ""
