"""Watching a folder to which instruments write. Nothing in it is ever changed."""

from confirm_app.operations.watching.watcher import Watcher

__all__ = ["Watcher"]
