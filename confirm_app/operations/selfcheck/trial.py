"""Simulated batches, from upload to verdict through a real worker.

They go through a throwaway site with this installation's code, so that the laboratory's records stay free of them.
"""

import io
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command

from confirm_app.actions.accounts import create_user
from confirm_app.actions.files import upload_batch
from confirm_app.actions.methods import create_method
from confirm_app.engine.method import NEW_SETTINGS, Method
from confirm_app.errors import Refused
from confirm_app.models import Batch, User
from confirm_app.operations.selfcheck.comparison import Comparison, same
from confirm_app.operations.selfcheck.examples import WADA
from confirm_app.operations.serve import embedded_worker
from confirm_app.processes import ChildProcess
from confirm_app.readers.methods import read_analytes
from confirm_app.simulation import Truth, write_batch
from confirm_app.simulation.batch import Kind

PATIENCE_S = 600
KINDS: dict[Kind, str] = {"srm": "SRM", "hrms": "accurate-mass full-scan", "gc_full_scan": "GC-EI full-scan"}
# Emptied for the throwaway site, so that it can reach nothing of the real one.
SHARED_PARTS = ["DATABASE_URL", "REDIS_URL", "MSCONFIRM_FILES", "MSCONFIRM_S3_BUCKET", "MSCONFIRM_MAIL_HOST"]


def simulated_batches(folder: Path) -> list[Comparison]:
    environment = dict.fromkeys(SHARED_PARTS, "") | {
        "DJANGO_SETTINGS_MODULE": "labsite.settings",
        "MSCONFIRM_DATA": str(folder),
        "MSCONFIRM_LOG_LEVEL": "WARNING",
        "MSCONFIRM_WORKER_JOBS": "2",
    }
    child = ChildProcess(f"{__name__}.run_throwaway_site", environment)
    try:
        return child.pipe.recv()
    except EOFError:
        raise Refused("The trial site stopped early. Its error was printed with the command's output.") from None
    finally:
        child.end(patience_s=30)


def run_throwaway_site(pipe: Any) -> None:
    call_command("migrate", verbosity=0, interactive=False)
    analyst = create_user(actor=None, username="selfcheck", role="analyst")
    with embedded_worker(enabled=True):
        uploaded = [_upload(analyst, kind) for kind in KINDS]
        deadline = time.monotonic() + PATIENCE_S
        while Batch.objects.filter(status__in=Batch.BUSY).exists() and time.monotonic() < deadline:
            time.sleep(0.2)
    comparisons = [comparison for batch, truths in uploaded for comparison in _compare(batch, truths)]
    pipe.send([*comparisons, same("Records of the simulated batches", "The audit trail", "intact", _audit_state())])


def _upload(analyst: User, kind: Kind) -> tuple[Batch, list[Truth]]:
    folder, name = settings.DATA_DIR / kind, f"Simulated {KINDS[kind]} batch"
    truths = write_batch(folder, kind, samples=3, analytes=6, scans=1500 if kind == "hrms" else None, centroids=40)
    analytes = read_analytes((folder / "method.csv").read_bytes(), name="method.csv")
    version = create_method(actor=analyst, name=name, definition=Method(WADA, analytes, NEW_SETTINGS))
    with ExitStack() as files:
        paths = [folder / "sequence.csv", *sorted(folder.glob("*.mzML"))]
        uploads = [(path.name, files.enter_context(path.open("rb"))) for path in paths]
        return upload_batch(actor=analyst, name=name, method_version=version, uploads=uploads, simulated=True), truths


def _compare(batch: Batch, truths: list[Truth]) -> Iterator[Comparison]:
    batch.refresh_from_db()
    section = f"{batch.name}, under {WADA}"
    yield same(section, "State after processing", Batch.Status.IN_REVIEW.value, batch.error or batch.status)
    rows = batch.results.values_list("injection__file_name", "analyte", "verdict")
    verdicts = {(file, analyte): verdict for file, analyte, verdict in rows}
    for case in dict.fromkeys(truth.case for truth in truths):
        cases = [truth for truth in truths if truth.case == case]
        expected = Counter(truth.verdict for truth in cases)
        obtained = Counter(verdicts.get((truth.file, truth.analyte), "no result") for truth in cases)
        yield same(section, f"Simulated as: {case.replace('_', ' ')}", _counted(expected), _counted(obtained))


def _counted(verdicts: Counter[str]) -> str:
    return ", ".join(f"{count} × {verdict}" for verdict, count in sorted(verdicts.items()))


def _audit_state() -> str:
    output = io.StringIO()
    try:
        call_command("verify_audit", stdout=output, stderr=output)
    except SystemExit:
        return output.getvalue()
    return "intact"
