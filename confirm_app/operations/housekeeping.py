"""Removing what is of no further use. Stored files and records are never touched."""

import shutil
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db.models.functions import Now

from confirm_app import storage
from confirm_app.models import Heartbeat, Job

LEFTOVER_AGE_S = 24 * 3600


def tidy_up() -> None:
    for folder in (settings.FILE_UPLOAD_TEMP_DIR, storage.store().incoming_dir):
        _remove_leftovers(folder)
    Job.objects.filter(finished_at__lt=Now() - timedelta(days=30)).delete()
    Heartbeat.objects.filter(seen_at__lt=Now() - timedelta(days=1)).delete()
    SessionStore.clear_expired()


def _remove_leftovers(folder: Path) -> None:
    """What killed processes left half written."""
    for path in folder.glob("*"):
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - LEFTOVER_AGE_S:
                shutil.rmtree(path) if path.is_dir() else path.unlink()
