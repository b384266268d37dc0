"""Approving a method's version, alone or together with a batch, and whether the site requires it."""

from django.db import transaction
from django.http import HttpRequest

from confirm_app import audit
from confirm_app.actions.guards import checked_text
from confirm_app.actions.logins import reauthenticate
from confirm_app.actions.methods import lock_version
from confirm_app.errors import Conflict, Forbidden, Stale
from confirm_app.models import MethodApproval, MethodVersion, SitePolicy, Submission, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.method_approval import VersionReview, method_obstacle


def approve_version(
    *,
    actor: User,
    version: MethodVersion,
    password: str,
    code: str = "",
    seen: str | None = None,
    request: HttpRequest | None = None,
) -> MethodApproval:
    """`seen` is that of the `VersionReview` that the signer was shown."""
    require(actor, Permission.APPROVE)
    reauthenticate(actor=actor, password=password, code=code, request=request)
    with transaction.atomic():
        return _sign(actor, lock_version(version), seen)


def settle_method(actor: User, submission: Submission, seen: str) -> None:
    """A step in the approval of a batch, once the signer's credentials are checked and the batch is locked.

    With `seen`, the signer also approves the method's version. Refuses if the site needs an approval that is lacking.
    """
    version = lock_version(submission.batch.method_version)
    if seen and version.state != MethodVersion.State.APPROVED:
        _sign(actor, version, seen)
    if obstacle := method_obstacle(submission):
        raise Conflict(obstacle)


@transaction.atomic
def require_approved_methods(*, actor: User, required: bool, why: str) -> None:
    require(actor, Permission.ADMINISTER)
    why = checked_text(why, "reason", required=True)
    audit.lock_chain()
    policy = SitePolicy.current()
    word = "on" if required else "off"
    if policy.approved_methods_only == required:
        raise Conflict(f"The requirement has already been switched {word}.")
    policy.approved_methods_only = required
    policy.save()
    audit.record(
        actor,
        "site.policy_changed",
        f"Switched {word} the requirement that a method is approved before its batches",
        subject="site",
        before={"approved_methods_only": not required},
        after={"approved_methods_only": required},
        why=why,
    )


def _sign(actor: User, version: MethodVersion, seen: str | None) -> MethodApproval:
    review = VersionReview(version)
    if obstacle := review.obstacle(actor):
        raise (Forbidden if version.state == MethodVersion.State.UNAPPROVED else Conflict)(obstacle)
    if seen is not None and seen != review.seen:
        raise Stale("The version to compare with has changed, so nothing was signed. Check the differences again.")
    approval = MethodApproval.objects.create(
        version=version,
        compared_with=review.baseline.number if review.baseline else None,
        signer=actor,
        name=actor.signing_name,
        digest=version.digest,
        second_factor=actor.has_second_factor,
    )
    audit.record(actor, "method.approved", f"Approved {version}", subject=version.subject, after=approval.statement)
    return approval
