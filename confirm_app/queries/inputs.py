"""A stored batch as the engine takes it."""

from collections.abc import Collection, Mapping, Sequence

import msgspec

from confirm_app import storage
from confirm_app.engine.batch.records import BatchInputs, Decision
from confirm_app.engine.measurement import Detection
from confirm_app.models import Batch, Injection, StoredDetection
from confirm_app.models.result import decode_decision
from confirm_app.readers.extraction import StoredExtraction, open_extraction

_decode_detection = msgspec.msgpack.Decoder(Detection).decode


def extraction_of(injection: Injection) -> StoredExtraction:
    """Its traces and scans, for the method that the batch now has. Use it in a `with`."""
    return open_extraction(storage.local_path(injection.store_sha256))


def detection_of(injection: Injection, position: int) -> Detection | None:
    data = injection.detections.filter(position=position).values_list("data", flat=True).first()
    return None if data is None else _decode_detection(data)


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
        if number not in fetched:
            rows = StoredDetection.objects.filter(injection=by_number[number])
            if positions is not None:
                rows = rows.filter(position__in=positions)
            fetched[number] = dict(rows.values_list("position", "data"))
        data = fetched[number].get(position)
        return None if data is None else _decode_detection(data)

    return BatchInputs(
        batch.method_version.definition,
        [injection.shot for injection in injections],
        detection,
        decisions,
        lambda number: extraction_of(by_number[number]),
        batch.material_recorded,
    )
