"""Which workers and schedulers are alive."""

import logging
import os
import socket
import threading
from collections.abc import Callable
from datetime import timedelta

import msgspec
from django.conf import settings
from django.db import InterfaceError, OperationalError, close_old_connections, connection
from django.db.models import QuerySet
from django.db.models.functions import Now

from confirm_app import __version__
from confirm_app.conversion.converters import Converter, installed
from confirm_app.errors import Refused
from confirm_app.models import Heartbeat

logger = logging.getLogger(__name__)

BEATS_PER_LEASE = 6


def beat_interval_s() -> float:
    return settings.JOB_LEASE_S / BEATS_PER_LEASE


def beat(kind: str, slots: int = 0) -> None:
    converters = msgspec.to_builtins(installed()) if kind == Heartbeat.Kind.WORKER else None
    state = {"seen_at": Now(), "slots": slots, "version": __version__, "converters": converters}
    if not Heartbeat.objects.filter(name=_own_name(kind)).update(**state):
        Heartbeat.objects.create(name=_own_name(kind), kind=kind, **state)


def sign_off(kind: str) -> None:
    Heartbeat.objects.filter(name=_own_name(kind)).delete()


def alive(kind: str) -> QuerySet[Heartbeat]:
    """A beat from the future is from before the clock was set back. Whoever still lives will soon beat again."""
    term = timedelta(seconds=settings.JOB_LEASE_S)
    return Heartbeat.objects.filter(kind=kind, seen_at__gt=Now() - term, seen_at__lt=Now() + term / BEATS_PER_LEASE)


def alive_on_this_host(kind: str) -> bool:
    return alive(kind).filter(name__startswith=f"{kind}@{socket.gethostname()}:").exists()


def workers_alive() -> bool:
    return alive(Heartbeat.Kind.WORKER).exists()


def bulk_slots() -> int:
    """How many large jobs can run at a time."""
    return sum(alive(Heartbeat.Kind.WORKER).values_list("slots", flat=True))


def converters_of_workers() -> list[list[Converter]]:
    """While no worker runs, those of this machine stand in."""
    return list(_converters_by_worker().values()) or [installed()]


def another_converts_more() -> bool:
    """Than the worker of this process, which then leaves vendors' files to that one."""
    others = _converters_by_worker()
    own = others.pop(_own_name(Heartbeat.Kind.WORKER), None)
    best = max(map(_reach, others.values()), default=0)
    return best > 0 and best > _reach(installed() if own is None else own)


def _converters_by_worker() -> dict[str, list[Converter]]:
    found = alive(Heartbeat.Kind.WORKER).values_list("name", "converters")
    return {name: msgspec.convert(each or [], list[Converter]) for name, each in found}


def _reach(converters: list[Converter]) -> int:
    return max((("none", "thermo", "all").index(each.reads) for each in converters if not each.fault), default=0)


def known_converters() -> list[Converter]:
    return list(dict.fromkeys(converter for found in converters_of_workers() for converter in found))


def _own_name(kind: str) -> str:
    return f"{kind}@{socket.gethostname()}:{os.getpid()}"


def repeat(duty: Callable[[], object], every_s: float, stop: threading.Event) -> threading.Thread:
    """Does a duty now and then at intervals, in a thread that outlasts its errors and a restart of the database."""

    def loop() -> None:
        while not stop.is_set():
            survive(duty)
            stop.wait(every_s)
        connection.close()

    thread = threading.Thread(target=loop, daemon=True)
    thread.start()
    return thread


def survive(duty: Callable[[], object]) -> None:
    try:
        close_old_connections()
        duty()
    except (OperationalError, InterfaceError) as error:
        logger.warning("The database cannot be used at the moment: %s", str(error).partition("\n")[0])
        connection.close()
    except Refused as refusal:
        logger.error("%s", refusal)
    except Exception:
        logger.exception("A background duty failed")
