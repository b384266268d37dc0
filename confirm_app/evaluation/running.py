"""Judging a folder, on one core or several.

References, blanks and controls are read first. After that each sample is read and judged on its own, so the work
spreads over processes and memory does not grow with the batch.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, Generic, TypeVar, cast

import msgspec
from msgspec.structs import replace

from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.records import BatchInputs, Shot
from confirm_app.engine.batch.report_rows import result_row
from confirm_app.engine.measurement import Detection
from confirm_app.evaluation.collecting import collect_seldom
from confirm_app.evaluation.folder import Plan
from confirm_app.evaluation.measuring import Reading, measure_file

T = TypeVar("T")
Rows = list[dict[str, Any]]
RowStream = Iterable[dict[str, Any]]


class Evaluation(Generic[T]):
    """`render` turns an injection's rows into what is printed. It runs in the worker processes.

    With `streams` it is given the rows as they are judged, not as a list, which is quicker if it keeps none.
    """

    def __init__(
        self,
        plan: Plan,
        render: Callable[[Rows], T],
        jobs: int,
        on_read: Callable[[Shot], None],
        *,
        streams: bool = False,
    ) -> None:
        render_stream = cast(Callable[[RowStream], T], render) if streams else partial(_from_list, render)
        self._plan, self._render, self._jobs, self._on_read = plan, render_stream, jobs, on_read
        has_reference = any(shot.role == "reference" for shot in plan.shots)
        first = [shot for shot in plan.shots if shot.role != "sample" or not has_reference]
        self._first: dict[int, bytes] = {}
        with _spread(jobs, first, _Reader, plan) as readings:
            for shot, reading in zip(first, readings, strict=True):
                self._first[shot.number] = reading
                on_read(shot)
        self._judge = _Judge(plan, self._first, render_stream)
        self.instrumentation = self._judge.batch.measurer.instrumentation

    def __iter__(self) -> Iterator[tuple[Shot, T]]:
        shots, arguments = self._plan.shots, (self._plan, self._first, self._render)
        with _spread(self._jobs, shots, _Judge, *arguments, ready=self._judge) as judged:
            for shot, rendered in judged:
                if shot.number not in self._first:
                    self._on_read(shot)
                yield shot, rendered


def _from_list(render: Callable[[Rows], T], rows: RowStream) -> T:
    return render(list(rows))


def _read(plan: Plan, shot: Shot) -> Reading:
    if shot.number not in plan.paths:
        return Reading(error=f"{shot.file}: the worklist names this file, but the folder does not hold it")
    return measure_file(plan.paths[shot.number], plan.method, None, name=shot.file)


class _Reader:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def __call__(self, shot: Shot) -> bytes:
        return msgspec.msgpack.encode(_read(self._plan, shot))


class _Judge(Generic[T]):
    def __init__(self, plan: Plan, first: dict[int, bytes], render: Callable[[RowStream], T]) -> None:
        self._plan, self._render = plan, render
        self._first = {number: msgspec.msgpack.decode(data, type=Reading) for number, data in first.items()}
        self._readings = self._first
        self._files = {shot.number: shot.file for shot in plan.shots}
        shots = [_as_read(shot, self._first.get(shot.number, Reading())) for shot in plan.shots]
        self.batch = BatchJudge(BatchInputs(plan.method, shots, self._detection))

    def _detection(self, number: int, position: int) -> Detection | None:
        reading = self._readings.get(number)
        return reading.detections[position] if reading and reading.detections else None

    def __call__(self, shot: Shot) -> tuple[Shot, T]:
        self._readings = {**self._first, shot.number: self._first.get(shot.number) or _read(self._plan, shot)}
        shot = _as_read(shot, self._readings[shot.number])
        rendered = self._render(
            result_row(outcome, shot, analyte, self._files.get(outcome.reference or 0))
            for outcome, analyte in zip(self.batch.each_outcome(shot), self._plan.method.analytes, strict=True)
        )
        self._readings = self._first  # or the next collection would search it
        return shot, rendered


def _as_read(shot: Shot, reading: Reading) -> Shot:
    return replace(shot, info=reading.info, error=reading.error)


@contextmanager
def _spread(
    jobs: int, shots: Sequence[Shot], make: Callable[..., Any], *arguments: object, ready: Any = None
) -> Iterator[Iterable[Any]]:
    """Calls a worker on each shot, in order. Each process makes its own worker once."""
    if min(jobs, len(shots)) <= 1:
        yield map(ready or make(*arguments), shots)
        return
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(min(jobs, len(shots)), initializer=_start, initargs=(make, arguments))
    try:
        yield pool.map(_work, shots)
    finally:
        pool.shutdown(cancel_futures=True)


_worker: Callable[[Shot], Any]


def _start(make: Callable[..., Callable[[Shot], Any]], arguments: tuple[object, ...]) -> None:
    global _worker
    collect_seldom()
    _worker = make(*arguments)


def _work(shot: Shot) -> Any:
    return _worker(shot)
