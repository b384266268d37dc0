"""A lock that outlasts transactions, holds among all of a site's processes, and ends with the process that has it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection
from filelock import BaseFileLock


@contextmanager
def exclusively(number: int, file: BaseFileLock) -> Iterator[None]:
    """PostgreSQL knows the lock by `number`. A site on SQLite has one machine, where `file` serves."""
    if connection.vendor != "postgresql":
        with file:
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [number])
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [number])
