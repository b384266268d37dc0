"""Telling the workers that there is work. A message is only a hint: workers also look for themselves."""

import logging
import threading
from collections import Counter

from django.conf import settings

logger = logging.getLogger(__name__)

MOST_MESSAGES = 16  # for one burst of jobs; a woken slot carries on until its queue is empty

_unsent: Counter[str] = Counter()
_changed = threading.Condition()
_sender: threading.Thread | None = None
_silenced = False


def wake(queue: str) -> None:
    """Returns at once and never raises, whatever the state of the broker."""
    global _sender
    if _silenced:
        return
    with _changed:
        _unsent[queue] += 1
        _changed.notify()
        if _sender is None or not _sender.is_alive():
            _sender = threading.Thread(target=_send_for_ever, name="waker", daemon=True)
            _sender.start()


def silence() -> None:
    """For a job's own process, whose worker is awake already and looks for more work when the job ends."""
    global _silenced
    _silenced = True


def _send_for_ever() -> None:
    while True:
        with _changed:
            _changed.wait_for(lambda: _unsent)
            burst = _unsent.copy()
            _unsent.clear()
        try:
            _send(burst)
        except Exception as error:
            logger.warning("The broker cannot be reached (%s). Workers will find the jobs themselves.", error)


def _send(burst: Counter[str]) -> None:
    from labsite.celery import app

    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        for queue, count in burst.items():
            # The embedded broker takes its time from the batch, and serves the slots of this machine alone.
            for _ in range(min(count, MOST_MESSAGES if settings.REDIS_URL else settings.JOB_SLOTS[queue])):
                app.send_task("confirm_app.tasks.work", [queue], connection=connection, retry=False, ignore_result=True)
