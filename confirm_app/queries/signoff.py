"""What a signature would cover, and what stands in its way."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Q
from msgspec.structs import replace

from confirm_app import encoding
from confirm_app.audit.signed_content import locked_content
from confirm_app.engine.batch.triage import TO_REVIEW
from confirm_app.models import AuditEvent, Batch, Injection, Result, Signature, Submission, User
from confirm_app.models.signoff import SignedContent
from confirm_app.permissions import Permission, may
from confirm_app.queries.account.whole import account_of
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.sample_signing import (
    Samples,
    changed_since_submission,
    conclusion_obstacle,
    larger_samples,
    with_their_samples,
)
from confirm_app.queries.samples import WholeSample
from confirm_app.queries.support import support_obstacle

# A returned reference or internal standard must be looked at too, though it has no verdict.
AWAITS_REVIEW = Q(review__in=Result.PUT_BACK) | Q(review=Result.Review.OPEN, priority__in=TO_REVIEW)


def content_of(batch: Batch, injections: Sequence[Injection], samples: Samples = None) -> SignedContent:
    records = [sample.record for sample in larger_samples(injections, samples)]
    return replace(locked_content(batch, injections), samples=records)


def content_digest(batch: Batch, injections: Sequence[Injection], samples: Samples = None) -> str:
    return encoding.digest(encoding.to_json(content_of(batch, injections, samples)))


def submission_obstacle(batch: Batch, injections: Sequence[Injection], samples: Samples = None) -> str:
    """Why these cannot be submitted yet; empty if they can."""
    if waiting := Result.objects.filter(AWAITS_REVIEW, injection__in=injections).count():
        return f"{waiting} result{' is' if waiting == 1 else 's are'} not reviewed yet."
    if guessed := listed(batch.injections_and_held.filter(role_guessed=True).values_list("name", flat=True)):
        return f"Confirm the guessed roles first: {guessed}."
    together = with_their_samples(injections, batch.injections.filter(signoff=Injection.Signoff.OPEN))
    if left := listed(each.name for each in together if each not in injections):
        return f"A sample's injections are submitted together. These are missing: {left}."
    samples = larger_samples(injections, samples)
    return support_obstacle(batch, injections) or conclusion_obstacle(samples) or _unreviewed_elsewhere(batch, samples)


def approval_obstacle(batch: Batch, injections: Sequence[Injection], samples: Samples = None) -> str:
    """Why nobody can approve these submitted injections now; empty if nothing is in the way."""
    return support_obstacle(batch, injections) or changed_since_submission(injections, samples)


def _unreviewed_elsewhere(batch: Batch, samples: Sequence[WholeSample]) -> str:
    """A conclusion must not be signed on the strength of a result that nobody has looked at."""
    for sample in (sample for sample in samples if len(sample.parts) > 1):
        used = {(pk, each.analyte.casefold()) for each in sample.conclusions for pk in each.used}
        waiting = Result.objects.filter(AWAITS_REVIEW, injection__in=sample.injections).exclude(batch=batch)
        waiting = waiting.exclude(linked_from__batch=batch)  # it was looked at as a part of the result that links to it
        if names := listed(
            f"{result} in {result.batch.name}"
            for result in waiting.select_related("injection", "batch")
            if (result.injection_id, result.analyte.casefold()) in used
        ):
            return f"The conclusion of {sample} depends on results in another batch that are not reviewed yet: {names}."
    return ""


def approver_obstacle(user: User, submission: Submission) -> str:
    """Why this person may not approve it; empty if they may."""
    if not may(user, Permission.APPROVE):
        return "Only a supervisor can approve."
    if submission.submitted_by_id == user.pk:
        return "You submitted this, so someone else must approve it."
    entries = account_of(submission.batch, list(submission.injections.all())).entries
    if kinds := listed(entry.kind.value[0] for entry in entries if user.pk in entry.authors):
        return f"You took part in a change that these results depend on ({kinds}), so someone else must approve it."
    if submission.signatures.filter(signer=user).exists():
        return "You have signed this. A second supervisor must approve it too."
    return ""


def control_reasons(batch: int) -> dict[int, list[tuple[str, str]]]:
    """Who approved despite a failed control, and why, by submission id."""
    found = defaultdict(list)
    for event in AuditEvent.objects.filter(batch_id=batch, action="batch.signed").exclude(why=""):
        found[event.after["submission"]].append((event.after["name"], event.why))
    return dict(found)


def signatures_by_injection(batch: Batch) -> dict[int, list[Signature]]:
    """By injection id, the signatures now in force: none for an injection that is in review."""
    found: dict[int, list[Signature]] = {}
    live = batch.submissions.exclude(state=Submission.State.RETURNED).defer("data")
    for submission in live.prefetch_related("signatures", "injections"):
        found |= {i.pk: list(submission.signatures.all()) for i in submission.injections.all() if i.locked}
    return found


approval_bar = approver_obstacle  # the released name
submission_bar = submission_obstacle  # the released name
