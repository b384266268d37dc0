"""Submitting, approving, returning and amending. A refused form is drawn again with all but its password."""

from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from confirm_app import audit, encoding
from confirm_app.actions import signoff
from confirm_app.actions.guards import require_judged
from confirm_app.errors import Refused
from confirm_app.models import Batch, Injection, Submission
from confirm_app.permissions import Permission
from confirm_app.queries.account.masking import masked_texts
from confirm_app.queries.account.whole import account_of
from confirm_app.queries.returns import comments_by_submission
from confirm_app.queries.sample_signing import with_their_samples
from confirm_app.queries.samples import samples_of
from confirm_app.queries.signing_summary import signing_summary
from confirm_app.queries.signoff import (
    AWAITS_REVIEW,
    approval_obstacle,
    approver_obstacle,
    content_digest,
    control_reasons,
    submission_obstacle,
)
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import actor_of, allow, show_refusal, status_of


@allow(Permission.READ)
def batch_signoff(request: HttpRequest, pk: int) -> HttpResponse:
    return _overview(request, get_object_or_404(Batch, pk=pk))


@allow(Permission.REVIEW, methods=("GET", "POST"))
def batch_submit(request: HttpRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    require_judged(batch)
    singled_out = _named_injections(batch, request.GET.getlist("injection"))
    singled_out += [
        each
        for each in with_their_samples(singled_out, batch.injections.all())
        if not each.locked and each not in singled_out
    ]
    status = 200
    if request.method == "POST":
        try:
            digest = request.POST.get("digest", "")
            signoff.submit(batch=batch, injections=singled_out, digest=digest, seen=_seen(request), **_signer(request))
        except Refused as error:
            show_refusal(request, error)
            status = status_of(error)
        else:
            messages.success(request, "Signed and submitted for approval.")
            return redirect("batch_signoff", pk)
    injections = singled_out or list(batch.injections.filter(signoff=Injection.Signoff.OPEN))
    if not injections or any(injection.locked for injection in injections):
        return redirect("batch_signoff", pk)
    samples = samples_of(injections)
    context = {
        "injections": injections,
        # Taken before the summary, so that a change in between makes the page stale, never the reverse.
        "digest": content_digest(batch, injections, samples),
        "obstacle": submission_obstacle(batch, injections, samples),
        "summary": signing_summary(batch, injections, request.GET.get("page"), wholes=samples),
    }
    return render(request, "signoff/submit.html", {"batch": batch, "tab": "signoff", **context}, status=status)


@allow(Permission.APPROVE, methods=("POST",))
def submission_approve(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_object_or_404(Submission, pk=pk)
    digest, method_seen = request.POST.get("digest", ""), request.POST.get("method_seen", "")
    shown: dict[str, Any] = {"digest": digest, "method_seen": method_seen, "seen": _seen(request)}
    try:
        _require_no_comments(request)
        reason = _previewed_reason(request, submission)
        submission = signoff.approve(submission=submission, control_reason=reason, **shown, **_signer(request))
    except Refused as error:
        return _overview(request, submission.batch, error, submission.pk)
    done = submission.state == Submission.State.APPROVED
    messages.success(request, "Approved." if done else "Signed. A second supervisor must approve it too.")
    return redirect("batch_signoff", submission.batch_id)


@allow(Permission.APPROVE, methods=("POST",))
def submission_return(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_object_or_404(Submission, pk=pk)
    try:
        comment, results = request.POST.get("comment", ""), _result_comments(request, submission)
        signoff.send_back(
            actor=actor_of(request), submission=submission, comment=comment, results=results, seen=_seen(request)
        )
    except Refused as error:
        return _overview(request, submission.batch, error, submission.pk)
    messages.success(request, f"Returned to {submission.submitted_by}.")
    return redirect("batch_signoff", submission.batch_id)


@allow(Permission.APPROVE, methods=("POST",))
def batch_amend(request: HttpRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    injections = _named_injections(batch, [value for value in request.POST.getlist("injection") if value])
    try:
        signoff.amend(
            batch=batch,
            injections=injections,
            reason=request.POST.get("reason", ""),
            seen=_seen(request),
            **_signer(request),
        )
    except Refused as error:
        return _overview(request, batch, error)
    messages.success(request, "Reopened for amendment. It must be submitted and approved again.")
    return redirect("batch_signoff", pk)


def _overview(request: HttpRequest, batch: Batch, error: Refused | None = None, shown: int = 0) -> HttpResponse:
    if error:
        show_refusal(request, error)
    seen = audit.head().sequence
    injections = list(batch.injections.all())
    submissions = batch.submissions.defer("data").select_related("submitted_by", "decided_by")
    history = list(submissions.prefetch_related("signatures", "injections"))
    pending = [submission for submission in history if submission.state == Submission.State.PENDING]
    wanted = str(shown or request.GET.get("submission"))
    submission = next((each for each in pending if str(each.pk) == wanted), pending[0] if pending else None)
    waiting = dict(batch.results.filter(AWAITS_REVIEW).values_list("injection_id").annotate(Count("pk")))
    unlocked = [injection for injection in injections if not injection.locked]
    return_comments, reasons = comments_by_submission(batch.pk), control_reasons(batch.pk)
    context: dict[str, Any] = {
        "batch": batch,
        "tab": "signoff",
        "judged": batch.status in Batch.JUDGED,
        "injection_count": len(injections),
        "pending": pending,
        "history": [(each, return_comments.get(each.pk, []), reasons.get(each.pk, [])) for each in reversed(history)],
        "amendments": batch.amendments.select_related("opened_by").prefetch_related("injections"),
        "unlocked": unlocked,
        "last_event": seen,
        "obstacle": submission_obstacle(batch, unlocked),
        "samples": [(i, waiting.get(i.pk, 0)) for i in injections if i.role == Injection.Role.SAMPLE],
        "approved": [injection for injection in injections if injection.signoff == Injection.Signoff.APPROVED],
    }
    if submission:
        covered, reason = list(submission.injections.all()), _control_reason(request)
        samples = samples_of(covered)
        summary = signing_summary(batch, covered, request.GET.get("page"), [reason], samples)
        context |= {
            "submission": submission,
            "summary": summary,
            "approval_obstacle": approver_obstacle(actor_of(request), submission)
            or approval_obstacle(batch, covered, samples),
            "reason_previewed": _fingerprint(reason),
            "pages_path": reverse("batch_signoff", args=[batch.pk]),
            "pages_query": QueryDict(f"submission={submission.pk}"),
        }
    return render(request, "signoff/overview.html", context, status=status_of(error) if error else 200)


def _seen(request: HttpRequest) -> int | None:
    seen = request.POST.get("seen", "")
    return int(seen) if is_whole_number(seen) else None


def _control_reason(request: HttpRequest) -> str:
    return request.POST.get("control_reason", "").strip()


def _fingerprint(text: str) -> str:
    return encoding.digest(text.encode())


def _require_no_comments(request: HttpRequest) -> None:
    """The page sends the fields of Return along, since an approval would drop what was typed there."""
    names = [name for name in request.POST if name.startswith("result-") or name in ("comment", "other_comment")]
    if any(request.POST.get(name, "").strip() for name in names):
        raise Refused(
            "Nothing was signed. You have typed a comment, and an approval would not save it. "
            "Return the submission with the comment, or delete the comment and sign again."
        )


def _previewed_reason(request: HttpRequest, submission: Submission) -> str:
    """It is typed on the page that signs it, so that page comes back once if a report would mask some of it."""
    reason, batch = _control_reason(request), submission.batch
    if reason and request.POST.get("reason_previewed") != _fingerprint(reason):
        masked = masked_texts(batch, account_of(batch, list(submission.injections.all())), [reason])
        if any(text.typed == reason for text in masked):
            raise Refused(
                "Nothing was signed. Your reason names a sample. Check how the other samples' reports will print it."
            )
    return reason


def _signer(request: HttpRequest) -> dict[str, Any]:
    password, code = request.POST.get("password", ""), request.POST.get("code", "")
    return {"actor": actor_of(request), "password": password, "code": code, "request": request}


def _named_injections(batch: Batch, ids: list[str]) -> list[Injection]:
    found = [injection for injection in batch.injections.all() if str(injection.pk) in ids]
    if len(found) != len(set(ids)):
        raise Http404("No such injection in this batch.")
    return found


def _result_comments(request: HttpRequest, submission: Submission) -> dict[int, str]:
    typed = {
        key.removeprefix("result-"): request.POST.get(key, "") for key in request.POST if key.startswith("result-")
    }
    comments = {int(pk): text for pk, text in typed.items() if text.strip() and is_whole_number(pk)}
    if text := request.POST.get("other_comment", "").strip():
        injection = _named_injections(submission.batch, [request.POST.get("other_injection", "")])[0]
        by_analyte = {str(position): pk for position, pk in injection.results.values_list("position", "pk")}
        if (pk := by_analyte.get(request.POST.get("other_analyte", ""))) is None:
            raise Refused("Choose the analyte of the result to return.")
        comments[pk] = text
    return comments
