"""What `tests.support.lab` runs inside a site's own process, with that site's settings."""

import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from confirm_app.actions.accounts import create_user
from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.files import upload_batch
from confirm_app.actions.method_drafts import begin_draft
from confirm_app.actions.method_proposals import ask_for_proposal
from confirm_app.actions.methods import create_method
from confirm_app.engine.method import Method
from confirm_app.models import AuditEvent, Batch, Job, MethodVersion, User
from confirm_app.readers.methods import read_analytes
from confirm_app.simulation import write_demo
from tests.support import batches
from tests.support.processes import PATIENCE_S


def _uploader():
    return User.objects.filter(username="uploader").first() or create_user(
        actor=None, username="uploader", role="analyst"
    )


def upload(folder):
    folder, actor = Path(folder), _uploader()
    analytes = read_analytes((folder / "method.csv").read_bytes(), name="method.csv")
    version = MethodVersion.objects.filter(method__name=folder.name).first() or create_method(
        actor=actor, name=folder.name, definition=Method("wada-td2023idcr", analytes)
    )
    with ExitStack() as stack:
        paths = [folder / "sequence.csv", *sorted(folder.glob("*.mzML"))]
        uploads = [(path.name, stack.enter_context(path.open("rb"))) for path in paths]
        return upload_batch(actor=actor, name="Simulated", method_version=version, uploads=uploads, simulated=True).pk


def process_again(batch_id):
    reprocess_batch(actor=_uploader(), batch=Batch.objects.get(pk=batch_id), why="The fault is mended.")


def outcome(batch_id):
    """Waits until the workers have done with the batch."""
    deadline = time.monotonic() + PATIENCE_S
    while Job.objects.filter(batch_id=batch_id, state__in=["waiting", "running"]).exists():
        assert time.monotonic() < deadline, list(Job.objects.values())
        time.sleep(0.2)
    batch = Batch.objects.get(pk=batch_id)
    return {
        "status": batch.status,
        "error": batch.error,
        "file_errors": dict(batch.injections.exclude(error="").values_list("file_name", "error")),
        "verdicts": list(batch.results.exclude(verdict="").values_list("injection__file_name", "analyte", "verdict")),
        "most_revisions": max(batch.results.values_list("revision", flat=True), default=0),
        "times_judged": AuditEvent.objects.filter(batch_id=batch_id, action="batch.processed").count(),
        "most_attempts": max(Job.objects.filter(batch_id=batch_id).values_list("attempts", flat=True)),
    }


def ask_for_analytes(sha256):
    draft = begin_draft(actor=_uploader(), definition=Method("wada-td2023idcr", []))
    ask_for_proposal(actor=draft.owner, draft=draft, purpose="analytes", file_name="reference.mzML", sha256=sha256)


def job_states(handler):
    return list(Job.objects.filter(handler__endswith=f".{handler}").values_list("state", flat=True))


def sample_results(batch_id):
    return list(Batch.objects.get(pk=batch_id).results.filter(injection__role="sample").values_list("pk", "position"))


def count_events(action):
    return AuditEvent.objects.filter(action=action).count()


def upload_demo():
    """Returns the batch's id."""
    with tempfile.TemporaryDirectory() as folder:
        write_demo(Path(folder))
        return upload(folder)


def review_all(batch_id, username):
    batches.review_all(User.objects.get(username=username), Batch.objects.get(pk=batch_id))
