"""Background work that survives a lost broker, a killed worker and a file that kills every worker.

A job is a database row, made in the same transaction as the change that needs it. A worker claims the row, holds a
lease on it, and runs its handler in a child process under time and memory limits. A handler can therefore be started
more than once, but only one attempt can `complete`, and that is the only one whose writes are kept.
"""

from confirm_app.jobs.handlers import JobHandler
from confirm_app.jobs.heartbeats import bulk_slots, workers_alive
from confirm_app.jobs.leases import LeaseLost, complete
from confirm_app.jobs.queueing import cancel, enqueue, enqueue_all, hold_up, repeat_later
from confirm_app.jobs.running import run_pending

__all__ = [
    "JobHandler",
    "LeaseLost",
    "bulk_slots",
    "cancel",
    "complete",
    "enqueue",
    "enqueue_all",
    "hold_up",
    "repeat_later",
    "run_pending",
    "workers_alive",
]
