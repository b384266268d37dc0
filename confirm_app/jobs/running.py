"""Running a claimed job's handler in this process."""

import logging
from contextlib import suppress
from typing import Any, NamedTuple

from django.db import InterfaceError, OperationalError, close_old_connections, connection

from confirm_app.engine.errors import InputError
from confirm_app.errors import Refused
from confirm_app.evaluation.collecting import collect_seldom
from confirm_app.jobs import leases, waking
from confirm_app.jobs.handlers import load_handler
from confirm_app.log_context import log_context
from confirm_app.models import Job
from confirm_app.storage.disk import DiskFull, StoreUnavailable, is_disk_full

logger = logging.getLogger(__name__)

IDLE_S = 5  # after which a slot gives its database connection back


class Failure(NamedTuple):
    cause: str
    fault_of_site: bool = False


def execute(job: Job) -> None:
    try:
        load_handler(job.handler).run(job)
        if job.state != Job.State.DONE and leases.held(job).exists():  # the handler found nothing to write
            leases.complete(job)
    except leases.LeaseLost:
        logger.info("Discarded the work on %s, which was cancelled or taken over", job)


def run_pending(*, include_delayed: bool = False) -> int:
    """Runs waiting jobs here and now, without limits or retries, and returns their number. Errors are raised."""
    count = 0
    for job in leases.claims(leases.claimable(early=include_delayed)):
        execute(job)
        count += 1
    return count


def serve_jobs(pipe: Any) -> None:
    """The life of a worker's child process. It answers each job with a Failure, or with None."""
    waking.silence()
    collect_seldom()
    with suppress(EOFError, ConnectionError):
        pipe.send(None)  # ready
        while True:
            if not pipe.poll(IDLE_S):
                connection.close()
            pipe.send(_attempt(pipe.recv()))


def _attempt(job: Job) -> Failure | None:
    with log_context(batch=job.batch_id, job=job.pk):
        try:
            close_old_connections()
            execute(job)
        except Exception as error:
            return _explain(error, job)
    return None


def _explain(error: Exception, job: Job) -> Failure:
    if is_disk_full(error):
        return Failure(str(DiskFull()), fault_of_site=True)
    if isinstance(error, Refused | InputError):
        return Failure(str(error), fault_of_site=isinstance(error, StoreUnavailable))
    logger.error("%s raised an error", job, exc_info=error)
    if isinstance(error, MemoryError):
        return Failure("The worker's machine ran out of memory.")
    if isinstance(error, OperationalError | InterfaceError):
        return Failure("The worker lost its database connection.")
    return Failure(
        f"The software stopped with an unexpected {type(error).__name__}. The log has details under job={job.pk}."
    )
