"""Submitting, approving, returning and amending."""

from collections.abc import Mapping, Sequence

from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone
from msgspec.structs import replace

from confirm_app import audit, encoding
from confirm_app.actions import events
from confirm_app.actions.guards import checked_text, lock_batch, require_judged
from confirm_app.actions.issuing import issue_reports
from confirm_app.actions.logins import reauthenticate
from confirm_app.actions.method_approval import settle_method
from confirm_app.actions.notifications import notify
from confirm_app.actions.processing.scheduling import schedule
from confirm_app.actions.revisions import signoff_status
from confirm_app.actions.sample_standing import examine, withdraw_conclusions
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.errors import Conflict, Forbidden, Refused, Stale
from confirm_app.models import Amendment, Batch, Comment, Injection, Result, Signature, Submission, User
from confirm_app.permissions import Permission, require
from confirm_app.queries import news
from confirm_app.queries.account.whole import Account, account_of
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.sample_signing import changed_since_submission, with_their_samples
from confirm_app.queries.samples import samples_of
from confirm_app.queries.signoff import approver_obstacle, content_of, locked_content, submission_obstacle
from confirm_app.queries.support import support_obstacle

_CHANGED = "Something changed after you opened this page, so nothing was signed. Check the page again."


def submit(
    *,
    actor: User,
    batch: Batch,
    digest: str,
    password: str,
    code: str = "",
    injections: Sequence[Injection] = (),
    request: HttpRequest | None = None,
    seen: int | None = None,
) -> Submission:
    """Signs these injections, or all that are still in review.

    `digest` is that of the content that the signer saw, and `seen` the `last_sequence` of the account.
    """
    require(actor, Permission.REVIEW)
    reauthenticate(actor=actor, password=password, code=code, request=request)
    with transaction.atomic():
        batch = lock_batch(batch)
        require_judged(batch)
        chosen = _chosen(batch, injections, Injection.Signoff.OPEN)
        samples = samples_of(chosen)
        text = encoding.to_json(content_of(batch, chosen, samples))
        if encoding.digest(text) != digest:
            raise Stale(_CHANGED)
        if obstacle := submission_obstacle(batch, chosen, samples):
            raise Conflict(obstacle)
        _require_seen(account_of(batch, chosen), seen)
        needed = batch.method_version.definition.settings.approvers
        submission = batch.submissions.create(
            digest=digest, data=encoding.pack(text), approvals_needed=needed, submitted_by=actor
        )
        with audit.sealing(Submission.injections.through.objects.filter(submission=submission)):
            submission.injections.set(chosen)
        _set_signoff(batch, chosen, Injection.Signoff.SUBMITTED)
        _sign(actor, submission, Signature.Meaning.REVIEW, "batch.submitted", f"Submitted {_scope(batch, chosen)}")
        _ask_approvers(submission)
    return submission


def approve(
    *,
    actor: User,
    submission: Submission,
    digest: str,
    password: str,
    code: str = "",
    request: HttpRequest | None = None,
    method_seen: str = "",
    seen: int | None = None,
    control_reason: str = "",
) -> Submission:
    """`digest` and `seen` are as for `submit`. `control_reason` is needed, and kept, only if a control failed.

    With `method_seen`, from the `VersionReview` that was shown, the method's version is approved as well.
    """
    require(actor, Permission.APPROVE)
    control_reason = checked_text(control_reason, "reason")
    reauthenticate(actor=actor, password=password, code=code, request=request)
    with transaction.atomic():
        submission = _lock_pending(submission)
        batch, chosen = submission.batch, list(submission.injections.all())
        if obstacle := approver_obstacle(actor, submission):
            raise Forbidden(obstacle)
        content = replace(locked_content(batch, chosen), samples=submission.content.samples)
        if not digest == submission.digest == encoding.digest(encoding.to_json(content)):
            raise Stale(_CHANGED)
        if obstacle := support_obstacle(batch, chosen):
            raise Conflict(obstacle)
        account = account_of(batch, chosen)
        _require_seen(account, seen)
        if account.failed_controls and not control_reason:
            failed = listed(control.injection.name for control in account.failed_controls)
            raise Refused(f"A control failed: {failed}. Give a reason for approving despite that.", "control_reason")
        settle_method(actor, submission, method_seen)
        audit.lock_chain()  # a sample's other batches are not locked, but whatever changes them takes this lock
        if obstacle := changed_since_submission(chosen):
            raise Conflict(obstacle)
        summary, why = f"Signed approval of {_scope(batch, chosen)}", control_reason if account.failed_controls else ""
        _sign(actor, submission, Signature.Meaning.APPROVAL, "batch.signed", summary, why)
        if submission.signatures.filter(meaning=Signature.Meaning.APPROVAL).count() >= submission.approvals_needed:
            _conclude(actor, submission, chosen)
        else:
            _ask_approvers(submission)
    return submission


