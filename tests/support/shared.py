"""Outside test data, which is never committed. It is used where it lies beside the checkout."""

from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[3] / "shared"


def shared_path(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"outside test data is absent: ../shared/{relative}")
    return path
