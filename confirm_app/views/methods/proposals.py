"""The editor's requests for analytes and times from a reference injection."""

import json

from django.http import HttpRequest, HttpResponse, JsonResponse

from confirm_app import jobs
from confirm_app.actions.method_files import keep_upload
from confirm_app.actions.method_proposals import ask_for_proposal, dismiss_proposal
from confirm_app.errors import Refused
from confirm_app.permissions import Permission
from confirm_app.queries.methods import reference_injections
from confirm_app.readers import limits
from confirm_app.views.methods.editor import own_draft
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import actor_of, allow


@allow(Permission.EDIT_METHODS, methods=("GET", "POST"))
def method_proposal(request: HttpRequest, pk: int) -> HttpResponse:
    draft, actor = own_draft(request, pk), actor_of(request)
    if "dismiss" in request.POST:
        dismiss_proposal(actor=actor, draft=draft)
    elif request.method == "POST":
        file_name, sha256 = _reference(request)
        purpose = request.POST.get("purpose", "")
        ask_for_proposal(actor=actor, draft=draft, purpose=purpose, file_name=file_name, sha256=sha256)
    proposal = draft.proposals.first()
    if proposal is None:
        return JsonResponse({"state": "none"})
    state = "failed" if proposal.error else "done" if proposal.found else "reading"
    return JsonResponse(
        {
            "state": state,
            "purpose": proposal.purpose,
            "file": proposal.file_name,
            "error": proposal.error,
            "found": json.loads(proposal.found or "[]"),
            "no_worker": state == "reading" and not jobs.workers_alive(),
        }
    )


def _reference(request: HttpRequest) -> tuple[str, str]:
    if upload := request.FILES.get("file"):
        limit = limits.LIMITS.file_bytes
        return keep_upload(actor=actor_of(request), name=upload.name or "", stream=upload, max_bytes=limit)
    chosen = request.POST.get("injection", "")
    injection = reference_injections().filter(pk=chosen).first() if is_whole_number(chosen) else None
    if injection is None:
        raise Refused("Choose a data file or a reference injection.", "file")
    return injection.file_name, injection.sha256
