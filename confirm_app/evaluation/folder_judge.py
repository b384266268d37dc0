"""Reading and judging a folder's injections one at a time, once its references, blanks and controls are read."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any, Generic, TypeVar

import msgspec
from msgspec.structs import replace

from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.records import BatchInputs, InjectionRecord
from confirm_app.engine.batch.report_rows import result_row
from confirm_app.engine.measurement import Detection
from confirm_app.evaluation.folder import Plan
from confirm_app.evaluation.handover import Handover
from confirm_app.evaluation.measuring import MeasuredFile, measure_file

T = TypeVar("T")
RowStream = Iterable[dict[str, Any]]


def read_packed(plan: Plan, shot: InjectionRecord) -> bytes:
    return msgspec.msgpack.encode(_read(plan, shot))


def _read(plan: Plan, injection: InjectionRecord) -> MeasuredFile:
    if injection.number not in plan.paths:
        absent = f"{injection.file}: the worklist names this file, but the folder does not hold it"
        return MeasuredFile(error=injection.error or absent)
    is_reference = injection.role == "reference"
    return measure_file(
        plan.paths[injection.number], plan.method, None, name=injection.file, may_be_reference=is_reference
    )


def _unpacked(data: bytes) -> MeasuredFile:
    return msgspec.msgpack.decode(data, type=MeasuredFile)


class FolderJudge(Generic[T]):
    def __init__(
        self, plan: Plan, first: dict[int, bytes], render: Callable[[RowStream], T], handover: Handover | None = None
    ) -> None:
        """`first` has the packed files that the samples' results rest on, by injection number."""
        self._plan, self._render = plan, render
        # Without a reference, as in a screen, the samples are among them. Unpacked, they would fill the memory.
        self._samples = {
            injection.number: first[injection.number]
            for injection in plan.shots
            if injection.role == "sample" and injection.number in first
        }
        self._first = {number: _unpacked(data) for number, data in first.items() if number not in self._samples}
        self._measured = self._first
        self._before = {injection.number: previous.number for previous, injection in pairwise(plan.shots)}
        self._handover = handover or Handover()
        self._injections = {injection.number: injection for injection in plan.shots}
        self._files = {injection.number: injection.file for injection in plan.shots}
        injections = [
            _as_read(injection, self._read_ahead(injection.number) or MeasuredFile()) for injection in plan.shots
        ]
        self.batch = BatchJudge(BatchInputs(plan.method, injections, self._detection))

    def _read_ahead(self, number: int) -> MeasuredFile | None:
        return _unpacked(self._samples[number]) if number in self._samples else self._first.get(number)

    def _detection(self, number: int, position: int) -> Detection | None:
        measured = self._measured.get(number)
        return measured.detections[position] if measured and measured.detections else None

    def __call__(self, shot: InjectionRecord, packed: bytes | None = None) -> tuple[InjectionRecord, T]:
        """`packed` is what was measured, if the file was read ahead. Injections come in the batch's order."""
        measured = self._read_ahead(shot.number) or self._read_and_pass_on(shot, packed)
        self._measured = {**self._first, shot.number: measured}
        before = self._before.get(shot.number)
        if before is not None and before not in self._first:
            earlier = self._read_ahead(before) or self._handover.take(before)
            self._measured[before] = earlier or _read(self._plan, self._injections[before])
        shot, replaced_by = _as_read(shot, measured), self._files.get(self._plan.replaced.get(shot.number, 0))
        rendered = self._render(
            result_row(
                outcome,
                shot,
                analyte,
                self._files.get(outcome.reference or 0),
                replaced_by if outcome.verdict else None,
            )
            for outcome, analyte in zip(self.batch.each_outcome(shot), self._plan.method.analytes, strict=True)
        )
        self._measured = self._first  # or the next collection would search it
        return shot, rendered

    def _read_and_pass_on(self, injection: InjectionRecord, packed: bytes | None) -> MeasuredFile:
        measured = MeasuredFile()
        try:
            measured = _unpacked(packed) if packed else _read(self._plan, injection)
        finally:  # another process may be waiting for it
            self._handover.give(injection.number, measured)
        return measured


def _as_read(injection: InjectionRecord, measured: MeasuredFile) -> InjectionRecord:
    return replace(injection, info=measured.info, error=measured.error)
