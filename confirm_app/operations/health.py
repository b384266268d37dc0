"""The state of each part that the site depends on."""

import re
import shutil
from pathlib import Path
from typing import Literal, NamedTuple

from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection
from django.db.models import Count, Min
from django.template.defaultfilters import filesizeformat, pluralize
from django.utils import timezone
from django.utils.timesince import timesince, timeuntil

from confirm_app import __version__, storage
from confirm_app.actions import notification_mail
from confirm_app.audit import signing_keys
from confirm_app.conversion.converters import VARIABLE
from confirm_app.errors import Refused
from confirm_app.jobs import heartbeats, leases
from confirm_app.models import Heartbeat, Job, Verification
from confirm_app.operations import clock

LOW_DISK_BYTES = 5 * 1024**3


class Part(NamedTuple):
    name: str
    state: Literal["ok", "warning", "down", "failed", "absent"]
    detail: str


def can_serve() -> bool:
    try:
        Heartbeat.objects.exists()
    except (DatabaseError, InterfaceError):
        return False
    return True


def parts() -> list[Part]:
    folders = {"Disk": settings.DATA_DIR}
    if settings.FILES_DIR.is_dir() and settings.FILES_DIR.stat().st_dev != settings.DATA_DIR.stat().st_dev:
        folders["Disk for files"] = settings.FILES_DIR
    disks = [_disk(name, folder) for name, folder in folders.items()]
    return [
        _database(),
        _broker(),
        _workers(),
        _scheduler(),
        _queue(),
        converter(),
        _files(),
        *disks,
        *_mail(),
        *_clock(),
        _trail(),
        _key(),
    ]


def _database() -> Part:
    version = ".".join(map(str, connection.get_database_version()))
    return Part("Database", "ok", f"{connection.display_name} {version}")


def _broker() -> Part:
    from labsite.celery import app

    kind = "Redis" if settings.REDIS_URL else "The embedded broker"
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            broker.default_channel.queue_declare(settings.CELERY_TASK_DEFAULT_QUEUE)
    except Exception as error:  # each transport has errors of its own
        if refused := re.search(r"certificate verify failed: (.*?)\.?(?: \(_ssl|$)", str(error)):
            cause = f"Redis's certificate is not trusted: {refused[1]}. See MSCONFIRM_REDIS_CA_FILE."
            return Part("Broker", "down", f"{cause} Workers still find jobs, a few seconds later.")
        return Part("Broker", "down", f"{kind} cannot be reached. Workers still find jobs, a few seconds later.")
    return Part("Broker", "ok", f"{kind} answers.")


def _workers() -> Part:
    workers = list(heartbeats.alive(Heartbeat.Kind.WORKER))
    if not workers:
        return Part("Workers", "down", "No worker is running. Batches wait until one is started.")
    slots = sum(worker.slots for worker in workers)
    detail = f"{len(workers)} running, for {slots} file{pluralize(slots)} at a time."
    if any(worker.version != __version__ for worker in workers):
        return Part("Workers", "warning", f"{detail} Not all have the site's version, {__version__}.")
    return Part("Workers", "ok", detail)


def _scheduler() -> Part:
    if heartbeats.alive(Heartbeat.Kind.SCHEDULER).exists():
        return Part("Scheduler", "ok", "Running.")
    return Part("Scheduler", "warning", "Not running. The nightly verification and the clean-up cannot run without it.")


def _queue() -> Part:
    due = leases.claimable().aggregate(count=Count("id"), since=Min("created_at"))
    detail = f"{Job.objects.filter(state=Job.State.RUNNING).count()} running, {due['count']} waiting"
    if not due["count"]:
        return Part("Queue", "ok", f"{detail}.")
    state: Literal["ok", "warning"] = "ok" if heartbeats.workers_alive() else "warning"
    return Part("Queue", state, f"{detail}, the oldest for {timesince(due['since'])}.")


def converter() -> Part:
    found = heartbeats.known_converters()
    notes = {"all": "", "thermo": " (for Thermo files only)", "none": " (built without the vendors' libraries)"}
    lines = [each.fault or each.command + notes[each.reads] for each in found]
    if any(each.fault for each in found):
        return Part("Converter", "warning", "\n".join(lines))
    if all(each.reads == "none" for each in found):
        advice = f"To use vendors' files, install ProteoWizard for Windows or ThermoRawFileParser, or set {VARIABLE}."
        return Part("Converter", "absent", "\n".join([*lines, advice]))
    if len({frozenset(each.reads for each in own) for own in heartbeats.converters_of_workers()}) > 1:
        lines.append("Not every worker has a converter. Only those that have one process vendors' files.")
    return Part("Converter", "ok", "\n".join(lines))


def _files() -> Part:
    try:
        storage.store().probe()
    except (Refused, OSError) as error:
        cause = str(error) if isinstance(error, Refused) else f"The folder cannot be written: {error.strerror}."
        return Part("File store", "down", cause)
    return Part("File store", "ok", "The S3 bucket answers." if settings.S3_BUCKET else "The folder can be written.")


def _disk(name: str, folder: Path) -> Part:
    usage = shutil.disk_usage(folder)
    detail = f"{filesizeformat(usage.free)} free of {filesizeformat(usage.total)}."
    if usage.free < settings.DISK_RESERVE_BYTES:
        return Part(name, "down", f"{detail} New files are refused until space is freed.")
    return Part(name, "warning" if usage.free < LOW_DISK_BYTES else "ok", detail)


def _mail() -> list[Part]:
    if not settings.EMAIL_HOST:
        return []
    mails = Job.objects.filter(handler=notification_mail.__name__)
    last = mails.filter(state__in=(Job.State.DONE, Job.State.FAILED)).order_by("-finished_at", "-pk").first()
    if last is None or not last.cause:
        return [Part("Mail", "ok", "The last mail was accepted." if last else "No mail has been sent lately.")]
    if waiting := mails.filter(state__in=(Job.State.WAITING, Job.State.RUNNING)).count():
        return [Part("Mail", "down", f"{last.cause} {waiting} mail{pluralize(waiting)} will be tried again.")]
    return [Part("Mail", "warning", f"The last mail could not be sent, and will not be tried again. {last.cause}")]


def _clock() -> list[Part]:
    if (last := clock.set_back_from()) is None:
        return []
    detail = f"The last audit event is {timeuntil(last)} in the future, so the clock was set back. Check the time."
    return [Part("Clock", "warning", detail)]


def _trail() -> Part:
    last = Verification.objects.exclude(finished_at=None).defer("faults").first()
    if last is None:
        return Part("Audit trail", "ok", "It has not been verified yet. That is done every night.")
    detail = f"Verified on {timezone.localtime(last.finished_at):%Y-%m-%d at %H:%M}. {last.outcome}"
    return Part("Audit trail", "failed" if last.fault_count or last.error else "ok", detail)


def _key() -> Part:
    if signing_keys.has_other_key():
        return Part("Signing key", "warning", signing_keys.OTHER_KEY)
    return Part("Signing key", "ok", f"Its fingerprint is {signing_keys.server_key().fingerprint}")
