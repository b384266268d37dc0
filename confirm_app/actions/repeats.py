"""Keeping the answer to a page's post for the same post to come again.

The API's `idempotency.once` cannot serve. It makes one transaction of the whole request, in which a wrong password
would go unrecorded, and it stores answers in clear, whereas a page may show a secret.
"""

import logging
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import timedelta
from typing import Any

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from django.conf import settings
from django.db import DatabaseError, connection
from django.utils import timezone
from django.utils.crypto import salted_hmac
from filelock import FileLock

from confirm_app import encoding
from confirm_app.models import FormAnswer
from confirm_app.models.locks import exclusively
from confirm_app.models.syncing import redone_if_lost

logger = logging.getLogger(__name__)

KEPT_FOR = timedelta(days=1)
_NONCE_BYTES = 12


class Post:
    """`said` is all that the request said. It holds the form's random key, so it cannot be guessed from the row."""

    def __init__(self, said: bytes) -> None:
        self._id = salted_hmac("form answer's id", said, algorithm="sha256").hexdigest()
        self._cipher = AESGCM(salted_hmac("form answer's key", said, algorithm="sha256").digest())

    def alone(self) -> AbstractContextManager[None]:
        """A repeat that overtakes the first post waits here. Posts share 4096 files, so that those do not pile up."""
        file = FileLock(settings.FILE_UPLOAD_TEMP_DIR / f"post-{self._id[:3]}.lock")
        return exclusively(int(self._id[:15], 16), file)

    def earlier_answer(self) -> tuple[bytes, timedelta] | None:
        """With its age."""
        row = FormAnswer.objects.filter(pk=self._id).first()
        if row is None:
            return None
        stored = bytes(row.encrypted)
        try:
            packed = self._cipher.decrypt(stored[:_NONCE_BYTES], stored[_NONCE_BYTES:], None)
        except (InvalidTag, ValueError):
            return None
        return encoding.unpack(packed), abs(timezone.now() - row.created_at)

    def keep_answer(self, answer: bytes) -> None:
        nonce = os.urandom(_NONCE_BYTES)
        try:
            with redone_if_lost():
                FormAnswer(self._id, nonce + self._cipher.encrypt(nonce, encoding.pack(answer), None)).save()
        except DatabaseError as error:  # the work is done, and must not be reported as failed
            logger.warning("The answer to a form could not be kept: %s", error)


@contextmanager
def noting_writes() -> Iterator[list[str]]:
    """Yields a list that gains the verb of each statement that changes the database."""
    verbs: list[str] = []

    def note(execute: Any, sql: str, *arguments: Any) -> Any:
        if (verb := sql.lstrip()[:6].upper()) in ("INSERT", "UPDATE", "DELETE"):
            verbs.append(verb)
        return execute(sql, *arguments)

    with connection.execute_wrapper(note):
        yield verbs


def forget_old_answers() -> None:
    FormAnswer.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
