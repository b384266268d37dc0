"""The snapshots of a backup folder. They are numbered, because the clock can go back."""

import re
import zipfile
import zlib
from datetime import datetime
from pathlib import Path

import msgspec

from confirm_app.audit import ChainHead
from confirm_app.operations.backup import manifest

DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, msgspec.DecodeError)
_NUMBERED = re.compile(r"(\d+)_")


def in_order(backup: Path) -> list[Path]:
    """The latest comes last."""
    return sorted(backup.glob("snapshots/*.zip"), key=_place)


def next_number(backup: Path) -> int:
    return max((_place(path)[0] for path in backup.glob("snapshots/*.zip")), default=0) + 1


def name(number: int, made_at: datetime) -> str:
    return f"{number:06d}_{made_at:%Y-%m-%dT%H%M%SZ}.zip"


def read_manifest(archive: zipfile.ZipFile) -> manifest.Manifest:
    return msgspec.json.decode(archive.read(manifest.NAME), type=manifest.Manifest)


def is_sound(snapshot: Path) -> bool:
    try:
        with zipfile.ZipFile(snapshot) as archive:
            read_manifest(archive)
            return archive.testzip() is None
    except (*DAMAGE, OSError):
        return False


def _place(snapshot: Path) -> tuple[int, float, str]:
    """Those of earlier versions have no number, and follow the length of their audit trails."""
    if numbered := _NUMBERED.match(snapshot.name):
        return int(numbered[1]), 0, snapshot.name
    try:
        with zipfile.ZipFile(snapshot) as archive:
            about = read_manifest(archive)
    except (*DAMAGE, OSError):
        return 0, float("inf"), snapshot.name  # it may be the latest, so no other is quietly taken for that
    return about.number, ChainHead.parse(about.audit_head).sequence, snapshot.name
