"""What each tile of a grid shows, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from confirm_app.engine.batch.levels import Levels
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.batch.reservations import must_be_opened, reservations
from confirm_app.engine.batch.triage import Priority
from confirm_app.engine.measurement import Interval
from confirm_app.engine.method import Analyte
from confirm_app.engine.quantifying.display import shown
from confirm_app.models import Batch, Comment, Injection, Result
from confirm_app.plots.runs import InjectionTraces, hull, widened
from confirm_app.plots.thumbnails import Thumbnail, thumbnail
from confirm_app.queries.inputs import extraction_of
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.runs import runs_of
from confirm_app.views.results.scene import unjudged_as
from confirm_app.views.results.tables import IonRow, ion_rows

Place = tuple[Injection, int]  # with the analyte's position


@dataclass(frozen=True)
class Tile:
    result: Result
    outcome: Outcome
    thumbnail: Thumbnail
    ratios: list[IonRow]
    unjudged_as: str
    doubts: list[str]
    remarks: list[Comment]  # flags, returns and comments, for as long as the result is not accepted
    must_be_opened: bool

    @property
    def amount(self) -> str:
        return shown(self.outcome.quantity)

    @property
    def awaits_review(self) -> bool:
        review = self.result.review
        return review in Result.PUT_BACK or (not review and self.result.priority != Priority.UNJUDGED)

    @property
    def is_doubted(self) -> bool:
        return bool(self.doubts or self.remarks) or self.result.review in Result.PUT_BACK

    @property
    def is_clean(self) -> bool:
        """Only these are selected by "all"."""
        return self.awaits_review and not (self.is_doubted or self.must_be_opened)


def tiles_of(
    batch: Batch,
    injections: Sequence[Injection],
    results: Sequence[Result],
    outcomes: Mapping[int, Outcome],
    *,
    one_scale: bool = False,
) -> list[Tile]:
    """`outcomes` are by result id. They are the stored ones, or those of a preview."""
    method, by_id = batch.method_version.definition, {injection.pk: injection for injection in injections}
    analytes, levels = method.analytes, Levels(method)
    for result in results:
        result.injection = by_id[result.injection_id]
    by_number = {injection.number: injection for injection in injections}
    references = {r.pk: _reference_of(r.injection, analytes[r.position], outcomes[r.pk], by_number) for r in results}
    known = {(result.injection, result.position): outcomes[result.pk] for result in results}
    others = {(reference, r.position) for r in results if (reference := references[r.pk])} - known.keys()
    drawn = _with_traces({**known, **_stored_outcomes(batch, others)})
    has_controls = any(result.injection.role != Injection.Role.SAMPLE for result in results)
    runs = runs_of(batch, {result.analyte for result in results}) if has_controls else {}
    remarks = _remarks(results)

    frames = []
    for result in results:
        reference = references[result.pk]
        own, other = drawn[result.injection, result.position], drawn[reference, result.position] if reference else None
        frames.append((own, other, _range_min(analytes[result.position], outcomes[result.pk], other)))
    tops = (own.highest(list(range(len(own.traces))), range_min) for own, _, range_min in frames)
    full_scale = max(tops, default=None) if one_scale else None

    tiles = []
    for result, (own, other, range_min) in zip(results, frames, strict=True):
        outcome, analyte, record = outcomes[result.pk], analytes[result.position], result.injection.record
        window_min = outcome.judgement.rt_window_min if outcome.judgement else None
        run = runs[result.analyte][1] if result.analyte in runs else None
        tiles.append(
            Tile(
                result,
                outcome,
                thumbnail(own, range_min, window_min, full_scale, other),
                list(filter(_tells_of_a_ratio, ion_rows(analyte, outcome, method.settings.abundance))),
                "" if outcome.verdict else unjudged_as(analyte, record, levels),
                reservations(outcome, record.role, run),
                remarks[result.pk],
                must_be_opened(outcome, record.role, method.settings),
            )
        )
    return tiles


def _tells_of_a_ratio(row: IonRow) -> bool:
    return row.ratio is not None and not (row.is_base and row.ratio.check.status == "pass")


def _reference_of(
    injection: Injection, analyte: Analyte, outcome: Outcome, by_number: Mapping[int, Injection]
) -> Injection | None:
    """The one that it was judged by. For an internal standard or a marker, the nearest."""
    if outcome.judgement:
        is_injected = outcome.reference is not None and not outcome.judgement.library_as_reference
        return by_number.get(outcome.reference or 0) if is_injected else None
    if analyte.is_target or injection.role == Injection.Role.REFERENCE:
        return None
    references = (other for other in by_number.values() if other.role == Injection.Role.REFERENCE and not other.error)
    return min(references, key=lambda other: abs(other.order - injection.order), default=None)


def _stored_outcomes(batch: Batch, places: set[Place]) -> dict[Place, Outcome]:
    rows = batch.results.filter(injection__in={p[0] for p in places}, position__in={p[1] for p in places})
    ids = {(injection, position): pk for pk, injection, position in rows.values_list("pk", "injection_id", "position")}
    outcomes = current_outcomes(ids[injection.pk, position] for injection, position in places)
    return {(injection, position): outcomes[ids[injection.pk, position]] for injection, position in places}


def _with_traces(outcomes: Mapping[Place, Outcome]) -> dict[Place, InjectionTraces]:
    """Each injection's store is opened once."""
    positions = defaultdict(list)
    for injection, position in outcomes:
        positions[injection].append(position)
    runs = {place: InjectionTraces(place[0].name) for place in outcomes}
    for injection, wanted in positions.items():
        if injection.store_sha256 and not injection.error:
            with extraction_of(injection) as extraction:
                for at in wanted:
                    runs[injection, at] = InjectionTraces(
                        injection.name, extraction.traces(at), outcomes[injection, at].peak
                    )
    return runs


def _remarks(results: Iterable[Result]) -> defaultdict[int, list[Comment]]:
    found = defaultdict(list)
    waiting = [result for result in results if result.review not in Result.REVIEWED]
    for comment in Comment.objects.filter(result__in=waiting).select_related("author"):
        found[comment.result_id].append(comment)
    return found


def _range_min(analyte: Analyte, outcome: Outcome, reference: InjectionTraces | None) -> Interval:
    """Close enough to judge the bounds. Without a peak, all that was searched, so that a missed one shows."""
    expected_min = outcome.expected_rt_min
    if outcome.peak is None:
        return expected_min - analyte.rt_window_min, expected_min + analyte.rt_window_min
    of_reference = reference.peak.bounds_min if reference and reference.peak else None
    window_min = outcome.judgement.rt_window_min if outcome.judgement else None
    return widened(hull(outcome.peak.bounds_min, of_reference, window_min) or outcome.peak.bounds_min, 0.35)
