"""Running a Celery worker until it is told to stop."""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, NoReturn

from celery import signals
from django.db import connection

from confirm_app import tasks
from confirm_app.operations.stopping import StopRequest
from labsite import broker
from labsite.celery import app

logger = logging.getLogger(__name__)

CONSUMER_PAUSE_S = 10
EMBEDDED_POLL_S = 0.1
BUSY_EMBEDDED_POLL_S = 0.5  # each look takes some milliseconds from the batch


def run_worker(wanted: Callable[[], bool] = lambda: True) -> NoReturn:
    stop = StopRequest()
    # The slots look for jobs themselves, so they work on whatever becomes of Celery's consumer.
    for ending in (signals.worker_shutting_down, signals.worker_shutdown):
        ending.disconnect(tasks.stop_worker)
    connection.close()  # this thread has made its checks, and needs the database again only to sign off
    tasks.worker.start()
    threading.Thread(target=_consume_for_ever, daemon=True).start()
    while not stop.made and wanted():
        broker.Transport.polling_interval = BUSY_EMBEDDED_POLL_S if tasks.worker.is_busy else EMBEDDED_POLL_S
        stop.pause()
    tasks.worker.stop()
    logging.shutdown()
    sys.stdout.flush()
    # The jobs are handed back, and messages hold nothing. Celery's own shutdown would wait for a broker that is down.
    os._exit(0)


def _consume_for_ever() -> None:
    while True:
        try:
            app.WorkController().start()
        except (Exception, SystemExit):
            logger.exception("Celery's consumer failed")
        logger.warning(
            "The worker has lost its connection to the broker. It still finds jobs in the database, and will reconnect."
        )
        time.sleep(CONSUMER_PAUSE_S)


def run_embedded_worker(pipe: Any) -> NoReturn:
    def parent_wants_it() -> bool:
        try:
            return not pipe.poll()
        except OSError:
            return False

    run_worker(parent_wants_it)
