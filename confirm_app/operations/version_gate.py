"""Keeps a web server that starts the site by itself, such as gunicorn, from serving a later version's database."""

import sys
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.db import InterfaceError, OperationalError, connection

from confirm_app.errors import Refused
from confirm_app.operations.database import preparing, refuse_later_database

_CANNOT_BOOT = 3  # after any other status, gunicorn starts the process again and again


def gated(application: WSGIApplication) -> WSGIApplication:
    """A database that is down at the start is looked at before each request, until it has passed."""
    try:
        passed = _passes()
    except Refused as refusal:
        print(refusal, file=sys.stderr, flush=True)
        sys.exit(_CANNOT_BOOT)

    def once_passed(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        nonlocal passed
        try:
            passed = passed or _passes()
        except Refused as refusal:
            start_response("503 Service Unavailable", [("Content-Type", "text/plain; charset=utf-8")])
            return [str(refusal).encode()]
        return application(environ, start_response)

    return application if passed else once_passed


def _passes() -> bool:
    try:
        with preparing():
            refuse_later_database()
    except (OperationalError, InterfaceError):
        return False
    finally:
        connection.close()  # requests have threads of their own, and a forked process must not share it
    return True
