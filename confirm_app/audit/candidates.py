"""The keyed digests of candidate peaks. They are many, and judging checks each one as it reads it."""

from collections.abc import Iterable, Iterator

from confirm_app.audit.digesting import keyed_digest
from confirm_app.models import Batch, Injection, StoredDetection


def candidates_digest(injection: Injection, position: int, data: bytes | memoryview) -> str:
    """It ties them to their injection, to its traces, and to the method and the engine that found them."""
    return keyed_digest(injection.pk, injection.store_sha256, injection.measured_with, position, data).hex()


def has_candidates(injection: Injection) -> bool:
    """Those of a file that waits to be read again are still stored, but no longer count."""
    return bool(injection.measured_with and injection.store_sha256)


def sound_candidates(injection: Injection, positions: Iterable[int] | None = None) -> dict[int, bytes | memoryview]:
    """By the analyte's position. A row that does not match its digest is left out."""
    rows = StoredDetection.objects.filter(injection=injection)
    found = (rows if positions is None else rows.filter(position__in=positions)).values_list(
        "position", "data", "digest"
    )
    return {
        position: data for position, data, digest in found if digest == candidates_digest(injection, position, data)
    }


def with_altered_candidates(batch: Batch) -> Iterator[Injection]:
    # A batch that is being read again for another method still has the candidates of the earlier one.
    analytes = len(batch.method_version.definition.analytes) if batch.status in Batch.JUDGED else None
    for injection in filter(has_candidates, batch.injections.all()):
        stored, sound = injection.detections.count(), sound_candidates(injection)
        if not stored or sorted(sound) != list(range(stored)) or analytes not in (None, stored):
            yield injection
