"""Passes what was measured in a sample on to the next injection, whose doubt about carry-over needs it."""

import time
from pathlib import Path

import msgspec

from confirm_app.evaluation.measuring import MeasuredFile

_POLL_SECONDS = 0.001


class Handover:
    """Within one process."""

    def __init__(self) -> None:
        self._held: dict[int, MeasuredFile] = {}

    def give(self, number: int, measured: MeasuredFile) -> None:
        self._held[number] = measured

    def take(self, number: int) -> MeasuredFile | None:
        return self._held.pop(number, None)


class FolderHandover(Handover):
    """Between processes. They start on the injections in order, so the one that is waited for is being read."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def give(self, number: int, measured: MeasuredFile) -> None:
        (self._folder / str(number)).write_bytes(msgspec.msgpack.encode(measured))
        (self._folder / f"{number}.whole").touch()

    def take(self, number: int) -> MeasuredFile:
        while not (self._folder / f"{number}.whole").exists():
            time.sleep(_POLL_SECONDS)
        path = self._folder / str(number)
        measured = msgspec.msgpack.decode(path.read_bytes(), type=MeasuredFile)
        path.unlink()
        return measured
