"""A limit on each token's requests in a minute.

The counts lie in a small database of their own, which all processes of a machine share. In the site's database,
every read would have to wait for SQLite's one writer.
"""

import logging
import sqlite3
from contextlib import closing
from time import time

from django.conf import settings
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle
from rest_framework.views import APIView

logger = logging.getLogger(__name__)

_TABLE = "CREATE TABLE IF NOT EXISTS counts (minute INTEGER, caller TEXT, n INTEGER, PRIMARY KEY (minute, caller))"


class MinuteThrottle(BaseThrottle):
    def allow_request(self, request: Request, view: APIView) -> bool:
        caller = getattr(request.auth, "digest", "") or request.META.get("REMOTE_ADDR", "")
        minute, second = divmod(time(), 60)
        self._wait_s = 60 - second
        try:
            return _count(caller, int(minute)) <= settings.API_REQUESTS_PER_MINUTE
        except sqlite3.Error as error:  # such as on a full disk, when results must still be readable
            logger.warning("Requests cannot be counted in %s: %s", settings.API_COUNTS_FILE, error)
            return True

    def wait(self) -> float:
        return self._wait_s


def _count(caller: str, minute: int) -> int:
    with closing(sqlite3.connect(settings.API_COUNTS_FILE, timeout=5, isolation_level=None)) as counts:
        counts.executescript(f"PRAGMA synchronous=OFF; BEGIN IMMEDIATE; {_TABLE}")
        counts.execute("DELETE FROM counts WHERE abs(minute - ?) > 1", [minute])
        counts.execute("INSERT OR IGNORE INTO counts VALUES (?, ?, 0)", [minute, caller])
        counts.execute("UPDATE counts SET n = n + 1 WHERE minute = ? AND caller = ?", [minute, caller])
        (count,) = counts.execute("SELECT n FROM counts WHERE minute = ? AND caller = ?", [minute, caller]).fetchone()
        counts.execute("COMMIT")
    return count
