"""Turning a full or read-only disk into a refusal that says what to do."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.db import OperationalError

from confirm_app.errors import Refused


class StoreUnavailable(Refused):
    """No file can be stored or fetched until someone mends the site."""


class DiskFull(StoreUnavailable):
    def __init__(self) -> None:
        super().__init__("The server's disk is full. Ask the administrator to free some space.")


class Unwritable(StoreUnavailable):
    def __init__(self, error: OSError) -> None:
        super().__init__(f"The server's folder for files cannot be written ({error.strerror}). Tell the administrator.")


def is_disk_full(error: BaseException | None) -> bool:
    if isinstance(error, OperationalError):
        cause = error.__cause__
        return getattr(cause, "sqlite_errorname", "") == "SQLITE_FULL" or getattr(cause, "sqlstate", "") == "53100"
    return isinstance(error, DiskFull) or (isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT))


def has_space(folder: Path, size: int) -> bool:
    return shutil.disk_usage(folder).free - size >= settings.DISK_RESERVE_BYTES


def require_space(folder: Path, size: int) -> None:
    if not has_space(folder, size):
        raise DiskFull


@contextmanager
def full_disk_refused() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if is_disk_full(error):
            raise DiskFull from error
        raise


@contextmanager
def unwritable_refused() -> Iterator[None]:
    """Around steps that touch only the site's own folders, so that any error is a fault of theirs."""
    try:
        with full_disk_refused():
            yield
    except OSError as error:
        raise Unwritable(error) from error
