"""A batch as another system hands it over: its worklist and its files, together or apart."""

from collections.abc import Sequence

from django.db import transaction

from confirm_app.actions.batches import create_batch, start_batch
from confirm_app.actions.files import attach_files
from confirm_app.actions.injections import apply_worklist
from confirm_app.actions.uploads import Received
from confirm_app.engine.method import SequenceEntry
from confirm_app.errors import Refused
from confirm_app.models import Batch, MethodVersion, User


@transaction.atomic
def register_batch(
    *,
    actor: User,
    name: str,
    method_version: MethodVersion,
    worklist: Sequence[SequenceEntry] = (),
    received: Sequence[Received] = (),
    start: bool,
    simulated: bool = False,
    code_page: str = "",
    **material: str,
) -> Batch:
    """Does all of it or none."""
    if worklist and (files := [item.name for item in received if item.kind == "worklist"]):
        raise Refused(f"There are two worklists: this field and {files[0]}. Send only one.", "worklist")
    batch = create_batch(actor=actor, name=name, method_version=method_version, simulated=simulated, **material)
    if worklist:
        apply_worklist(actor=actor, batch=batch, entries=worklist)
    send_files(actor=actor, batch=batch, received=received, code_page=code_page)
    return start_batch(actor=actor, batch=batch) if start else batch


@transaction.atomic
def send_files(*, actor: User, batch: Batch, received: Sequence[Received], code_page: str = "") -> None:
    """A page keeps an unusable worklist for a person to mend. A program is told at once, and nothing is added."""
    attach_files(actor=actor, batch=batch, received=received, code_page=code_page)
    worklists = [item.sha256 for item in received if item.kind == "worklist"]
    if unusable := batch.attachments.filter(sha256__in=worklists).exclude(problem="").first():
        raise Refused(f"The worklist could not be used. {unusable.problem}", "files")
