"""The identifiers (request, batch, job) that each log line of the current thread carries."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_identifiers: ContextVar[Mapping[str, object]] = ContextVar("identifiers")


def current_context() -> Mapping[str, object]:
    return _identifiers.get({})


@contextmanager
def log_context(**identifiers: object) -> Iterator[None]:
    token = _identifiers.set({**current_context(), **{name: value for name, value in identifiers.items() if value}})
    try:
        yield
    finally:
        _identifiers.reset(token)
