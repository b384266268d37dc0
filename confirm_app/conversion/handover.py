"""A converter command for Compose: it hands its input to `service.sh`, in ProteoWizard's container, and waits.

    python -m confirm_app.conversion.handover SHARED_FOLDER {input} {output}

So the workers need no access to Docker, and the vendors' libraries get neither the network nor the site's keys.
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path

from filelock import FileLock, Timeout

_NOT_RUNNING = "The service 'converter' is not running. Start it with: docker compose --profile converter up -d"


def hand_over(spool: Path, source: Path, output: Path) -> int | str:
    """Returns the converter's status, or why there is none. The service removes the job's folder."""
    if not _is_served(spool):
        return _NOT_RUNNING
    job = Path(tempfile.mkdtemp(dir=spool))
    with FileLock(job / "lock"):
        shutil.copytree(source.parent, job / "in")  # with the files that belong beside it
        (job / "out").mkdir()
        (job / "name").write_text(source.name, "utf-8")
        (job / "name").rename(job / "ready")
        while not (job / "status").exists():
            if not _is_served(spool):
                shutil.rmtree(job, ignore_errors=True)
                return _NOT_RUNNING
            time.sleep(0.5)
        for stream, name in ((sys.stdout, "stdout"), (sys.stderr, "stderr")):
            said = (job / name).read_text("utf-8", "replace").replace(str(job / "in"), str(source.parent))
            stream.write(said)
        shutil.copytree(job / "out", output, dirs_exist_ok=True)
        return int((job / "status").read_text())


def _is_served(spool: Path) -> bool:
    try:
        with FileLock(spool / "service.lock", blocking=False):
            return False
    except Timeout:
        return True


if __name__ == "__main__":
    sys.exit(hand_over(*map(Path, sys.argv[1:4])))
