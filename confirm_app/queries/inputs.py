"""A stored batch as the engine takes it."""

from collections.abc import Collection, Mapping, Sequence

import msgspec

from confirm_app import storage
from confirm_app.audit.candidates import has_candidates, sound_candidates
from confirm_app.engine.batch.records import BatchInputs, Decision, Outcome
from confirm_app.engine.measurement import Detection
from confirm_app.models import Batch, Injection
from confirm_app.models.result import decode_decision
from confirm_app.queries.snapshot import Altered
from confirm_app.readers.extraction import StoredExtraction, open_extraction

_decode_detection = msgspec.msgpack.Decoder(Detection).decode


def extraction_of(injection: Injection) -> StoredExtraction:
    """Its traces and scans, for the method that the batch now has. Use it in a `with`."""
    return open_extraction(storage.local_path(injection.store_sha256))


def untraced_ions(injection: Injection, position: int, outcome: Outcome) -> tuple[int, ...]:
    """The ions that lack a peak only because the file holds no trace of them."""
    if injection.error or not injection.store_sha256 or (outcome.peak and all(outcome.peak.ions)):
        return ()
    with extraction_of(injection) as extraction:
        return tuple(ion for ion, trace in enumerate(extraction.traces(position)) if not len(trace.rt_min))


def detection_of(injection: Injection, position: int) -> Detection | None:
    return _decoded(injection, sound_candidates(injection, [position]), position) if has_candidates(injection) else None


def _decoded(injection: Injection, sound: Mapping[int, bytes | memoryview], position: int) -> Detection:
    if position not in sound:
        raise Altered(f"The stored peaks of {injection.name} do not match their digest, so they were not used.")
    return _decode_detection(sound[position])


def stored_decisions(batch: Batch, analytes: Collection[str] | None = None) -> dict[tuple[int, str], Decision]:
    rows = batch.results.exclude(decision_text="")
    if analytes is not None:
        rows = rows.filter(analyte__in=analytes)
    found = rows.values_list("injection__number", "analyte", "decision_text")
    return {(number, analyte): decode_decision(text) for number, analyte, text in found}


def batch_inputs(
    batch: Batch,
    injections: Sequence[Injection],
    decisions: Mapping[tuple[int, str], Decision],
    positions: Collection[int] | None = None,
) -> BatchInputs:
    """With `positions`, only those analytes can be judged. Candidates are fetched an injection at a time."""
    by_number = {injection.number: injection for injection in injections}
    fetched: dict[int, dict[int, bytes | memoryview]] = {}

    def detection(number: int, position: int) -> Detection | None:
        injection = by_number[number]
        if injection.error:
            return None
        if number not in fetched:
            fetched[number] = sound_candidates(injection, positions)
        return _decoded(injection, fetched[number], position)

    return BatchInputs(
        batch.method_version.definition,
        [injection.record for injection in injections],
        detection,
        decisions,
        lambda number: extraction_of(by_number[number]),
        batch.material_recorded,
    )
