"""A result with the traces and peaks that it is seen against, in a fixed number of queries."""

from dataclasses import dataclass

from django.shortcuts import get_object_or_404

from confirm_app.engine.batch.levels import Levels
from confirm_app.engine.batch.records import BLANK_ROLES, InjectionRecord, Outcome
from confirm_app.engine.method import Analyte, Method
from confirm_app.errors import Conflict
from confirm_app.models import Batch, Injection, Result
from confirm_app.plots.runs import InjectionTraces
from confirm_app.plots.shown import Chromatograms
from confirm_app.queries.inputs import detection_of, extraction_of
from confirm_app.queries.news import with_seen
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.withdrawals import why_retired


class NotDrawable(Conflict):
    """The stored traces may belong to another file or method than the stored result."""


@dataclass(frozen=True)
class Scene:
    result: Result
    method: Method
    injections: dict[int, Injection]  # by number
    chromatograms: Chromatograms
    related: list[tuple[str, str, Result]]  # the reference, internal standard and blanks: kind, name and result

    @property
    def analyte(self) -> Analyte:
        return self.chromatograms.analyte

    @property
    def outcome(self) -> Outcome:
        return self.chromatograms.outcome

    @property
    def unjudged_as(self) -> str:
        return unjudged_as(self.analyte, self.result.injection.record, Levels(self.method))

    @property
    def names(self) -> dict[int, str]:
        return {number: injection.name for number, injection in self.injections.items()}


def unjudged_as(analyte: Analyte, injection: InjectionRecord, levels: Levels) -> str:
    """Why a result has no verdict."""
    if analyte.is_target:
        if not levels.holds(injection, analyte.name):
            return "Not in this level"
        return "Reference" if levels.nominal(injection, analyte.name) is None else "Calibrator"
    return "Internal standard" if analyte.is_internal_standard else "Marker"


def result_or_404(pk: int) -> Result:
    related = ("injection", "batch__method_version__method", "reviewed_by")
    return get_object_or_404(with_seen(Result.including_retired.select_related(*related)), pk=pk)


def drawable_injections(batch: Batch) -> list[Injection]:
    injections = list(batch.injections.all())
    if batch.status in Batch.BUSY or any(injection.status in Injection.PENDING for injection in injections):
        raise NotDrawable("This batch is processing. Its results are shown again when it has been judged.")
    if batch.status not in Batch.JUDGED:
        raise NotDrawable(f"This batch has no current results: its state is '{batch.get_status_display().lower()}'.")
    return injections


def require_drawable(result: Result) -> list[Injection]:
    injections = drawable_injections(result.batch)
    if result.retired:
        raise NotDrawable(f"{why_retired(result)} The result's history is kept below.")
    return injections


def run_of(injection: Injection, position: int, outcome: Outcome | None) -> InjectionTraces:
    if injection.error or not injection.store_sha256:
        return InjectionTraces(injection.name)
    with extraction_of(injection) as extraction:
        return InjectionTraces(injection.name, extraction.traces(position), outcome.peak if outcome else None)


def scene_of(result: Result, previewed: Outcome | None = None) -> Scene:
    injections = {injection.number: injection for injection in require_drawable(result)}
    method, own, position = result.batch.method_version.definition, result.injection, result.position
    analyte, saved = method.analytes[position], result.current.outcome
    outcome = previewed or saved
    names = [other.name for other in method.analytes]
    standard = names.index(analyte.internal_standard) if analyte.internal_standard else None

    readable = [other for other in injections.values() if other != own and not other.error]
    readable.sort(key=lambda other: (abs(other.order - own.order), other.order))
    reference = injections.get(outcome.reference) if outcome.reference is not None else None
    if outcome.judgement is None and own.role != Injection.Role.REFERENCE:
        levels, references = Levels(method), (other for other in readable if other.role == Injection.Role.REFERENCE)
        reference = next((r for r in references if not analyte.is_target or levels.holds(r.record, analyte.name)), None)
    if outcome.judgement and outcome.judgement.library_as_reference:
        reference = None
    earlier = [other for other in injections.values() if other.order < own.order]
    wash = [other for other in earlier[-1:] if other.role == "wash" and not other.error]
    all_blanks = [*wash, *(other for other in readable if other.role in BLANK_ROLES)] if analyte.is_target else []

    wanted = [own, *([reference] if reference else []), *all_blanks]
    rows = Result.objects.filter(injection__in=wanted, analyte__in=[analyte.name, analyte.internal_standard or ""])
    found = {(row.injection_id, row.position): row for row in rows}
    outcomes = current_outcomes(row for row in found.values() if row.has_peak and row != result)
    related = []

    def run(kind: str, injection: Injection, position: int) -> InjectionTraces:
        row = found.get((injection.pk, position))
        if row and kind:
            related.append((kind, row.analyte if injection == own else injection.name, row))
        return run_of(injection, position, outcomes.get(row.pk) if row else None)

    def detected_area(blank: Injection) -> float:
        row = found.get((blank.pk, position))
        peak = outcomes[row.pk].peak if row and row.pk in outcomes and row.verdict != "not_detected" else None
        return max((ion.area for ion in peak.ions if ion), default=0.0) if peak else 0.0

    worst = max(all_blanks, key=detected_area, default=None)  # the nearest, if all are clean
    blanks = list(dict.fromkeys([all_blanks[0], worst])) if worst else []
    detection = None if own.error else detection_of(own, position)
    chromatograms = Chromatograms(
        analyte,
        outcome,
        sample=run_of(own, position, outcome),
        reference=run("Reference", reference, position) if reference else None,
        standard=None if standard is None else run("Internal standard", own, standard),
        reference_standard=None if standard is None or reference is None else run("", reference, standard),
        blanks=[run(blank.get_role_display(), blank, position) for blank in blanks],
        candidates=detection.candidates if detection else [],
        saved_peak=saved.peak,
    )
    return Scene(result, method, injections, chromatograms, related)
