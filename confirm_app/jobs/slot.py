"""A place for one job at a time: a child process that is reused, and killed when it passes a limit."""

import time
from contextlib import suppress
from uuid import UUID

import psutil
from django.conf import settings

from confirm_app.jobs.running import Failure
from confirm_app.models import Job
from confirm_app.processes import ChildProcess

WATCH_INTERVAL_S = 0.1
START_LIMIT_S = 300


class Interrupted(Exception):
    """The worker no longer wants this job run."""


class _PastLimit(Exception):
    pass


class Slot:
    def __init__(self) -> None:
        self.lease: UUID | None = None
        self._unwanted: UUID | None = None
        self._child: ChildProcess | None = None
        self._ready = False

    def start(self) -> ChildProcess:
        if self._child is None or not self._child.process.is_alive():
            self.close()
            self._child, self._ready = ChildProcess("confirm_app.jobs.running.serve_jobs"), False
        return self._child

    def close(self) -> None:
        if self._child:
            self._child.end()
            self._child = None

    def interrupt(self, lease: UUID | None) -> None:
        """May be called from any thread. It does nothing if the slot has moved on to another job."""
        self._unwanted = lease

    def run(self, job: Job) -> Failure | None:
        self.lease = job.lease
        try:
            return self._run(job)
        except Interrupted:
            self.close()
            raise
        except _PastLimit as failure:
            self.close()
            return Failure(str(failure))
        except (EOFError, OSError):
            self.close()
            return Failure("The process that was doing this was killed or crashed, perhaps for lack of memory.")
        finally:
            self.lease = None

    def _run(self, job: Job) -> Failure | None:
        child = self.start()
        if not self._ready:  # starting up is not the job's time
            self._await_answer(child, START_LIMIT_S)
            self._ready = True
        child.pipe.send(job)
        failure = self._await_answer(child, settings.JOB_TIME_LIMIT_S)
        if _memory_mb(child) > settings.JOB_MEMORY_LIMIT_MB / 2:
            self.close()  # the next job should not be blamed for what this one left behind
        return failure

    def _await_answer(self, child: ChildProcess, limit_s: int) -> Failure | None:
        deadline = time.monotonic() + limit_s
        while not child.pipe.poll(WATCH_INTERVAL_S):
            if self._unwanted == self.lease:
                raise Interrupted
            if time.monotonic() > deadline:
                raise _PastLimit(f"It took longer than the limit of {limit_s} s (MSCONFIRM_JOB_TIME_LIMIT_S).")
            if _memory_mb(child) > (limit_mb := settings.JOB_MEMORY_LIMIT_MB):
                raise _PastLimit(
                    f"It needed more memory than the limit of {limit_mb} MB (MSCONFIRM_JOB_MEMORY_LIMIT_MB)."
                )
        return child.pipe.recv()


def _memory_mb(child: ChildProcess) -> float:
    """The process's own memory. Pages of mapped files do not count, since the system can drop them."""
    with suppress(psutil.Error):
        memory = psutil.Process(child.process.pid).memory_info()
        return getattr(memory, "private", memory.rss - getattr(memory, "shared", 0)) / 1024**2
    return 0
