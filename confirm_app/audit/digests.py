"""The digest that ties a set of revisions to its audit event."""

from collections.abc import Iterable

from confirm_app import encoding
from confirm_app.models import Change


def change_digest(change: Change, revisions: Iterable[tuple[int, int, str]]) -> str:
    """Each revision is given as its result's id, its number and its own digest."""
    who_and_why = [change.kind, change.result_id, change.actor_id, change.reason, change.comment]
    made_with = [change.method_version.digest, change.software_version, _identities(change)]
    content = [change.batch_id, change.at.isoformat(timespec="seconds"), who_and_why, made_with, sorted(revisions)]
    return encoding.digest(encoding.to_json(content))


IDENTITY_FIELDS = ("number", "order", "file", "name", "role", "sample_id", "sha256")


def _identities(change: Change) -> list[list[object]]:
    return [[injection.get(field, "") for field in IDENTITY_FIELDS] for injection in change.shots]
