"""SQLite in the data folder, or the PostgreSQL database that DATABASE_URL names."""

from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

from labsite.settings import environment


def _sqlite() -> dict[str, Any]:
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": environment.DATA_DIR / "msconfirm.sqlite3",
        "OPTIONS": {
            # SQLite has no row locks. Taking its one write lock at BEGIN makes writers queue instead of failing.
            "transaction_mode": "IMMEDIATE",
            "timeout": 120,
            # A stored result fills half a page of the default size. A database keeps the size that it was made with.
            "init_command": (
                "PRAGMA page_size=16384; PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-32000"
            ),
        },
    }


def _postgresql(url: str) -> dict[str, Any]:
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        parts = None
    if parts is None or parts.scheme not in ("postgres", "postgresql") or not parts.path.strip("/"):
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:PORT/NAME, with special characters "
            "percent-encoded. Leave it unset for SQLite."
        )
    return {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": unquote(parts.path.strip("/")),
        "USER": unquote(parts.username or ""),
        "PASSWORD": unquote(parts.password or ""),
        "HOST": unquote(parts.hostname or ""),
        "PORT": port or "",
        "OPTIONS": {"connect_timeout": 10, "keepalives_idle": 30, **dict(parse_qsl(parts.query))},
    }


_URL = environment.text("DATABASE_URL")
DATABASES = {"default": {**(_postgresql(_URL) if _URL else _sqlite()), "CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
