"""Finding batches and results, newest batch first.

Nothing here counts or sorts all matches. The batches that hold a match are found by an index, and only as many of
them are opened as it takes to fill a page. So the time hardly depends on how many results are stored.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any, NamedTuple, get_args

from django.db import connection
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from confirm_app.engine.table import Verdict
from confirm_app.models import Batch, Injection, Result, Sample
from confirm_app.queries.home import listed_batches, troubled
from confirm_app.queries.samples import WholeSample, sample_rows, whole_samples
from confirm_app.queries.text_search import containing, holds

RESULTS_A_PAGE = 50
BATCHES_A_PAGE = SAMPLES_A_PAGE = 25
BUSY, TROUBLED = "busy", "troubled"  # the states by which Home lists batches


@dataclass(frozen=True)
class SearchTerms:
    """Texts match any part of a name, in any letter case."""

    batch: str = ""
    sample: str = ""  # its name, ID or file
    analyte: str = ""
    verdict: str = ""
    role: str = ""
    state: str = ""
    since: date | None = None
    until: date | None = None
    finding: str = ""

    @property
    def about_results(self) -> bool:
        return bool(self.sample or self.analyte or self.verdict or self.finding or self.role)


class Place(NamedTuple):
    """The last row of the page before."""

    batch: int
    result: int = 0


def find_batches(criteria: SearchTerms, after: Place | None = None) -> tuple[list[Batch], Place | None]:
    """A page, and where the next one begins."""
    batches = _batches(criteria, _result_conditions(criteria))
    ids = (batches.filter(pk__lt=after.batch) if after else batches).values_list("pk", flat=True)
    found = list(listed_batches().filter(pk__in=list(ids[: BATCHES_A_PAGE + 1])))
    page = found[:BATCHES_A_PAGE]
    return page, Place(page[-1].pk) if len(found) > len(page) else None


def find_results(criteria: SearchTerms, after: Place | None = None) -> tuple[list[Result], Place | None]:
    conditions = _result_conditions(criteria)
    batches = _batches(criteria, conditions)
    if after:
        batches = batches.filter(pk__lte=after.batch)
    ids: list[int] = []
    for batch_id in _few_at_a_time(batches):
        rows = Result.objects.filter(batch=batch_id, **conditions)
        if criteria.sample or criteria.role:
            rows = rows.filter(injection__in=_injections(criteria).filter(batch=batch_id))
        if after and batch_id == after.batch:
            rows = rows.filter(pk__gt=after.result)
        # Sorted here: asked to sort, PostgreSQL may walk the whole table in the order of its ids.
        ids += sorted(rows.values_list("pk", flat=True))
        if len(ids) > RESULTS_A_PAGE:
            break
    results = Result.objects.filter(pk__in=ids[:RESULTS_A_PAGE]).select_related("batch", "injection")
    page = sorted(results, key=lambda result: (-result.batch_id, result.pk))
    return page, Place(page[-1].batch_id, page[-1].pk) if len(ids) > RESULTS_A_PAGE else None


def find_samples(criteria: SearchTerms, after: Place | None = None) -> tuple[list[WholeSample], Place | None]:
    """Those with a matching injection. One that lies in several batches is listed once on a page."""
    conditions = _result_conditions(criteria)
    batches, injections = _batches(criteria, conditions), _injections(criteria).filter(role=Injection.Role.SAMPLE)
    if criteria.verdict or criteria.finding or criteria.analyte:
        injections = injections.filter(Exists(Result.objects.filter(injection=OuterRef("pk"), **conditions)))
    rows: list[Sample] = []
    for batch_id in _few_at_a_time(batches.filter(pk__lte=after.batch) if after else batches):
        found = sorted(set(sample_rows(injections.filter(batch=batch_id)).values()), key=lambda row: row.pk)
        rows += [row for row in found if not after or batch_id != after.batch or row.pk > after.result]
        if len(rows) > SAMPLES_A_PAGE:
            break
    page = rows[:SAMPLES_A_PAGE]
    samples = {sample.pk: sample for sample in whole_samples(page)}
    following = Place(page[-1].batch_id, page[-1].pk) if len(rows) > len(page) else None
    return list(dict.fromkeys(samples[row.head_id] for row in page)), following


def analytes_named(text: str) -> list[str]:
    """Hops through the index from one name to the next, where DISTINCT would read every result."""
    table = connection.ops.quote_name(Result._meta.db_table)
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH RECURSIVE names(name) AS (SELECT MIN(analyte) FROM {table} UNION ALL "
            f"SELECT (SELECT MIN(analyte) FROM {table} WHERE analyte > name) FROM names WHERE name IS NOT NULL) "
            "SELECT name FROM names WHERE name IS NOT NULL"
        )
        return [name for (name,) in cursor.fetchall() if holds(name, text)]


def _few_at_a_time(batches: QuerySet[Batch]) -> Iterator[int]:
    """One batch often fills the page, and finding fifty may mean trying them all."""
    count = 2
    while ids := list(batches.values_list("pk", flat=True)[:count]):
        yield from ids
        if len(ids) < count:
            return
        batches, count = batches.filter(pk__lt=ids[-1]), count * 4


def _result_conditions(criteria: SearchTerms) -> dict[str, Any]:
    """Verdicts are always named, so that the index on batch, verdict and analyte can be followed to its end."""
    conditions: dict[str, Any] = {"verdict__in": [criteria.verdict] if criteria.verdict else [*get_args(Verdict), ""]}
    if criteria.finding:
        conditions["finding"] = criteria.finding
    if criteria.analyte:
        conditions["analyte__in"] = analytes_named(criteria.analyte)
    return conditions


def _injections(criteria: SearchTerms) -> QuerySet[Injection]:
    injections = Injection.objects.filter(role=criteria.role) if criteria.role else Injection.objects.all()
    if criteria.sample:
        return injections.filter(containing(criteria.sample, "name", "sample_id", "file_name"))
    return injections


def _batches(criteria: SearchTerms, conditions: dict[str, Any]) -> QuerySet[Batch]:
    batches = Batch.objects.order_by("-id")
    if criteria.batch:
        batches = batches.filter(containing(criteria.batch, "name"))
    if criteria.state:
        batches = batches.filter(_in_state(criteria.state))
    if criteria.since:
        batches = batches.filter(created_at__gte=timezone.make_aware(datetime.combine(criteria.since, time.min)))
    if criteria.until:
        batches = batches.filter(created_at__lte=timezone.make_aware(datetime.combine(criteria.until, time.max)))
    of_injections = bool(criteria.sample or criteria.role)
    injections = _injections(criteria).filter(batch=OuterRef("pk"))
    if of_injections:
        batches = batches.filter(Exists(injections))
    if not (criteria.verdict or criteria.finding or criteria.analyte):
        return batches
    matches = Result.objects.filter(batch=OuterRef("pk"), **conditions)
    # Every injection has a result for each of the batch's analytes.
    if not (of_injections and (criteria.verdict or criteria.finding)):
        return batches.filter(Exists(matches))
    if criteria.verdict != "not_detected" or criteria.finding:
        return batches.filter(Exists(matches.filter(Exists(_injections(criteria).filter(pk=OuterRef("injection"))))))
    # Most results are negatives, so begin with the injections. "Contains" keeps SQLite off the index of verdicts.
    negatives = Result.objects.filter(injection=OuterRef("pk"), verdict__contains=criteria.verdict)
    if criteria.analyte:
        negatives = negatives.filter(analyte__in=conditions["analyte__in"])
    return batches.filter(Exists(injections.filter(Exists(negatives))))


def _in_state(state: str) -> Q:
    if state == BUSY:
        return Q(status__in=Batch.BUSY)
    return troubled() if state == TROUBLED else Q(status=state)


Criteria = SearchTerms  # the released name
