"""Stored batches for tests, made through the actions from simulated data."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

from confirm_app import jobs
from confirm_app.actions import review, signoff
from confirm_app.actions.corrections import correct_result
from confirm_app.actions.files import upload_batch
from confirm_app.actions.methods import create_method
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.method import Method as Definition
from confirm_app.engine.method import Settings
from confirm_app.models import Method, Result, SitePolicy
from confirm_app.queries.signoff import AWAITS_REVIEW, content_digest
from confirm_app.readers.methods import read_analytes
from confirm_app.simulation import write_batch, write_demo
from tests.support.users import PASSWORD

WADA = "wada-td2023idcr"


def allow_unapproved_methods():
    """Unless the test has set a policy, the site is like an upgraded one: it approves batches of unapproved methods."""
    SitePolicy.objects.get_or_create(defaults={"approved_methods_only": False})


def method_from(actor, folder, standard=WADA, **settings):
    allow_unapproved_methods()
    definition = Definition(standard, read_analytes(folder / "method.csv"), Settings(**settings))
    return create_method(actor=actor, name=f"Method {Method.objects.count() + 1}", definition=definition)


def batch_from(actor, folder, standard=WADA, *, name="Batch", process=True, **settings):
    """Uploads a folder that is laid out for `evaluate`."""
    version = method_from(actor, folder, standard, **settings)
    paths = [path for path in sorted(folder.iterdir()) if path.suffix != ".csv" or path.name == "sequence.csv"]
    with ExitStack() as files:
        uploads = [(path.name, files.enter_context(path.open("rb"))) for path in paths]
        batch = upload_batch(actor=actor, name=name, method_version=version, uploads=uploads, simulated=True)
    return processed(batch) if process else batch


def processed(batch):
    jobs.run_pending()
    batch.refresh_from_db()
    return batch


def demo_batch(actor, **options):
    """The batch and its truth."""
    with tempfile.TemporaryDirectory() as folder:
        truth = write_demo(Path(folder))
        return batch_from(actor, Path(folder), **options), truth


def simulated_batch(actor, kind="srm", *, samples=2, analytes=4, seed=1, **options):
    with tempfile.TemporaryDirectory() as folder:
        truth = write_batch(Path(folder), kind=kind, samples=samples, analytes=analytes, seed=seed)
        return batch_from(actor, Path(folder), **options), truth


def review_all(actor, batch, injections=()):
    review.accept_together(actor=actor, batch=batch, injections=injections)
    waiting = batch.results.filter(AWAITS_REVIEW)
    for result in waiting.filter(injection__in=injections) if injections else waiting:
        review.accept_result(actor=actor, result=result, revision=result.revision)


def submitted(actor, batch, injections=()):
    allow_unapproved_methods()
    review_all(actor, batch, injections)
    batch.refresh_from_db()
    digest = content_digest(batch, list(injections or batch.injections.filter(signoff="in_review")))
    submission = signoff.submit(actor=actor, batch=batch, injections=injections, digest=digest, password=PASSWORD)
    batch.refresh_from_db()
    return submission


def approve(actor, submission, **options):
    return signoff.approve(actor=actor, submission=submission, digest=submission.digest, password=PASSWORD, **options)


def approved(analyst, supervisor, batch, injections=(), **options):
    submission = submitted(analyst, batch, injections)
    submission = approve(supervisor, submission, **options)
    batch.refresh_from_db()
    return submission


def result_of(batch, injection, analyte):
    return batch.results.get(injection__name=injection, analyte=analyte)


def corrected(actor, result, links=None, **decision):
    """Saves a decision, and returns the result as it then is."""
    arguments = {"revision": result.revision, "reason": "other", "comment": "To test.", "links": links}
    correct_result(actor=actor, result=result, decision=Decision(**decision), **arguments)
    return Result.objects.get(pk=result.pk)
