"""Waiting for the request to stop."""

import signal
import time


class StopRequest:
    """Notes Ctrl-C or a service manager's signal. Make it in the main thread."""

    def __init__(self) -> None:
        self.made = False
        for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), self._note)

    def _note(self, *_: object) -> None:
        self.made = True

    def pause(self) -> None:
        """A short sleep between looks at `made`: Windows delivers no signal to a thread that waits on a lock."""
        time.sleep(0.2)
