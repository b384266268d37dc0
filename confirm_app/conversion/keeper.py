"""A script that runs a converter, and kills it with all that it started as soon as standard input is closed.

The system closes that pipe when the process at its other end dies, so a converter that hangs never outlives its job.
"""

import os
import subprocess
import sys
import threading
from contextlib import suppress

import psutil


def main() -> None:
    try:
        converter = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL)
    except OSError as error:
        sys.exit(f"{sys.argv[1]} cannot be started: {error.strerror}")
    ending = threading.Lock()
    threading.Thread(target=_kill_when_unwanted, args=(ending,), daemon=True).start()
    status = converter.wait()
    ending.acquire()
    if not 0 <= status < 256:
        print(f"The converter crashed or was killed (code {status}).", file=sys.stderr, flush=True)
    os._exit(status if 0 <= status < 256 else 255)


def _kill_when_unwanted(ending: "threading.Lock") -> None:
    os.read(sys.stdin.fileno(), 1)
    ending.acquire()
    started = psutil.Process().children(recursive=True)
    for process in started:
        with suppress(psutil.Error):
            process.kill()
    if sys.platform == "win32":  # its files cannot be deleted while it has them open
        psutil.wait_procs(started, timeout=5)
    os._exit(255)


if __name__ == "__main__":
    main()
