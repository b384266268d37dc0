"""Makes a job's process misbehave at the moment it opens a chosen stored file. Python loads this at start-up.

The folder named by SABOTAGE_FOLDER holds a file for each chosen SHA-256, which says what to do: hang (for as long as
that file exists), hog or crash. The process leaves its id beside it.
"""

import multiprocessing
import os
import signal
import sys
import time
from pathlib import Path

ORDERS = Path(os.environ["SABOTAGE_FOLDER"])


def misbehave(event, arguments):
    if event != "open" or multiprocessing.parent_process() is None:
        return
    opened = Path(str(arguments[0]))
    order = ORDERS / opened.name
    if len(opened.name) != 64 or opened == order or not order.exists():
        return
    what = order.read_text()
    (ORDERS / f"{opened.name}.{os.getpid()}").touch()
    if what == "crash":
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
    hoard = b"x" * 600_000_000 if what == "hog" else b""
    while order.exists():
        time.sleep(0.05)
    del hoard


sys.addaudithook(misbehave)
