"""Judging a folder, on one core or several.

References, blanks and controls are read first. After that each sample is read and judged on its own, so the work
spreads over processes and memory does not grow with the batch.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, cast

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.quantities import Run
from confirm_app.evaluation.folder import Plan
from confirm_app.evaluation.folder_judge import FolderJudge, RowStream, T, read_packed

if TYPE_CHECKING:
    from confirm_app.evaluation.pool import Pool

Rows = list[dict[str, Any]]
_MOST_PROCESSES = 61 if sys.platform == "win32" else sys.maxsize  # Windows cannot wait for more at once


class Evaluation(Generic[T]):
    """`render` turns an injection's rows into what is printed. It runs in the worker processes.

    With `streams` it is given the rows as they are judged, not as a list, which is quicker if it keeps none.
    """

    def __init__(
        self,
        plan: Plan,
        render: Callable[[Rows], T],
        jobs: int,
        on_read: Callable[[InjectionRecord], None],
        *,
        streams: bool = False,
    ) -> None:
        render_stream = cast(Callable[[RowStream], T], render) if streams else partial(_from_list, render)
        self._plan, self._render, self._jobs, self._on_read = plan, render_stream, jobs, on_read
        has_reference = any(injection.role == "reference" for injection in plan.shots)
        first = [injection for injection in plan.shots if injection.role != "sample" or not has_reference]
        self._first: dict[int, bytes] = {}
        with ExitStack() as on_error:
            self._pool = self._new_pool()
            if self._pool:
                on_error.callback(self._pool.close)
            measured_files = self._pool.read(first) if self._pool else map(partial(read_packed, plan), first)
            for injection, measured in zip(first, measured_files, strict=True):
                self._first[injection.number] = measured
                on_read(injection)
            self._judge = FolderJudge(plan, self._first, render_stream)
            on_error.pop_all()
        self.instrumentation = self._judge.batch.measurer.instrumentation

    def runs(self) -> list[Run]:
        amounts = self._judge.batch.amounts
        return list(map(amounts.run, amounts.positions))

    def __iter__(self) -> Iterator[tuple[InjectionRecord, T]]:
        pool, self._pool = self._pool or self._new_pool(), None
        try:
            for injection, rendered in pool.judge(self._first) if pool else map(self._judge, self._plan.shots):
                if injection.number not in self._first:
                    self._on_read(injection)
                yield injection, rendered
        finally:
            if pool:
                pool.close()

    def _new_pool(self) -> "Pool[T] | None":
        if (size := min(self._jobs, len(self._plan.shots), _MOST_PROCESSES)) <= 1:
            return None
        from confirm_app.evaluation.pool import Pool

        return Pool(self._plan, self._render, size)


def _from_list(render: Callable[[Rows], T], rows: RowStream) -> T:
    return render(list(rows))
