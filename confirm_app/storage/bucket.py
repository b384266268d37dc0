"""Stored files in an S3-compatible bucket, read through a bounded cache on the local disk."""

import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.conf import settings
from django.core.files import File
from storages.backends.s3 import S3Storage

from confirm_app.storage.disk import StoreUnavailable, full_disk_refused, require_space
from confirm_app.storage.folder import MARKS, SHA256, DamagedFile, Folder, MissingFile, mark_name, relative_name

IN_USE_S = 60  # whoever was handed a path this recently may not have opened it yet


class Bucket(Folder):
    """`root` is the cache."""

    def __init__(self, root: Path) -> None:
        super().__init__(root)
        self.remote = _connect(
            settings.S3_ENDPOINT, settings.S3_REGION, settings.S3_BUCKET, settings.S3_ACCESS_KEY, settings.S3_SECRET_KEY
        )

    def keep(self, incoming: Path, sha256: str) -> None:
        with _failure_refused(), incoming.open("rb") as file:
            self.remote.save(relative_name(sha256), File(file))
        self._cache(incoming, sha256)

    def probe(self) -> None:
        super().probe()
        with _failure_refused():
            self.remote.connection.meta.client.head_bucket(Bucket=self.remote.bucket_name)

    def holds(self, sha256: str) -> bool:
        with _failure_refused():
            return self.remote.exists(relative_name(sha256))

    def fetch(self, sha256: str) -> Path:
        try:
            os.utime(self.path(sha256))
        except FileNotFoundError:
            with self._downloaded(sha256) as download:
                self._cache(download, sha256)
        return self.path(sha256)

    def hashes(self) -> Iterator[str]:
        with _failure_refused():
            names = [entry.key.rpartition("/")[2] for entry in self.remote.bucket.objects.all()]
        return (name for name in names if SHA256.fullmatch(name))

    @contextmanager
    def original(self, sha256: str) -> Iterator[Path]:
        """A check of every file would push all else out of the cache, so only a copy that is there is renewed."""
        with self._downloaded(sha256) as download:
            yield download
            if self.path(sha256).exists():
                super().keep(download, sha256)

    def mark(self, sha256: str) -> None:
        with _failure_refused():
            self.remote.bucket.put_object(Key=mark_name(sha256), Body=b"")

    def unmark(self, sha256: str) -> None:
        with _failure_refused():
            self.remote.delete(mark_name(sha256))

    def marked_at(self, sha256: str) -> float | None:
        with _failure_refused():
            marks = self.remote.bucket.objects.filter(Prefix=mark_name(sha256))
            return next((mark.last_modified.timestamp() for mark in marks), None)

    def provisional(self) -> list[str]:
        with _failure_refused():
            names = [Path(mark.key).stem for mark in self.remote.bucket.objects.filter(Prefix=f"{MARKS}/")]
        return [name for name in names if SHA256.fullmatch(name)]

    def remove(self, sha256: str) -> None:
        with _failure_refused():
            self.remote.delete(relative_name(sha256))
        super().remove(sha256)

    @contextmanager
    def _downloaded(self, sha256: str) -> Iterator[Path]:
        if not self.holds(sha256):
            raise MissingFile(sha256)
        with self.incoming() as incoming:
            with _failure_refused(), full_disk_refused(), incoming.open("w+b") as file:
                require_space(self.root, self.remote.size(relative_name(sha256)))
                self.remote.bucket.download_fileobj(relative_name(sha256), file)
                file.seek(0)
                if hashlib.file_digest(file, "sha256").hexdigest() != sha256:
                    raise DamagedFile(sha256)
            yield incoming

    def _cache(self, incoming: Path, sha256: str) -> None:
        super().keep(incoming, sha256)
        entries = []
        for name in super().hashes():
            with suppress(FileNotFoundError):  # another process evicts too
                status = self.path(name).stat()
                entries.append((status.st_mtime, status.st_size, name))
        excess = sum(size for _, size, _ in entries) - settings.S3_CACHE_BYTES
        now = time.time()
        # A time in the future is from before the clock was set back, and so older than all others.
        for used_at, size, name in sorted(entries, key=lambda entry: (entry[0] < now + IN_USE_S, entry)):
            if excess <= 0 or abs(now - used_at) < IN_USE_S:
                break
            with suppress(OSError):  # Windows keeps a file that is open
                self.path(name).unlink()
                excess -= size


@cache
def _connect(endpoint: str, region: str, bucket: str, access_key: str, secret_key: str) -> S3Storage:
    return S3Storage(
        endpoint_url=endpoint,
        region_name=region,
        bucket_name=bucket,
        access_key=access_key,
        secret_key=secret_key,
        client_config=Config(
            connect_timeout=5,
            read_timeout=60,
            retries={"total_max_attempts": 3, "mode": "standard"},
            s3={"addressing_style": "path"},
            # Not every S3-compatible server knows the newer checksums, and each download is hashed here anyway.
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        ),
    )


@contextmanager
def _failure_refused() -> Iterator[None]:
    try:
        yield
    except (BotoCoreError, ClientError, Boto3Error) as error:
        cause = error.response["Error"]["Code"] if isinstance(error, ClientError) else type(error).__name__
        raise StoreUnavailable(f"The file store cannot be used ({cause}). Tell the administrator.") from error
