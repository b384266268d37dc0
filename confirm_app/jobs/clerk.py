"""One database connection for all the slots of a queue. Django would open one for each slot's thread."""

import contextvars
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from django.db import InterfaceError, OperationalError, connections

T = TypeVar("T")


class Clerk:
    """Runs short queries in a thread of its own, one after the other."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "clerk")

    def submit(self, query: Callable[..., T], *arguments: Any) -> Future[T]:
        return self._thread.submit(contextvars.copy_context().run, _run, query, arguments)

    def do(self, query: Callable[..., T], *arguments: Any) -> T:
        return self.submit(query, *arguments).result()

    def disconnect(self) -> Future[None]:
        return self.submit(connections.close_all)


def _run(query: Callable[..., T], arguments: tuple[Any, ...]) -> T:
    try:
        return query(*arguments)
    except (OperationalError, InterfaceError):
        connections.close_all()
        raise
