"""The whole site from one command: web server, Celery worker and scheduler."""

import errno
import logging
import socket
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import waitress
from django.conf import settings
from django.core.servers.basehttp import get_internal_wsgi_application

from confirm_app.errors import Refused
from confirm_app.operations import upload_room
from confirm_app.processes import ChildProcess
from confirm_app.readers.limits import LIMITS

logger = logging.getLogger(__name__)

WEB_THREADS = 16
RESTART_PAUSE_S = 3
WORKER_PATIENCE_S = 15
RELEASE_PATIENCE_S = 5


def listen(host: str, port: int) -> socket.socket:
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    if sys.platform == "win32":  # where SO_REUSEADDR would let two programs share the port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
        listener.listen(128)
    except (OSError, OverflowError) as error:
        listener.close()
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise Refused(
                f"Port {port} is in use. Stop the program that has it, or choose another with --port {port + 1}."
            ) from error
        raise Refused(f"Cannot listen on {host}, port {port}: {getattr(error, 'strerror', error)}") from error
    return listener


class WebServer(threading.Thread):
    def __init__(self, listener: socket.socket) -> None:
        super().__init__(daemon=True)
        tempfile.tempdir = str(settings.FILE_UPLOAD_TEMP_DIR)  # where waitress holds an upload until it is complete
        self._server: Any = waitress.create_server(
            get_internal_wsgi_application(),
            sockets=[listener],
            threads=WEB_THREADS,
            max_request_body_size=LIMITS.unpacked_bytes,
            connection_limit=400,
            recv_bytes=1024**2,
            clear_untrusted_proxy_headers=not settings.BEHIND_TLS,
            ident="MS Confirm",
        )
        self._server.channel_class = upload_room.Channel

    def run(self) -> None:
        self._server.run()

    def release_listener(self) -> None:
        """On Windows, closing a socket that the server is waiting on makes it fail with a traceback."""
        released = threading.Event()
        self._server.trigger.pull_trigger(self._server.del_channel)  # both run in the server's own thread, in turn
        self._server.trigger.pull_trigger(released.set)
        released.wait(RELEASE_PATIENCE_S)


def start_web_server(listener: socket.socket) -> WebServer:
    server = WebServer(listener)
    server.start()
    return server


class EmbeddedWorker:
    def __init__(self) -> None:
        self._start()

    def _start(self) -> None:
        self.child = ChildProcess("confirm_app.operations.celery_worker.run_embedded_worker")
        self._started_at = time.monotonic()

    def revive(self) -> None:
        if not self.child.process.is_alive() and time.monotonic() > self._started_at + RESTART_PAUSE_S:
            logger.warning("The worker ended with status %s. Starting another.", self.child.process.exitcode)
            self.child.end()
            self._start()


@contextmanager
def embedded_worker(*, enabled: bool) -> Iterator[Callable[[], None]]:
    """Yields a function to call now and then, which starts the worker again if it has died."""
    if not enabled:
        yield lambda: None
        return
    worker = EmbeddedWorker()
    try:
        yield worker.revive
    finally:
        worker.child.end(WORKER_PATIENCE_S)
