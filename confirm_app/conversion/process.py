"""Running a converter without a shell, within limits on time, memory and what it writes."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from confirm_app.conversion.allowance import MEMORY_VARIABLE, TIME_VARIABLE, Allowance
from confirm_app.readers import limits

_LOOK_EVERY_S = 0.1
_SHARE_OF_TIME = 0.9  # the rest is for the job to report the converter's words before its own limit ends it
_MAX_LOG_BYTES = 64 * limits.MB
_KEPT_LOG_BYTES = limits.MB
_SECRET = re.compile(r"(MSCONFIRM|POSTGRES|REDIS)_\w*(KEY|PASSWORD)|DATABASE_URL|REDIS_URL")

Progress = Callable[[int, int], None]  # the files and bytes written so far; it may raise to stop the converter


class Ending(NamedTuple):
    fault: str  # empty if it ended by itself with status 0
    printed: str
    complained: str  # on standard error


def run_converter(arguments: Sequence[str], work: Path, output: Path, allowed: Allowance, progress: Progress) -> Ending:
    logs = work / "stdout.txt", work / "stderr.txt"
    command = [sys.executable, "-P", str(Path(__file__).with_name("keeper.py")), *arguments]
    environment = {name: value for name, value in os.environ.items() if not _SECRET.fullmatch(name)}
    with (
        logs[0].open("wb") as stdout,
        logs[1].open("wb") as stderr,
        # In a session of its own, the keeper is spared by a signal to our group, and can still end the converter.
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=stdout,
            stderr=stderr,
            cwd=work,
            env=environment,
            start_new_session=True,
        ) as keeper,
    ):
        fault = _watch(keeper, output, logs, allowed, progress)
    return Ending(fault, *map(_end_of, logs))


def _watch(
    keeper: "subprocess.Popen[bytes]", output: Path, logs: Sequence[Path], allowed: Allowance, progress: Progress
) -> str:
    deadline = time.monotonic() + _SHARE_OF_TIME * allowed.time_s
    while True:
        with suppress(subprocess.TimeoutExpired):
            keeper.wait(_LOOK_EVERY_S)
        sizes = _sizes_in(output)
        if fault := _past_size(sizes, logs):
            return fault
        if keeper.returncode is not None:
            return f"The converter failed with status {keeper.returncode}" if keeper.returncode else ""
        if time.monotonic() > deadline:
            return f"The converter did not finish within the limit of {allowed.time_s} s ({TIME_VARIABLE})"
        if _memory_mb(keeper.pid) > allowed.memory_mb:
            return f"The converter needed more memory than the limit of {allowed.memory_mb} MB ({MEMORY_VARIABLE})"
        progress(len(sizes), sum(sizes))


def _sizes_in(folder: Path) -> list[int]:
    sizes = []
    for root, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):  # a temporary file that has gone
                sizes.append(os.stat(os.path.join(root, name)).st_size)
    return sizes


def _past_size(sizes: list[int], logs: Sequence[Path]) -> str:
    for what, amount, limit in (
        ("The size of a converted file in bytes", max(sizes, default=0), "file_bytes"),
        ("The size of the converted files in bytes", sum(sizes), "unpacked_bytes"),
        ("The number of converted files", len(sizes), "files_per_batch"),
    ):
        if amount > getattr(limits.LIMITS, limit):
            return limits.past_limit(what, limit)
    is_endless = sum(log.stat().st_size for log in logs) > _MAX_LOG_BYTES
    return f"The converter printed more than {_MAX_LOG_BYTES // limits.MB} MB of messages" if is_endless else ""


def _memory_mb(pid: int) -> float:
    """Of all that the keeper has started. Pages of mapped files do not count, since the system can drop them."""
    with suppress(psutil.Error):
        used = [process.memory_info() for process in psutil.Process(pid).children(recursive=True)]
        return sum(getattr(each, "private", each.rss - getattr(each, "shared", 0)) for each in used) / limits.MB
    return 0


def _end_of(log: Path) -> str:
    with log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - _KEPT_LOG_BYTES))
        return file.read().decode("utf-8", "replace")
