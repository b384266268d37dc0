"""Running a Celery worker until it is told to stop."""

import logging
import os
import sys
import threading
from collections.abc import Callable
from typing import Any, NoReturn

from django.conf import settings

from confirm_app import tasks
from confirm_app.operations.stopping import StopRequest
from labsite.celery import app

EMBEDDED_POLL_S = 0.1
BUSY_EMBEDDED_POLL_S = 0.5  # each look takes some milliseconds from the batch


def run_worker(wanted: Callable[[], bool] = lambda: True) -> NoReturn:
    _pace_embedded_broker()
    stop = StopRequest()
    consumer = threading.Thread(target=app.WorkController().start, daemon=True)
    consumer.start()
    while not stop.made and consumer.is_alive() and wanted():
        stop.pause()
        _pace_embedded_broker()
    crashed = not consumer.is_alive()
    tasks.worker.stop()
    logging.shutdown()
    sys.stdout.flush()
    # The jobs are handed back, and messages hold nothing. Celery's own shutdown would wait for a broker that is down.
    os._exit(1 if crashed else 0)


def _pace_embedded_broker() -> None:
    if not settings.REDIS_URL:
        from kombu.transport.sqlalchemy import Transport

        # This transport has no option for it.
        Transport.polling_interval = BUSY_EMBEDDED_POLL_S if tasks.worker.is_busy else EMBEDDED_POLL_S


def run_embedded_worker(pipe: Any) -> NoReturn:
    def parent_wants_it() -> bool:
        try:
            return not pipe.poll()
        except OSError:
            return False

    run_worker(parent_wants_it)