@transaction.atomic
def send_back(
    *,
    actor: User,
    submission: Submission,
    comment: str = "",
    results: Mapping[int, str] | None = None,
    seen: int | None = None,
) -> Submission:
    """Reopens what was submitted. `results` gives, by result id, a comment for each that must be reviewed again."""
    require(actor, Permission.APPROVE)
    submission = _lock_pending(submission)
    batch, chosen = submission.batch, list(submission.injections.all())
    signed_since = news.about_batch(batch, seen, "batch.signed")
    refuse_unseen([event for event in signed_since if event.after["submission"] == submission.pk])
    notes = {pk: checked_text(text, "comment", required=True) for pk, text in (results or {}).items()}
    comment = checked_text(comment, "comment", required=not notes)
    returned = batch.results.filter(pk__in=notes, injection__in=chosen)
    if returned.count() != len(notes):
        raise Refused("A result is not part of this submission.", "results")
    audit.update_sealed(returned, review=Result.Review.RETURNED, reviewed_by=actor, reviewed_at=timezone.now())
    for pk, text in notes.items():
        Comment.objects.create(result_id=pk, kind=Comment.Kind.RETURN, text=text, author=actor)
    submission.return_comment = comment
    _decide(actor, submission, Submission.State.RETURNED)
    _set_signoff(batch, chosen, Injection.Signoff.OPEN)
    named: dict[str, str] = {}
    for result in returned:  # two injections may have one name
        named[f"{result} ({result.injection.number})" if str(result) in named else str(result)] = notes[result.pk]
    after = {"submission": submission.pk, "results": named}
    audit.record(
        actor, "batch.returned", f"Returned {_scope(batch, chosen)}", batch_id=batch.pk, after=after, why=comment
    )
    notify([submission.submitted_by], f"{actor.display_name} returned {_scope(batch, chosen)}.", batch.path)
    return submission


def amend(
    *,
    actor: User,
    batch: Batch,
    reason: str,
    password: str,
    code: str = "",
    injections: Sequence[Injection] = (),
    request: HttpRequest | None = None,
    seen: int | None = None,
) -> Amendment:
    """Reopens these approved injections with the others of their samples, or all. They must then be signed again."""
    require(actor, Permission.APPROVE)
    reason = checked_text(reason, "reason", required=True)
    reauthenticate(actor=actor, password=password, code=code, request=request)
    with transaction.atomic():
        batch = lock_batch(batch)
        require_judged(batch)
        refuse_unseen(news.about_batch(batch, seen, "batch.approved", "batch.amendment_opened"))
        chosen = _chosen(batch, injections, Injection.Signoff.APPROVED)
        chosen = with_their_samples(chosen, batch.injections.filter(signoff=Injection.Signoff.APPROVED))
        audit.lock_chain()
        samples = samples_of(chosen)
        amendment = batch.amendments.create(reason=reason, opened_by=actor)
        with audit.sealing(Amendment.injections.through.objects.filter(amendment=amendment)):
            amendment.injections.set(chosen)
        _set_signoff(batch, chosen, Injection.Signoff.OPEN)
        after = {"amendment": amendment.pk, "injections": [injection.number for injection in chosen]}
        summary = f"Reopened {_scope(batch, chosen)} for amendment"
        audit.record(actor, "batch.amendment_opened", summary, batch_id=batch.pk, after=after, why=reason)
        submitters = User.objects.filter(pk__in=batch.submissions.filter(injections__in=chosen).values("submitted_by"))
        notify(submitters, f"{actor.display_name} reopened {_scope(batch, chosen)} for amendment.", batch.path)
        withdraw_conclusions(amendment, samples)
        examine(batch, samples_of(chosen))
        events.amendment_opened(amendment)
    return amendment


