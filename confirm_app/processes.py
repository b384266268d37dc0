"""Child processes that have Django set up and never outlive their parent, on every operating system."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Mapping
from typing import Any

import django
from django.utils.module_loading import import_string


class ChildProcess:
    """Calls the function of that dotted name with the other end of `pipe`."""

    def __init__(self, function: str, environment: Mapping[str, str] | None = None) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, other_end = context.Pipe()
        self.process = context.Process(target=_bootstrap, args=(function, other_end, environment or {}))
        self.process.start()
        other_end.close()

    def end(self, patience_s: float = 0) -> None:
        """Closes the pipe, which asks the child to finish, and kills it if it has not done so in time."""
        self.pipe.close()
        self.process.join(patience_s)
        self.process.kill()
        self.process.join()


def _bootstrap(function: str, pipe: Any, environment: Mapping[str, str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole console; the parent decides the order
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    os.environ.update(environment)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")
    django.setup()
    import_string(function)(pipe)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
