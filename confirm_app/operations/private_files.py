"""Files that hold the site's keys."""

import os
from pathlib import Path
from typing import BinaryIO


def create_private(path: Path) -> BinaryIO:
    """Readable by its owner alone, from the moment that it exists."""
    return open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600))
