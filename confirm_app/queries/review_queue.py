"""Which results need a look, and the order in which a batch is reviewed."""

from django.db.models import Case, Q, QuerySet, Value, When

from confirm_app.engine.batch.triage import Priority
from confirm_app.models import Batch, Injection, Result

NOT_LOOKED_AT = Q(review=Result.Review.OPEN, priority__lt=Priority.ROUTINE)
PUT_BACK = Q(review__in=Result.PUT_BACK)
NEEDS_A_LOOK = NOT_LOOKED_AT | PUT_BACK  # `batch_map.Kind.needs_a_look` is the same rule for rows that are already read

_IDENTIFIED_SAMPLE = Q(priority=Priority.IDENTIFICATION, injection__role=Injection.Role.SAMPLE)
_GROUP = Case(
    When(PUT_BACK, then=Value(0)),
    When(_IDENTIFIED_SAMPLE, then=Value(1)),
    When(priority=Priority.DOUBTFUL, then=Value(2)),
    default=Value(3),
)


def queue(batch: Batch) -> QuerySet[Result]:
    """Every result, reviewed or not: returned and flagged ones, identifications of samples, doubtful ones, the rest.

    Filter it with `queries.signoff.AWAITS_REVIEW` for what is left to do.
    """
    return batch.results.alias(group=_GROUP).order_by(
        "group", "priority", "injection__order", "injection_id", "position"
    )
