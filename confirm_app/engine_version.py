"""The name of the code that reads, measures and judges. Each result records the engine that made it."""

import hashlib
from pathlib import Path

from confirm_app import __version__


def _source_digest() -> str:
    root, digest = Path(__file__).parent, hashlib.sha256()
    for path in sorted(path.as_posix() for part in ("engine", "readers") for path in (root / part).rglob("*.py")):
        digest.update(Path(path).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


# Taken from the source, so that nobody can forget to raise it, and a modified copy never passes for a release.
SOURCE_DIGEST = _source_digest()
ENGINE = f"{__version__}+{SOURCE_DIGEST}"
