"""The locks and checks that actions on a batch share."""

from collections.abc import Iterable

from confirm_app.actions.unseen import refuse_unseen
from confirm_app.errors import Conflict, Refused, Stale
from confirm_app.models import Batch, Injection, Result
from confirm_app.queries import news
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.withdrawals import why_retired

MAX_COMMENT = 4000


class _Discarded(Conflict, Batch.DoesNotExist):
    """A colleague can discard a draft while a file is on its way to it."""


def lock_batch(batch: Batch | int) -> Batch:
    """Every write within a batch takes this lock first. On SQLite the transaction itself is the lock."""
    try:
        return Batch.objects.select_for_update(no_key=True).get(pk=batch if isinstance(batch, int) else batch.pk)
    except Batch.DoesNotExist:
        raise _Discarded("This draft has been discarded.") from None


def lock_result(result: Result, revision: int | None = None, seen: int | None = None) -> Result:
    """The result as it now is, provided that it may be changed and, if given, is still as the actor saw it."""
    batch = lock_batch(result.batch_id)
    fresh = Result.including_retired.select_related("injection").get(pk=result.pk)
    fresh.batch = batch
    require_editable(fresh, revision, seen)
    return fresh


def require_editable(result: Result, revision: int | None, seen: int | None = None) -> None:
    require_judged(result.batch)
    require_open([result.injection])
    if result.retired:
        raise Conflict(why_retired(result))
    revised = ""
    if revision is not None and revision != result.revision:
        change = result.current.change
        who = change.actor.display_name if change.actor else "Processing"
        revised = f"{who} changed this result after you opened it: it is now at revision {result.revision}."
    refuse_unseen(news.about_result(result, seen), revised)
    if revised:
        raise Stale(revised)


def require_judged(batch: Batch) -> None:
    if batch.status not in Batch.JUDGED:
        raise Conflict(f"The batch is not ready for review: its state is '{batch.get_status_display().lower()}'.")


def has_locks(batch: Batch) -> bool:
    return batch.injections.exclude(signoff=Injection.Signoff.OPEN).exists()


def require_open(injections: Iterable[Injection], why: str = "") -> None:
    if names := listed(injection.name for injection in injections if injection.locked):
        raise Conflict(f"{why} Injections that are submitted or approved are locked: {names}.".strip())


def checked_text(text: str, field: str, *, limit: int = MAX_COMMENT, required: bool = False) -> str:
    text, label = text.strip(), field.replace("_", " ")
    if required and not text:
        raise Refused(f"The {label} must not be empty.", field)
    if len(text) > limit:
        raise Refused(f"The {label} is longer than {limit} characters.", field)
    if any((character < " " and character not in "\t\r\n") or "\ud800" <= character <= "\udfff" for character in text):
        raise Refused(f"The {label} holds a character that is not text.", field)
    return text
