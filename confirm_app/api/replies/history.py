"""Who did what: revisions, signatures, amendments and audit events."""

from datetime import datetime
from typing import Annotated, Any, Literal, TypedDict, cast

import msgspec
from msgspec import Meta

from confirm_app.api.replies.results import ResultFigures, ResultReply, result_replies
from confirm_app.engine.batch.records import Decision, InjectionRecord
from confirm_app.engine.batch.report_rows import result_row
from confirm_app.models import Amendment, AuditEvent, Injection, Revision, Signature, Submission
from confirm_app.queries.returns import comments_by_submission
from confirm_app.queries.signoff import control_reasons


class RevisionReply(TypedDict):
    number: int
    digest: str
    kind: Literal["processing", "correction", "revert"]
    at: datetime
    by: Annotated[str | None, Meta(description="Who made the revision. Null if automatic processing made it.")]
    reason: str
    comment: str
    method: int
    method_version: int
    software_version: str
    file_sha256: str
    decision: Annotated[Decision | None, Meta(description="What an analyst has changed.")]
    finding: ResultFigures


class SignatureReply(TypedDict):
    name: str
    meaning: Literal["review", "approval"]
    at: datetime
    digest: Annotated[str, Meta(description="SHA-256 of what was signed.")]
    second_factor: bool


class CommentReply(TypedDict):
    kind: Literal["comment", "flag", "return"]
    text: str
    by: str
    at: datetime


class ResultDetail(ResultReply):
    signatures: Annotated[
        list[SignatureReply], Meta(description="The signatures in force. Empty while the result is in review.")
    ]
    comments: list[CommentReply]


class ReturnedResultReply(TypedDict):
    result: int
    comment: str


class ControlReasonReply(TypedDict):
    name: Annotated[str, Meta(description="The approver's name, as in the signature.")]
    reason: str


class SubmissionReply(TypedDict):
    id: int
    state: Literal["pending", "approved", "returned"]
    injections: list[int]
    digest: str
    approvals_needed: int
    submitted_at: datetime
    decided_at: datetime | None
    return_comment: str
    returned_results: list[ReturnedResultReply]
    control_reasons: Annotated[
        list[ControlReasonReply], Meta(description="The reasons for approving despite a failed control.")
    ]
    signatures: list[SignatureReply]


class AmendmentReply(TypedDict):
    id: int
    injections: list[int]
    reason: str
    opened_by: str
    opened_at: datetime


class AuditEventReply(TypedDict):
    sequence: int
    at: datetime
    actor: Annotated[str, Meta(description="The user name; empty for the software's own events.")]
    actor_name: str
    actor_role: str
    token: Annotated[str, Meta(description="The name of the API token that was used, if any.")]
    action: str
    summary: str
    batch: int | None
    subject: str
    before: Any
    after: Any
    why: str
    previous_hash: str
    hash: str


def result_detail(row: Any) -> ResultDetail:
    """For a row of `results()`."""
    in_force = None if row.state == Injection.Signoff.OPEN else row.injection.submissions.last()
    return ResultDetail(
        **result_replies([row])[0],
        signatures=[_signature(signature) for signature in in_force.signatures.all()] if in_force else [],
        comments=[
            CommentReply(kind=comment.kind, text=comment.text, by=comment.author.username, at=comment.at)
            for comment in row.comments.select_related("author")
        ],
    )


def revision_reply(revision: Revision) -> RevisionReply:
    """With the names, files and method of its time."""
    change, outcome, version = revision.change, revision.outcome, revision.change.method_version
    injections = {injection.number: injection for injection in msgspec.convert(change.shots, list[InjectionRecord])}
    analyte = next(analyte for analyte in version.definition.analytes if analyte.name == outcome.analyte)
    reference = injections.get(outcome.reference or 0)
    finding = result_row(outcome, injections[outcome.injection], analyte, reference.file if reference else None)
    return RevisionReply(
        number=revision.number,
        digest=revision.digest,
        kind=cast(Any, change.kind),
        at=change.at,
        by=change.actor.username if change.actor else None,
        reason=change.reason,
        comment=change.comment,
        method=version.method_id,
        method_version=version.number,
        software_version=change.software_version,
        file_sha256=injections[outcome.injection].sha256,
        decision=outcome.decision,
        finding=cast(ResultFigures, finding),
    )


def submission_reply(submission: Submission) -> SubmissionReply:
    returned = submission.state == Submission.State.RETURNED
    comments = comments_by_submission(submission.batch_id).get(submission.pk, []) if returned else []
    reasons = control_reasons(submission.batch_id).get(submission.pk, [])
    return SubmissionReply(
        id=submission.pk,
        state=cast(Any, submission.state),
        injections=[injection.pk for injection in submission.injections.all()],
        digest=submission.digest,
        approvals_needed=submission.approvals_needed,
        submitted_at=submission.submitted_at,
        decided_at=submission.decided_at,
        return_comment=submission.return_comment,
        returned_results=[ReturnedResultReply(result=comment.result_id, comment=comment.text) for comment in comments],
        control_reasons=[ControlReasonReply(name=name, reason=reason) for name, reason in reasons],
        signatures=[_signature(signature) for signature in submission.signatures.all()],
    )


def amendment_reply(amendment: Amendment) -> AmendmentReply:
    return AmendmentReply(
        id=amendment.pk,
        injections=[injection.pk for injection in amendment.injections.all()],
        reason=amendment.reason,
        opened_by=amendment.opened_by.username,
        opened_at=amendment.opened_at,
    )


def audit_event_reply(event: AuditEvent) -> AuditEventReply:
    same = ("sequence", "at", "actor_name", "actor_role", "token", "action", "summary", "subject", "before", "after")
    values = {name: getattr(event, name) for name in (*same, "why", "previous_hash", "hash")}
    return cast(AuditEventReply, values | {"actor": event.actor_login, "batch": event.batch_id})


def _signature(signature: Signature) -> SignatureReply:
    return SignatureReply(
        name=signature.name,
        meaning=cast(Any, signature.meaning),
        at=signature.at,
        digest=signature.digest,
        second_factor=signature.second_factor,
    )
