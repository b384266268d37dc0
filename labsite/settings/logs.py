"""Logs go to standard error, a line an event."""

from django.core.exceptions import ImproperlyConfigured

from labsite.settings import environment

_LEVEL = environment.text("MSCONFIRM_LOG_LEVEL", "INFO").upper()
if _LEVEL not in ("DEBUG", "INFO", "WARNING", "ERROR"):
    raise ImproperlyConfigured(f"MSCONFIRM_LOG_LEVEL must be DEBUG, INFO, WARNING or ERROR, not {_LEVEL!r}.")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"()": "labsite.logs.LineFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "confirm_app": {"level": _LEVEL},
        "labsite": {"level": _LEVEL},
        "django": {"handlers": [], "level": "WARNING"},
        # RequestIdMiddleware logs refusals. Django would add their path, which can hold a token.
        "django.request": {"level": "ERROR"},
        "axes": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
