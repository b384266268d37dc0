"""Asking for analytes or times from a reference injection, and the job that finds them."""

import json
from typing import Any

import msgspec
from django.db import transaction

from confirm_app import audit, jobs, storage
from confirm_app.actions.method_drafts import lock_draft
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Analyte
from confirm_app.engine.suspects import untimed
from confirm_app.errors import Refused
from confirm_app.jobs.handlers import load_handler
from confirm_app.models import Job, User
from confirm_app.models.method_draft import MethodDraft, MethodProposal
from confirm_app.readers.methods.typed import read_typed
from confirm_app.readers.proposal import fill_retention_times, propose_analytes
from confirm_app.readers.proposal_traces import Sketch, sketches

QUEUE = "interactive"


@transaction.atomic
def ask_for_proposal(*, actor: User, draft: MethodDraft, purpose: str, file_name: str, sha256: str) -> MethodProposal:
    """It replaces the draft's earlier proposal. The draft itself is not changed."""
    draft = lock_draft(actor, draft)
    if purpose not in MethodProposal.Purpose.values:
        raise Refused("Choose whether to propose analytes or retention times.", "purpose")
    if purpose == MethodProposal.Purpose.TIMES and not untimed(_searchable(draft)):
        raise Refused(
            "Every analyte with ions already has a retention time. Clear the times that you want to find again.",
            "purpose",
        )
    dismiss_proposal(actor=actor, draft=draft)
    proposal = draft.proposals.create(purpose=purpose, file_name=file_name, sha256=sha256)
    jobs.enqueue(load_handler(__name__), proposal.pk)
    summary, after = f"Asked for {proposal} for a draft of {draft}", {"file": file_name, "sha256": sha256}
    audit.record(actor, "method.proposal_asked", summary, subject=draft.subject, after=after)
    return proposal


@transaction.atomic
def dismiss_proposal(*, actor: User, draft: MethodDraft) -> None:
    for proposal in lock_draft(actor, draft).proposals.all():
        jobs.cancel(load_handler(__name__), proposal.pk)
        proposal.delete()


def run(job: Job) -> None:
    proposal = MethodProposal.objects.select_related("draft").filter(pk=job.subject_id).first()
    if proposal is None:
        return
    try:
        outcome = {"found": json.dumps(_find(proposal))}
    except InputError as error:
        outcome = {"error": str(error).replace("\0", "")}
    with transaction.atomic():
        jobs.complete(job)
        MethodProposal.objects.filter(pk=proposal.pk).update(**outcome)


def give_up(job: Job, cause: str) -> None:
    MethodProposal.objects.filter(pk=job.subject_id).update(error=cause)


def _find(proposal: MethodProposal) -> list[dict[str, Any]]:
    path, name = storage.local_path(proposal.sha256), proposal.file_name
    if proposal.purpose == MethodProposal.Purpose.ANALYTES:
        analytes = propose_analytes(path, name=name)
    else:
        given = _searchable(proposal.draft)
        wanted = set(untimed(given))  # a suspect needs no time
        given = [analyte for position, analyte in enumerate(given) if analyte.rt_min or position in wanted]
        filled = fill_retention_times(path, given, name=name)
        analytes = [after for before, after in zip(given, filled, strict=True) if before.rt_min is None]
    timed = [analyte for analyte in analytes if analyte.rt_min is not None]
    with storage.scratch_dir() as folder:
        drawn = iter(sketches(path, timed, folder / "traces", name=name))
    return [
        {
            "analyte": msgspec.to_builtins(analyte),
            **(Sketch([], "") if analyte.rt_min is None else next(drawn))._asdict(),
        }
        for analyte in analytes
    ]


def _searchable(draft: MethodDraft) -> list[Analyte]:
    return [analyte for analyte in read_typed(json.loads(draft.text)).method.analytes if analyte.name and analyte.ions]
