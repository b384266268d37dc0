"""What a Celery worker does when it is woken: it fills a slot with jobs until none is waiting."""

import logging
import threading
import time
from concurrent import futures
from contextlib import suppress
from functools import partial
from queue import Empty, LifoQueue

from django.conf import settings
from django.db import close_old_connections
from django.db.models import QuerySet

from confirm_app.audit.key import require_audit_key
from confirm_app.jobs import heartbeats, leases
from confirm_app.jobs.clerk import Clerk
from confirm_app.jobs.slot import Interrupted, Slot
from confirm_app.log_context import log_context
from confirm_app.models import Heartbeat, Job

logger = logging.getLogger(__name__)

STOP_PATIENCE_S = 8
CONVERTING = "confirm_app.actions.processing.convert"


def own_jobs(queue: str) -> QuerySet[Job]:
    """Those that the worker of this process may claim."""
    waiting = leases.claimable().filter(queue=queue)
    return waiting.exclude(handler=CONVERTING) if heartbeats.another_converts_more() else waiting


class Worker:
    def __init__(self) -> None:
        self._slots = {queue: [Slot() for _ in range(count)] for queue, count in settings.JOB_SLOTS.items()}
        # Last in, first out: the slot that has just worked has its child running and its libraries loaded.
        self._free: dict[str, LifoQueue[Slot]] = {queue: LifoQueue() for queue in self._slots}
        # Each queue has its own, so that a small job never waits for a lock that a large one needs.
        self._clerks = {queue: Clerk() for queue in self._slots}
        self._stopping = threading.Event()
        self._keeper: threading.Thread | None = None
        self._key_confirmed = False

    def start(self) -> None:
        if self._keeper:
            return
        for slot in [*self._slots["bulk"], self._slots["interactive"][-1]]:
            slot.start()
        for queue, slots in self._slots.items():
            for slot in slots:
                self._free[queue].put(slot)
        self._keeper = heartbeats.repeat(self._keep_leases, heartbeats.beat_interval_s(), self._stopping)
        heartbeats.repeat(lambda: futures.wait(self._look_for_work()), settings.JOB_POLL_S, self._stopping)

    def stop(self) -> None:
        """Hands the running jobs back, for another worker or the next start."""
        if self._keeper is None or self._stopping.is_set():
            return
        self._stopping.set()
        deadline = time.monotonic() + STOP_PATIENCE_S
        while any(not self._all_free(queue) for queue in self._slots) and time.monotonic() < deadline:
            for slot in self._every_slot():
                slot.interrupt(slot.lease)
            time.sleep(0.05)
        for free in self._free.values():
            with suppress(Empty):
                while True:
                    free.get_nowait().close()
        futures.wait([clerk.disconnect() for clerk in self._clerks.values()], max(deadline - time.monotonic(), 0))
        self._keeper.join(max(deadline - time.monotonic(), 0))
        heartbeats.survive(partial(heartbeats.sign_off, Heartbeat.Kind.WORKER))

    @property
    def is_busy(self) -> bool:
        """With large jobs in every slot. After each it looks for all kinds of work."""
        return self._free["bulk"].empty()

    def work(self, queue: str) -> None:
        """Returns at once if the queue's slots are busy: they will come to the new job themselves."""
        try:
            slot = self._free[queue].get_nowait()
        except Empty:
            return
        try:
            heartbeats.survive(partial(self._drain, queue, slot))
        finally:
            self._free[queue].put(slot)

    def _drain(self, queue: str, slot: Slot) -> None:
        clerk = self._clerks[queue]
        clerk.do(close_old_connections)
        clerk.do(self._confirm_key)
        claims = leases.claims(clerk.do(own_jobs, queue))
        while not self._stopping.is_set() and (job := clerk.do(partial(next, claims, None))):
            with log_context(batch=job.batch_id, job=job.pk):
                self._attempt(job, slot)
            self._look_for_work()  # the job may have added others

    def _attempt(self, job: Job, slot: Slot) -> None:
        started, clerk = time.monotonic(), self._clerks[job.queue]
        try:
            failure = slot.run(job)
        except Interrupted:
            clerk.do(leases.release, job)
            return
        if failure is None:
            logger.info("Finished %s in %.2f s", job, time.monotonic() - started)
        elif failure.fault_of_site:
            clerk.do(leases.postpone, job, failure.cause)
        else:
            clerk.do(leases.fail, job, failure.cause)

    def _look_for_work(self) -> list[futures.Future[None]]:
        """Finds the jobs for which no message came: delayed, retried, or added while the broker was down."""
        return [
            self._clerks[queue].submit(heartbeats.survive, partial(self._fill, queue))
            for queue, free in self._free.items()
            if free.qsize() and not self._stopping.is_set()
        ]

    def _fill(self, queue: str) -> None:
        if not self._stopping.is_set() and leases.any_waiting(queue):
            for _ in range(own_jobs(queue)[: self._free[queue].qsize()].count()):
                threading.Thread(target=self.work, args=(queue,), daemon=True).start()

    def _confirm_key(self) -> None:
        self._key_confirmed = self._key_confirmed or require_audit_key()

    def _keep_leases(self) -> None:
        self._confirm_key()
        if running := {lease: slot for slot in self._every_slot() if (lease := slot.lease)}:
            for lease in running.keys() - leases.renew(running):
                running[lease].interrupt(lease)
        heartbeats.beat(Heartbeat.Kind.WORKER, len(self._slots["bulk"]))
        leases.sweep()

    def _all_free(self, queue: str) -> bool:
        return self._free[queue].qsize() == len(self._slots[queue])

    def _every_slot(self) -> list[Slot]:
        return [slot for slots in self._slots.values() for slot in slots]
