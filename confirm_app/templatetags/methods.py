"""`{% load methods %}`: a method's review, wherever it is signed."""

from dataclasses import dataclass

from django import template

from confirm_app.models import MethodVersion, Submission, User
from confirm_app.queries.method_approval import VersionReview, method_obstacle
from confirm_app.views.methods.showing import analyte_rows, level_table

register = template.Library()
register.filter(analyte_rows)
register.filter(level_table)


@dataclass(frozen=True)
class MethodStanding:
    """The method of a batch that awaits approval, as it concerns one person."""

    review: VersionReview
    needed: str  # why the batch cannot be approved with the method as it is
    obstacle: str  # why this person cannot approve the method

    @property
    def blocks(self) -> bool:
        return bool(self.needed and self.obstacle)


@register.simple_tag
def method_standing(submission: Submission, user: User) -> MethodStanding:
    review = VersionReview(MethodVersion.objects.get(pk=submission.batch.method_version_id))
    return MethodStanding(review, method_obstacle(submission), review.obstacle(user))
