"""The measures of a batch's controls, in the form in which they are stored: one record for each analyte."""

from collections.abc import Collection, Iterable, Iterator

import msgspec

from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.batch.technique import instrumentation
from confirm_app.engine.method import Method, Record
from confirm_app.engine.trending.measures import Measuring

CONTROL_ROLES = ("reference", "positive_control", "negative_control", "blank")


class ControlFigures(Record, frozen=True):
    """Each list has an entry for each control."""

    injections: list[int]  # ids
    results: list[int]
    values: dict[str, list[float | None]]  # by measure


class OutcomeWithoutTable(Outcome, frozen=True):
    """The table is half of an outcome, and repeats its peak."""

    table: msgspec.Raw = msgspec.Raw()  # type: ignore[assignment]


decode_figures = msgspec.msgpack.Decoder(ControlFigures).decode


def encoded_figures(
    method: Method,
    records: Iterable[InjectionRecord],
    results: Iterable[tuple[int, int, Outcome]],
    names: Collection[str],
) -> Iterator[tuple[str, bytes]]:
    """For the analytes with these names. `results` are the id, the injection's id and the outcome, standards too."""
    ionization = instrumentation(method.settings, (record.info for record in records)).ionization
    by_analyte: dict[str | None, dict[int, tuple[int, Outcome]]] = {}
    for pk, injection, outcome in results:
        by_analyte.setdefault(outcome.analyte, {})[injection] = pk, outcome
    for analyte in method.analytes:
        if analyte.name in names and (own := dict(sorted(by_analyte.get(analyte.name, {}).items()))):
            measuring = Measuring(method, analyte, ionization)
            standards = {key: outcome for key, (_, outcome) in by_analyte.get(analyte.internal_standard, {}).items()}
            rows = [measuring.of(outcome, standards.get(injection)) for injection, (_, outcome) in own.items()]
            values = {name: [row.get(name) for row in rows] for name in sorted(set().union(*rows))}
            figures = ControlFigures(list(own), [pk for pk, _ in own.values()], values)
            yield analyte.name, msgspec.msgpack.encode(figures)
