"""Reading the environment, the data folder, and the keys that are kept there."""

import os
import secrets
import sys
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock

SHORTEST_KEY = 32


def text(name: str, default: str = "") -> str:
    """An empty variable counts as unset, which is how Compose passes on one that nobody gave."""
    return os.environ.get(name, "").strip() or default


def number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < 1:
        raise ImproperlyConfigured(f"{name} must be a whole number above zero, not {value!r}.")
    return int(value)


def flag(name: str, default: bool = False) -> bool:
    value = text(name, str(default)).lower()
    if value not in ("1", "true", "yes", "on", "0", "false", "no", "off"):
        raise ImproperlyConfigured(f"{name} must be true or false, not {value!r}.")
    return value in ("1", "true", "yes", "on")


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def _per_user_folder() -> Path:
    if sys.platform == "win32":
        return Path(text("LOCALAPPDATA", str(Path.home()))) / "msconfirm"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "msconfirm"
    return Path(text("XDG_DATA_HOME", str(Path.home() / ".local" / "share"))) / "msconfirm"


def _data_folder() -> Path:
    folder = Path(text("MSCONFIRM_DATA") or _per_user_folder()).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder / "tmp").mkdir(exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be used: {error.strerror}. Set MSCONFIRM_DATA to another folder."
        ) from error
    return folder


DATA_DIR = _data_folder()


def key(variable: str, file_name: str) -> str:
    """From the environment, or else from the data folder, where it is made on first use."""
    value = text(variable) or _kept_key(DATA_DIR / file_name)
    if len(value) < SHORTEST_KEY:
        source = variable if text(variable) else DATA_DIR / file_name
        raise ImproperlyConfigured(f"{source} must contain a key of at least {SHORTEST_KEY} characters.")
    return value


def _kept_key(path: Path) -> str:
    try:
        if not path.exists():
            _create_key(path)
        return path.read_text("ascii").strip()
    except OSError as error:
        raise ImproperlyConfigured(f"The key file {path} cannot be used: {error.strerror}.") from error


def _create_key(path: Path) -> None:
    """Of processes that start together, one makes it. It appears whole or not at all, even if that one is killed."""
    lock, partial = path.with_suffix(".lock"), path.with_suffix(".partial")
    with FileLock(lock):
        if not path.exists():
            with open(partial, "w", encoding="ascii", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(secrets.token_urlsafe(48) + "\n")
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
    with suppress(OSError):  # with the key in place, nobody needs the lock again
        lock.unlink()
