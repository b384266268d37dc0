"""The command line, as `manage.py` and as `msconfirm`."""

import io
import os
import sys
from importlib import import_module
from typing import NoReturn

# These read only the files that they are given, so they start without settings, database or data folder.
OFFLINE_COMMANDS = frozenset({"evaluate", "inspect", "check_peaks", "verify_package"})


def main() -> None:
    # Work is spread over processes. A pool of BLAS threads in each would only cost start-up time and memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _use_utf8()
    try:
        import_module("confirm_app.readers.limits")
    except ValueError as error:
        _refuse(error)
    name = sys.argv[1] if len(sys.argv) > 1 else ""
    if name in OFFLINE_COMMANDS:
        os.environ.pop("DJANGO_SETTINGS_MODULE", None)  # or Django would load them as the command ends
        import_module(f"confirm_app.management.commands.{name}").Command().run_from_argv(sys.argv)
    elif name in ("--version", "version"):
        print(import_module("confirm_app").__version__)
    else:
        _run_with_settings()


def _use_utf8() -> None:
    """On Windows, pipes and redirected output would be in a code page that lacks many names' letters."""
    for stream, errors in ((sys.stdin, "strict"), (sys.stdout, "backslashreplace"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=errors)
    os.environ["PYTHONIOENCODING"] = "utf-8:backslashreplace"  # the workers' processes write to the same log


def _run_with_settings() -> None:
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    try:
        import_module(os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings"))
    except ImproperlyConfigured as error:
        _refuse(error)
    execute_from_command_line(sys.argv)


def _refuse(wrong_setting: Exception) -> NoReturn:
    print(wrong_setting, file=sys.stderr)
    sys.exit(2)
