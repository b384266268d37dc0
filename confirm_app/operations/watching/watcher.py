"""Looking at the folders again and again, and taking in each one that is complete and at rest."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from time import monotonic

from confirm_app.actions.uploads import Upload, receive
from confirm_app.actions.watching import batches_from, take_folder
from confirm_app.conversion.origins import file_hash
from confirm_app.engine.errors import InputError
from confirm_app.engine.levels_fit import fit_of
from confirm_app.errors import Forbidden, Refused
from confirm_app.models import Method, User, VendorFile
from confirm_app.models.watch import WatchedFolder
from confirm_app.operations.printing import printable
from confirm_app.operations.watching.folders import Listing, contents_of, listing_of, subfolders
from confirm_app.queries.batch_checks import listed
from confirm_app.storage.disk import StoreUnavailable


@dataclass
class _Seen:
    stamp: str
    since_s: float  # by our own clock: a copy keeps a file's old time, and an instrument's clock may be wrong
    dealt_with: bool = False


class Watcher:
    def __init__(self, root: Path, *, actor: User, method: Method, settle_s: float, say: Callable[[str], None]) -> None:
        self._root, self._actor, self._method, self._settle_s, self._say = root, actor, method, settle_s, say
        self._seen: dict[Path, _Seen] = {}
        self._said: dict[Path, str] = {}

    @property
    def settling(self) -> bool:
        return any(not seen.dealt_with for seen in self._seen.values())

    def look(self) -> None:
        """Each subfolder can be a batch, and so can the files that lie in the watched folder itself."""
        try:
            folders = [self._root, *subfolders(self._root)]
        except OSError as error:
            self._tell(self._root, f"It cannot be read: {error.strerror}.")
            folders = []
        self._seen = {folder: seen for folder, seen in self._seen.items() if folder in folders}
        for folder in folders:
            try:
                self._look_at(folder)
            except (OSError, StoreUnavailable, Forbidden) as error:  # such as a file that the instrument holds open
                self._seen.pop(folder, None)
                self._tell(folder, f"It will be tried again. {error}")

    def _look_at(self, folder: Path) -> None:
        listing, seen = self._listing(folder), self._seen.get(folder)
        if seen is None or seen.stamp != listing.stamp:
            known = not listing.files or WatchedFolder.objects.filter(stamp=listing.stamp).exists()
            self._seen[folder] = _Seen(listing.stamp, monotonic(), dealt_with=known)
        elif not seen.dealt_with and monotonic() - seen.since_s >= self._settle_s:
            try:
                self._take(listing)
            except (StoreUnavailable, Forbidden):
                raise
            except (Refused, InputError) as error:
                self._tell(folder, str(error))
            seen.dealt_with = True

    def _take(self, listing: Listing) -> None:
        folder, contents = listing.folder, contents_of(listing)
        files = [(path.name, path) for path in (contents.worklist, *contents.data)]
        received = receive(_opened([*files, *contents.parts.items()]))
        was_converted = VendorFile.objects.filter(batch__in=batches_from(printable(str(folder)))).exists()
        passed_over = list(map(file_hash, contents.passed_over)) if was_converted else []
        if self._listing(folder).stamp != listing.stamp:
            return  # written to while it was being copied; the next look starts the wait again
        self._actor.refresh_from_db()
        batch, is_new = take_folder(
            actor=self._actor,
            path=printable(str(folder)),
            name=printable(folder.name)[:200] or "Watched folder",
            stamp=listing.stamp,
            method_version=self._method.version_in_use(),
            received=received,
            passed_over=passed_over,
        )
        message = f"It is now batch {batch.pk}." if is_new else f"Its data are already in batch {batch.pk}."
        if left_out := listed(path.name for path in contents.unlisted):
            message += f" Not in the worklist, and left out: {left_out}."
        notices = fit_of(batch.method_version.definition, batch.injections.all()).notices if is_new else []
        self._tell(folder, " ".join([message, *notices]))

    def _listing(self, folder: Path) -> Listing:
        return listing_of(folder, deep=folder != self._root)

    def _tell(self, folder: Path, message: str) -> None:
        if self._said.get(folder) != message:
            self._said[folder] = message
            self._say(printable(f"{folder}: {message}"))


def _opened(files: Iterable[tuple[str, Path]]) -> Iterator[Upload]:
    for name, path in files:
        with path.open("rb") as stream:
            yield name, stream
