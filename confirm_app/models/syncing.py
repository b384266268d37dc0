"""Commits that need not wait for the disk."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import DEFAULT_DB_ALIAS, connections


@contextmanager
def redone_if_lost() -> Iterator[None]:
    """For work that a job would simply do again. It goes around the transaction, and matters only on SQLite.

    There, all other writers wait while a commit is synced. These commits are synced with the next ordinary one instead.
    A power cut before that can undo them, but only whole and from the last backward.
    """
    database = connections[DEFAULT_DB_ALIAS]
    if database.vendor != "sqlite" or database.in_atomic_block:
        yield
        return
    database.ensure_connection()
    driver = database.connection
    (usual,) = driver.execute("PRAGMA synchronous").fetchone()
    driver.execute("PRAGMA synchronous=NORMAL")
    try:
        yield
    finally:
        with suppress(sqlite3.ProgrammingError):  # it was closed after an error
            driver.execute(f"PRAGMA synchronous={usual}")


def let_others_write() -> None:
    """Between the transactions of a long job. A writer that waits for SQLite tries again only every 0.1 s."""
    time.sleep(0.12 if connections[DEFAULT_DB_ALIAS].vendor == "sqlite" else 0)
