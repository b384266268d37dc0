"""Celery's entry points."""

from typing import Any

from celery import signals

from confirm_app.jobs.worker import Worker
from labsite.celery import app

worker = Worker()


@app.task
def work(queue: str) -> None:
    """The message names no job, so one that is lost or delivered twice does no harm."""
    worker.work(queue)


@signals.worker_init.connect
def _start(**_: Any) -> None:
    worker.start()


@signals.worker_shutting_down.connect
@signals.worker_shutdown.connect
def stop_worker(**_: Any) -> None:
    worker.stop()
