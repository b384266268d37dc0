"""What awaits a person, and a line of figures for each batch in a list."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.db.models import Count, Exists, Func, IntegerField, OuterRef, Q, QuerySet, Subquery

from confirm_app.engine.batch.triage import Priority
from confirm_app.models import Batch, Injection, Result, Sample, Submission, User
from confirm_app.permissions import Permission, may
from confirm_app.queries.batch_runs import POSITIVE
from confirm_app.queries.review_queue import NOT_LOOKED_AT, PUT_BACK
from confirm_app.queries.samples import disputed_samples, replaced_results
from confirm_app.queries.signoff import approver_obstacle

SECTION_LENGTH = 10


class BatchLine(NamedTuple):
    batch: Batch
    injections: int
    unread: int  # files that wait for a worker or are being read
    failed: int
    positives: int  # in samples, and not replaced: controls are expected to have them
    needs_a_look: int
    rejected_runs: int = 0  # whose results nobody has dealt with

    @property
    def read(self) -> int:
        return self.injections - self.unread

    @property
    def judged(self) -> bool:
        return self.batch.status in Batch.JUDGED


class Section(NamedTuple):
    batches: list[Batch]
    more: int


def listed_batches() -> QuerySet[Batch]:
    batches = Batch.objects.select_related("method_version__method", "created_by")
    return batches.defer("method_version__text").order_by("-id")


def section(batches: QuerySet[Batch]) -> Section:
    first = list(batches[:SECTION_LENGTH])
    return Section(first, batches.count() - SECTION_LENGTH if len(first) == SECTION_LENGTH else 0)


def to_review(user: User) -> QuerySet[Batch]:
    """Any analyst may review any batch. Returned ones come first, then the person's own, then the oldest."""
    if not may(user, Permission.REVIEW):
        return Batch.objects.none()
    sent_back = Submission.objects.filter(batch=OuterRef("pk"), state=Submission.State.RETURNED)
    resubmitted = Submission.objects.filter(injections=OuterRef("injections"), pk__gt=OuterRef("pk"))
    batches = listed_batches().filter(status=Batch.Status.IN_REVIEW)
    batches = batches.annotate(returned=Exists(sent_back.filter(~Exists(resubmitted))), own=Q(created_by=user))
    return batches.order_by("-returned", "-own", "id")


def to_approve(user: User) -> tuple[list[Submission], bool]:
    """The oldest submissions that this person may approve, and whether more follow."""
    if not may(user, Permission.APPROVE):
        return [], False
    pending = Submission.objects.filter(state=Submission.State.PENDING).exclude(signatures__signer=user)
    pending = pending.select_related("batch", "submitted_by").defer("data").annotate(size=Count("injections"))
    found: list[Submission] = []
    for submission in pending.order_by("id"):
        if len(found) == SECTION_LENGTH:
            return found, True
        if not approver_obstacle(user, submission):
            found.append(submission)
    return found, False


def disputed(user: User) -> list[Sample]:
    """The samples whose results conflict with approved ones, for a supervisor to decide on."""
    return list(disputed_samples().select_related("batch", "lone_injection")) if may(user, Permission.APPROVE) else []


def with_trouble() -> QuerySet[Batch]:
    return listed_batches().filter(troubled())


def troubled() -> Q:
    """Failed batches, and open ones with a file that could not be read."""
    unread = Injection.objects.filter(batch=OuterRef("pk"), status=Injection.Status.FAILED, signoff="in_review")
    return Q(status=Batch.Status.FAILED) | Q(Exists(unread), status=Batch.Status.IN_REVIEW)


def batch_lines(batches: Iterable[Batch]) -> dict[int, BatchLine]:
    """By batch id, from a fixed number of queries that each read only a narrow range of an index."""
    by_id = {batch.pk: batch for batch in batches}
    files = Injection.objects.filter(batch__in=by_id).order_by().values_list("batch", "status").annotate(Count("pk"))
    total: Counter[int] = Counter()
    states: Counter[tuple[int, str]] = Counter()
    for pk, status, number in files:
        total[pk] += number
        states[pk, "unread" if status in Injection.PENDING else status] += number
    in_review = [pk for pk, batch in by_id.items() if batch.status == Batch.Status.IN_REVIEW]
    # The few other injections are left out, which is quicker than looking up each result's injection.
    others = Injection.objects.filter(batch__in=by_id).exclude(role=Injection.Role.SAMPLE)
    identified = Q(verdict__in=POSITIVE) & ~Q(injection__in=others) & ~Q(pk__in=list(replaced_results(by_id)))
    # The index of verdicts has no findings, so asking for both reads each row. Only batches with findings need that.
    findings = Result.including_retired.filter(batch=OuterRef("pk"), finding__gt="")
    quantitative = list(Batch.objects.filter(Exists(findings), pk__in=by_id).values_list("pk", flat=True))
    positives = _count([pk for pk in by_id if pk not in quantitative], identified)
    positives += _count(quantitative, identified & Q(finding__in=("", "positive")))
    to_look_at = _count(in_review, NOT_LOOKED_AT) + _count(in_review, PUT_BACK)
    invalid = Result.objects.filter(batch__in=in_review, review=Result.Review.OPEN, priority=Priority.REJECTED_RUN)
    rejected = Counter(pk for pk, _ in invalid.values_list("batch", "analyte").distinct())
    return {
        pk: BatchLine(
            batch, total[pk], states[pk, "unread"], states[pk, "failed"], positives[pk], to_look_at[pk], rejected[pk]
        )
        for pk, batch in by_id.items()
    }


def _count(batch_ids: Sequence[int], condition: Q) -> Counter[int]:
    """A subquery for each batch: GROUP BY would compare every row's batch with the last."""
    rows = Result.objects.filter(condition, batch=OuterRef("pk"))
    count = rows.values(count=Func(template="COUNT(*)", output_field=IntegerField()))
    return Counter(dict(Batch.objects.filter(pk__in=batch_ids).values_list("pk", Subquery(count))))
