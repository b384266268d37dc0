"""What a module must offer to be run as a job."""

from importlib import import_module
from typing import Protocol, cast

from confirm_app.models import Job


class JobHandler(Protocol):
    __name__: str

    @property
    def QUEUE(self) -> str:
        """Either "bulk", or "interactive" for small jobs that someone is waiting for."""

    def run(self, job: Job) -> None:
        """Does the work, and calls `complete(job)` in the transaction that writes the results."""

    def give_up(self, job: Job, cause: str) -> None:
        """Records that every attempt failed. It runs in the transaction that marks the job as failed."""


def load_handler(name: str) -> JobHandler:
    if not name.startswith("confirm_app."):
        raise ValueError(f"not a job handler: {name!r}")
    return cast(JobHandler, import_module(name))
