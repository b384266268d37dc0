"""Removing what is of no further use. Records, and the files that they name, are never touched."""

import shutil
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db.models.functions import Now

from confirm_app import storage
from confirm_app.actions import library_removals
from confirm_app.actions.repeats import forget_old_answers
from confirm_app.actions.scan_stores import forget_old_scans
from confirm_app.models import AuditEvent, Heartbeat, Job
from confirm_app.operations.database import referenced_files

LEFTOVER_AGE_S = 24 * 3600


def tidy_up() -> None:
    for folder in (settings.FILE_UPLOAD_TEMP_DIR, storage.store().incoming_dir):
        _remove_leftovers(folder)
    Job.objects.filter(finished_at__lt=Now() - timedelta(days=30)).delete()
    Heartbeat.objects.filter(seen_at__lt=Now() - timedelta(days=1)).delete()
    SessionStore.clear_expired()
    forget_old_answers()
    forget_old_scans()
    library_removals.resume()
    _remove_unwanted_files()


def _is_old(written_at: float | None) -> bool:
    """Also if it seems to lie as far in the future, as it does once a clock that was ahead has been corrected."""
    return written_at is not None and abs(time.time() - written_at) > LEFTOVER_AGE_S


def _remove_unwanted_files() -> None:
    """Only files that were marked as provisional. So a site that is given the wrong database loses no others."""
    store = storage.store()
    old = [sha256 for sha256 in store.provisional() if _is_old(store.marked_at(sha256))]
    named = referenced_files() if old else set()
    for sha256 in old:
        is_named = sha256 in named or AuditEvent.objects.filter(after_json__contains=sha256).exists()
        if _is_old(store.marked_at(sha256)):  # else it has just been uploaded again
            if not is_named:
                store.remove(sha256)
            store.unmark(sha256)


def _remove_leftovers(folder: Path) -> None:
    """What killed processes left half written."""
    for path in folder.glob("*"):
        with suppress(OSError):
            if _is_old(path.stat().st_mtime):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
