"""Processes that read and judge a folder between them."""

import tempfile
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from functools import cached_property
from pathlib import Path
from typing import Any, Generic

import msgspec

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.evaluation.collecting import collect_seldom
from confirm_app.evaluation.folder import Plan
from confirm_app.evaluation.folder_judge import FolderJudge, RowStream, T, read_packed
from confirm_app.evaluation.handover import FolderHandover


class Pool(Generic[T]):
    """The same processes do both steps, since a new one is slow on its first file."""

    def __init__(self, plan: Plan, render: Callable[[RowStream], T], size: int) -> None:
        self._plan, self._size = plan, size
        self._folder = tempfile.TemporaryDirectory(prefix="msconfirm-")
        self._first_path = Path(self._folder.name, "first")  # no message can be sent to every process
        self._processes = ProcessPoolExecutor(size, initializer=_start, initargs=(plan, render, self._first_path))
        self._ahead: dict[int, Future[bytes]] = {}

    def read(self, first: Sequence[InjectionRecord]) -> Iterator[bytes]:
        """A process that would wait for the last of these reads one of the batch's last samples meanwhile."""
        measured_files = self._processes.map(_read, first)
        numbers = {injection.number for injection in first}
        for injection in [injection for injection in self._plan.shots if injection.number not in numbers][
            -self._size :
        ]:
            self._ahead[injection.number] = self._processes.submit(_read, injection)
        return measured_files

    def judge(self, first: dict[int, bytes]) -> Iterator[tuple[InjectionRecord, T]]:
        """Every injection, in the batch's order."""
        self._first_path.write_bytes(msgspec.msgpack.encode(first))
        waiting: deque[Future[tuple[InjectionRecord, T]]] = deque()
        for injection in self._plan.shots:
            ahead = self._ahead.pop(injection.number, None)
            waiting.append(self._processes.submit(_judge, injection, ahead.result() if ahead else None))
        while waiting:
            yield waiting.popleft().result()

    def close(self) -> None:
        self._processes.shutdown(cancel_futures=True)
        self._folder.cleanup()


class _Process:
    def __init__(self, plan: Plan, render: Callable[[RowStream], Any], first_path: Path) -> None:
        self.plan, self._render, self._first_path = plan, render, first_path

    @cached_property
    def judge(self) -> FolderJudge[Any]:
        first = msgspec.msgpack.decode(self._first_path.read_bytes(), type=dict[int, bytes])
        return FolderJudge(self.plan, first, self._render, FolderHandover(self._first_path.parent))


_process: _Process


def _start(plan: Plan, render: Callable[[RowStream], Any], first_path: Path) -> None:
    global _process
    collect_seldom()
    _process = _Process(plan, render, first_path)


def _read(injection: InjectionRecord) -> bytes:
    return read_packed(_process.plan, injection)


def _judge(injection: InjectionRecord, packed: bytes | None) -> tuple[InjectionRecord, Any]:
    return _process.judge(injection, packed)
