"""What the approver of a method's version is shown, who may sign it, and what a batch then needs."""

from dataclasses import dataclass
from functools import cached_property

from confirm_app.engine.differences import WeighedDifference, differences, weighed_differences
from confirm_app.engine.table import Departure
from confirm_app.models import Method, MethodVersion, SitePolicy, Submission, User
from confirm_app.permissions import Permission, may
from confirm_app.queries.methods import grouped_departures


@dataclass
class VersionReview:
    version: MethodVersion

    @cached_property
    def last_approved(self) -> MethodVersion | None:
        """The nearest, earlier ones first. A retired one may have been faulty, so it serves only if no other does."""
        number = self.version.number
        approved = self.version.method.versions.filter(approval__isnull=False).exclude(number=number).defer("text")
        singly_retired = self.version.method.retired_versions
        return min(
            approved,
            key=lambda other: (other.number in singly_retired, other.number > number, abs(other.number - number)),
            default=None,
        )

    @cached_property
    def baseline(self) -> MethodVersion | None:
        """If none was ever approved, the first version shows all that has been changed since."""
        return self.last_approved or self.version.method.versions.filter(number=1).exclude(pk=self.version.pk).first()

    @cached_property
    def differences(self) -> list[WeighedDifference]:
        return weighed_differences(self.baseline.definition, self.version.definition) if self.baseline else []

    @cached_property
    def looser_than_standard(self) -> list[tuple[Departure, list[str]]]:
        return [(found, names) for found, names in grouped_departures(self.version.definition) if found.loosens]

    @cached_property
    def steps(self) -> list[MethodVersion]:
        """The versions after the baseline, up to this one. Their notes say why it differs."""
        after = min(self.baseline.number if self.baseline else 0, self.version.number - 1)
        versions = self.version.method.versions.filter(number__gt=after, number__lte=self.version.number)
        return list(versions.select_related("created_by").defer("text").order_by("number"))

    @property
    def seen(self) -> str:
        """Names what the page showed. A signature is refused if it has changed."""
        return f"{self.version.digest}:{self.baseline.number if self.baseline else 0}"

    def obstacle(self, user: User) -> str:
        """Why this person cannot approve the version; empty if they can."""
        if self.version.retired:
            return f"{self.version} is retired. It must be reinstated first."
        if self.version.was_approved:
            return f"{self.version.approval.name} has already approved {self.version}."
        if not may(user, Permission.APPROVE):
            return "Only a supervisor can approve a method."
        if self.version.created_by_id == user.pk:
            return "You wrote this version of the method, so another supervisor must approve it."
        if own := next((step for step in self.steps if step.created_by_id == user.pk and self._keeps(step)), None):
            return (
                f"This version keeps a change that you made in version {own.number}, which nobody has approved. "
                "Another supervisor must approve one of the two first."
            )
        return ""

    def _keeps(self, step: MethodVersion) -> bool:
        """Otherwise a colleague's trifling edit would let supervisors approve their own changes."""
        if self.last_approved is None:
            return False
        before = self.version.method.versions.get(number=step.number - 1)
        made = {(one.analyte, one.what, one.after) for one in differences(before.definition, step.definition)}
        return any((one.analyte, one.what, one.after) in made for one in self.differences)


def may_keep_up(user: User, method: Method) -> bool:
    """Whether they may rename, retire and reinstate it. Once a version is approved, that takes a supervisor."""
    approved = method.versions.filter(approval__isnull=False).exists()
    return may(user, Permission.APPROVE if approved else Permission.EDIT_METHODS)


def method_obstacle(submission: Submission) -> str:
    """Why the state of its method keeps a submission from being approved; empty if it does not."""
    versions = MethodVersion.objects.select_related("method", "approval").defer("text")
    version = versions.get(pk=submission.batch.method_version_id)
    if version.state == MethodVersion.State.APPROVED or not SitePolicy.current().approved_methods_only:
        return ""
    if not version.retired:
        return f"{version} is not approved yet. This site approves a batch only after its method."
    if version.was_approved and _only_amends(submission, version):
        return ""
    return (
        f"{version} is retired, and this site approves a batch only with an approved method. "
        "Reinstate the version, or return the batch so that it can be processed with another one."
    )


def _only_amends(submission: Submission, version: MethodVersion) -> bool:
    """A report that was issued with a version can still be corrected after that version is retired."""
    earlier = submission.batch.submissions.filter(state=Submission.State.APPROVED).last()
    same_method = earlier is not None and earlier.content.method_digest == version.digest
    return same_method and not submission.injections.filter(amendments=None).exists()
