"""`python -m tests.stored.make NAME` keeps a small simulated site, as this version stores it, in a new folder."""

import json
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.support import lab
from tests.support.site import Site

HERE = Path(__file__).parent
KEYS = {"MSCONFIRM_AUDIT_KEY": "key-of-the-simulated-stored-site-only", "MSCONFIRM_SECRET_KEY": "simulated-" * 6}

SIGN_AMEND_AND_EXPORT = """
    from pathlib import Path
    from confirm_app.actions.reports import export_package
    from confirm_app.models import Batch
    from tests.support import batches, reports, users

    batch, analyst, supervisor = Batch.objects.get(), users.make_user("analyst"), users.make_user("supervisor")
    identified = batch.results.filter(injection__role="sample", verdict="identified").order_by("pk")
    integrated, held = identified.first(), identified.last()
    apex = integrated.current.outcome.peak.rt_min
    batches.corrected(analyst, integrated, bounds_min=(apex - 0.15, apex + 0.15))
    batches.approved(analyst, supervisor, batch)
    reports.reopen(supervisor, batch, held.injection.name)
    batches.corrected(analyst, batch.results.get(pk=held.pk), hold="reinject")
    batches.approved(analyst, supervisor, batch)
    Path("package.zip").write_bytes(reports.content(export_package(actor=supervisor, batch=batch)))
    result = [held.injection.file_name, held.analyte]
"""

QUANTIFY = """
    from pathlib import Path
    from confirm_app.actions import reports as exports, runs, withdrawing
    from confirm_app.models import User
    from tests.support import assays, batches, reports

    analyst, supervisor = (User.objects.get(username=name) for name in ("analyst", "supervisor"))
    batch = assays.assay_batch(analyst, samples=4)
    withdrawing.withdraw_injection(actor=analyst, injection=batch.injections.get(name="Sample 004"), why="Wrong vial")
    runs.exclude_calibrator(actor=analyst, result=batches.result_of(batches.processed(batch), "Cal 4", "Morphine"),
                            comment="The vial was cracked.")
    batches.approved(analyst, supervisor, batch, control_reason="The rejected run is repeated.")
    Path("assay.zip").write_bytes(reports.content(exports.export_package(actor=supervisor, batch=batch)))
    result = None
"""

CONCLUDE = """
    from pathlib import Path
    from confirm_app.actions.documentation import export_sample_package
    from confirm_app.models import User
    from tests.support import batches, hearing, reports, samples

    analyst, supervisor = (User.objects.get(username=name) for name in ("analyst", "supervisor"))
    batch = samples.aliquots(analyst, First="not_identified", Second="identified", Again="identified")
    samples.replaced(analyst, samples.sample_in(batch), "First", "Again")
    hearing.attached(analyst, samples.sample_in(batch).head, "custody.txt", b"A simulated custody form.")
    batches.approved(analyst, supervisor, batch, control_reason="As simulated")
    package = export_sample_package(actor=supervisor, sample=samples.sample_in(batch).head)
    Path("sample.zip").write_bytes(reports.content(package))
    result = None
"""


def make(target, scratch):
    site = Site(scratch, **KEYS)
    simulated = lab.simulate(site.folder / "Simulated", samples=2, points=150)
    kept = scratch / "kept"
    try:
        lab.call(site.start(), "outcome", lab.upload(site, simulated))
        held = site.python(SIGN_AMEND_AND_EXPORT)
        site.wait_for_jobs()
    finally:
        site.stop()
    site.python(QUANTIFY)
    site.python(CONCLUDE)
    site.manage("backup", kept)
    with closing(sqlite3.connect(site.data / "msconfirm.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(kept / "msconfirm.sqlite3")])

    target.mkdir()
    shutil.make_archive(target / "site", "zip", kept)
    for package in ("package.zip", "assay.zip", "sample.zip"):
        shutil.copy(scratch / package, target)
    verdicts = [[*where, "inconclusive" if where == held else verdict] for *where, verdict in simulated.verdicts]
    (target / "verdicts.json").write_text("[\n" + ",\n".join(map(json.dumps, verdicts)) + "\n]\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        make(HERE / sys.argv[1], Path(folder))
