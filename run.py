#!/usr/bin/env python3
"""Sets up what is missing, then starts MS Confirm. It needs nothing but Python 3.11 or later.

python run.py [--port N] [--demo]    serve the site with a worker
python run.py test [PYTEST OPTIONS]  run the tests on all cores; add --slow for the slow ones too
python run.py benchmark [--help]     measure speed, memory and accuracy
python run.py COMMAND ...            run any other command, such as backup or selfcheck
"""

from __future__ import annotations

import hashlib
import os
import re
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def succeeds(*command: object) -> bool:
    try:
        return subprocess.run([str(part) for part in command], capture_output=True, check=False).returncode == 0
    except OSError:
        return False


def create_environment() -> None:
    print(f"Creating a Python environment in {ENVIRONMENT} ...", file=sys.stderr)
    create = [sys.executable, "-m", "venv", "--clear", ENVIRONMENT]
    # Debian and Ubuntu ship Python without the part that puts pip into an environment.
    if not succeeds(*create) and not (
        succeeds(*create, "--without-pip")
        and succeeds(sys.executable, "-m", "pip", "--python", PYTHON, "install", "pip")
    ):
        sys.exit(
            f"The environment could not be created. Check that you can write to {ROOT}.\n"
            "On Debian and Ubuntu, first run: sudo apt install python3-venv"
        )


def prepare(requirements: str) -> None:
    """Installs again only when the pinned requirements have changed, so later starts need no network."""
    wanted = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(ROOT.glob("requirements*.txt")))).hexdigest()
    stamp = ENVIRONMENT / f"installed-{requirements}"

    def is_installed() -> bool:
        return stamp.is_file() and stamp.read_text() == wanted and succeeds(PYTHON, "-c", "")

    if is_installed():
        return
    # A second command waits for the first one's installation. SQLite has the standard library's one portable lock.
    try:
        with closing(sqlite3.connect(ROOT / ".venv.lock", timeout=3600)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            if not is_installed():
                install(requirements)
                stamp.write_text(wanted)
    except sqlite3.Error as error:
        sys.exit(f"The packages could not be installed ({error}). Check that you can write to {ROOT}.")


def install(requirements: str) -> None:
    if not succeeds(PYTHON, "-m", "pip", "--version"):
        create_environment()
    print(f"Installing the packages in {requirements}. The first time takes a few minutes ...", file=sys.stderr)
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements]
    if subprocess.run(command, cwd=ROOT, stdout=sys.stderr, check=False).returncode:
        sys.exit("The packages could not be installed. The first start needs a connection to a Python package index.")


def parallel_options(arguments: list[str]) -> list[str]:
    """They go before the user's own options, which therefore win. A file's tests stay together: they share a site."""
    preset = os.environ.get("PYTEST_ADDOPTS", "")
    needs_one_process = re.search(
        r"no:xdist|(^| )(--pdb|--trace|-s|--capture[= ]no)( |$)", " ".join([preset, *arguments])
    )
    if needs_one_process or re.search(r"(^| )(-n|--numprocesses|--dist)", preset):
        return []
    return ["--numprocesses=auto", "--dist=loadfile"]


def hand_over(arguments: list[str]) -> None:
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    process = subprocess.Popen(command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the site too; wait until it has stopped
    sys.exit(process.wait())


def main(arguments: list[str]) -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"MS Confirm needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    first = arguments[0] if arguments else "--"
    if first in ("-h", "--help"):
        print(__doc__)
    elif first == "test":
        prepare("requirements-dev.txt")
        os.chdir(ROOT)
        hand_over(["-m", "pytest", *parallel_options(arguments[1:]), *arguments[1:]])
    elif first == "benchmark":
        prepare("requirements-benchmark.txt")
        os.environ["PYTHONPATH"] = str(ROOT)
        hand_over(["-m", "benchmarks", *arguments[1:]])
    else:
        prepare("requirements.txt")
        hand_over([str(ROOT / "manage.py"), *(["serve"] if first.startswith("-") else []), *arguments])


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
