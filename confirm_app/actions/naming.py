"""The names of profiles, libraries and marker sets."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import IntegrityError, transaction

from confirm_app.actions.guards import checked_text
from confirm_app.engine.validation import MAX_NAME_LENGTH, text_cause
from confirm_app.errors import Conflict, Refused


def checked_name(name: str, field: str = "name") -> str:
    """One line, since results and reports print it."""
    name = checked_text(name, field, limit=MAX_NAME_LENGTH, required=True)
    if cause := text_cause(name):
        raise Refused(f"The {field} {cause}.", field)
    return name


@contextmanager
def unique_name(refusal: str) -> Iterator[None]:
    try:
        with transaction.atomic():
            yield
    except IntegrityError:
        raise Conflict(refusal, "name") from None