def _chosen(batch: Batch, injections: Sequence[Injection], state: Injection.Signoff) -> list[Injection]:
    wanted, eligible = {injection.pk for injection in injections}, batch.injections.filter(signoff=state)
    chosen = list(eligible.filter(pk__in=wanted) if wanted else eligible)
    if not chosen or len(chosen) < len(wanted):
        raise Conflict(f"Choose injections of this batch that are {state.label.lower()}.")
    return chosen


def _require_seen(account: Account, seen: int | None) -> None:
    """A comment or a flag on a reference alters no signed result, so the digest cannot tell of it."""
    if seen is not None and seen != account.last_sequence:
        raise Stale(_CHANGED)


def _lock_pending(submission: Submission) -> Submission:
    batch = lock_batch(submission.batch_id)
    submission = batch.submissions.get(pk=submission.pk)
    if submission.state != Submission.State.PENDING:
        raise Conflict(f"This submission has already been {submission.state}.")
    return submission


def _sign(actor: User, submission: Submission, meaning: str, action: str, summary: str, why: str = "") -> None:
    name = actor.signing_name
    signature = submission.signatures.create(
        signer=actor, name=name, meaning=meaning, digest=submission.digest, second_factor=actor.has_second_factor
    )
    subject = f"signature:{signature.pk}"
    audit.record(
        actor, action, summary, batch_id=submission.batch_id, subject=subject, after=signature.statement, why=why
    )


def _conclude(actor: User, submission: Submission, chosen: list[Injection]) -> None:
    batch = submission.batch
    _decide(actor, submission, Submission.State.APPROVED)
    _set_signoff(batch, chosen, Injection.Signoff.APPROVED)
    after = {"submission": submission.pk, "digest": submission.digest, "injections": [i.number for i in chosen]}
    subject = f"submission:{submission.pk}"
    audit.record(
        actor, "batch.approved", f"Approved {_scope(batch, chosen)}", batch_id=batch.pk, subject=subject, after=after
    )
    notify([submission.submitted_by], f"{actor.display_name} approved {_scope(batch, chosen)}.", batch.path)
    examine(batch, samples_of(chosen))
    issue_reports(submission)
    events.submission_approved(submission)


def _decide(actor: User, submission: Submission, state: str) -> None:
    submission.state, submission.decided_by, submission.decided_at = state, actor, timezone.now()
    submission.save()


def _set_signoff(batch: Batch, injections: list[Injection], state: str) -> None:
    audit.update_sealed(batch.injections.filter(pk__in=[injection.pk for injection in injections]), signoff=state)
    # An urgent sample can be decided while a replaced file of the same batch is being read.
    if batch.status in Batch.JUDGED:
        batch.status = signoff_status(list(batch.injections.all()))
    else:
        schedule(batch)
    batch.save()


def _ask_approvers(submission: Submission) -> None:
    supervisors = [user for user in User.objects.filter(role="supervisor") if not approver_obstacle(user, submission)]
    batch = submission.batch
    message = f"{_scope(batch, list(submission.injections.all()))} awaits your approval."
    notify(supervisors, message, f"{batch.path}signoff/?submission={submission.pk}")


def _scope(batch: Batch, injections: Sequence[Injection]) -> str:
    if len(injections) == batch.injections.count():
        return batch.name
    return f"{listed(injection.name for injection in injections)} of {batch.name}"
