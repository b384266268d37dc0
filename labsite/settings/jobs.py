"""Background work. The database holds the jobs; Celery's messages only wake the workers."""

import os
from urllib.parse import parse_qsl, urlencode

from django.core.exceptions import ImproperlyConfigured

from confirm_app.conversion.allowance import MEMORY_VARIABLE, TIME_VARIABLE, Allowance
from labsite.settings import environment

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

# Each queue has slots of its own in every worker, so that a small job never waits behind a batch.
JOB_SLOTS = {"bulk": environment.number("MSCONFIRM_WORKER_JOBS", min(_CORES, 8)), "interactive": 2}
JOB_TIME_LIMIT_S = environment.number(TIME_VARIABLE, Allowance().time_s)
JOB_MEMORY_LIMIT_MB = environment.number(MEMORY_VARIABLE, Allowance().memory_mb)
JOB_ATTEMPTS = environment.number("MSCONFIRM_JOB_ATTEMPTS", 3)
JOB_LEASE_S = environment.number("MSCONFIRM_JOB_LEASE_S", 30)
JOB_POLL_S = environment.number("MSCONFIRM_JOB_POLL_S", 2)

REDIS_URL = environment.text("REDIS_URL")
if REDIS_URL and not REDIS_URL.startswith(("redis://", "rediss://")):
    raise ImproperlyConfigured("REDIS_URL must look like redis://:PASSWORD@HOST:PORT/0.")


def _verifying(url: str) -> str:
    """By itself, Kombu accepts any certificate. Options in the URL override all others, so these go there too."""
    options = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}
    if authority := environment.text("MSCONFIRM_REDIS_CA_FILE"):
        if not os.path.isfile(authority):
            raise ImproperlyConfigured(f"MSCONFIRM_REDIS_CA_FILE names {authority}, which is not a file.")
        options["ssl_ca_certs"] = os.path.abspath(authority)
    address, _, query = url.partition("?")
    return f"{address}?{urlencode(options | dict(parse_qsl(query)))}"


CELERY_BROKER_URL = _verifying(REDIS_URL) if REDIS_URL.startswith("rediss://") else REDIS_URL or "embedded://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_timeout": 5, "socket_connect_timeout": 2}
    if REDIS_URL
    else {"path": str(environment.DATA_DIR / "broker.sqlite3")}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "msconfirm"
CELERY_TASK_IGNORE_RESULT = True

# A thread only watches the child process that runs its job. The spare ones answer messages while all slots are busy.
CELERY_WORKER_POOL = "threads"
CELERY_WORKER_CONCURRENCY = sum(JOB_SLOTS.values()) + 2
CELERY_WORKER_PREFETCH_MULTIPLIER = 0
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_REDIRECT_STDOUTS = False
