"""Duties that come round by the clock. They must be safe to repeat, and to run in two schedulers at once."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from django.db import connection
from django.utils.module_loading import import_string

from confirm_app.jobs import heartbeats
from confirm_app.models import Heartbeat

# The dotted name of a function without arguments, and the seconds between its calls.
PERIODIC: list[tuple[str, float]] = [
    ("confirm_app.jobs.leases.sweep", 10),
    ("confirm_app.operations.clock.restart_time_limits", 10),
    ("confirm_app.operations.housekeeping.tidy_up", 3600),
    ("confirm_app.actions.sample_standing.examine_upgraded", 24 * 3600),
    ("confirm_app.actions.verifications.start_if_due", 600),
    ("confirm_app.actions.library_imports.index_if_due", 300),
]


@contextmanager
def running_scheduler() -> Iterator[None]:
    stop = threading.Event()
    pulse = heartbeats.repeat(partial(heartbeats.beat, Heartbeat.Kind.SCHEDULER), heartbeats.beat_interval_s(), stop)
    for name, every_s in PERIODIC:
        heartbeats.repeat(partial(_then_disconnect, import_string(name)), every_s, stop)
    try:
        yield
    finally:
        stop.set()
        pulse.join(5)
        heartbeats.survive(partial(heartbeats.sign_off, Heartbeat.Kind.SCHEDULER))


def _then_disconnect(duty: Callable[[], object]) -> None:
    """Each duty has a thread, which would else hold a connection while it sleeps."""
    try:
        duty()
    finally:
        connection.close()
