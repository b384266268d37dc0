"""Simulated batches of controls, and a signed validation of them."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

from confirm_app.actions.files import upload_batch
from confirm_app.actions.methods import create_method
from confirm_app.actions.validation_reports import sign_validation
from confirm_app.engine.method import NEW_SETTINGS, Method
from confirm_app.models import Batch
from confirm_app.queries.validation.study import study_of
from confirm_app.readers.methods import read_analytes, read_levels
from confirm_app.simulation.assay import CALIBRATORS, AssayVial, write_vials
from tests.support.batches import WADA, processed
from tests.support.users import PASSWORD

CURVE = [AssayVial(level, "reference", level) for level in CALIBRATORS]


def qcs(count, level="QC low"):
    return [AssayVial(f"{level} {number + 1}", "positive_control", level) for number in range(count)]


def run_of(actor, vials, seed, version=None):
    """Of morphine. Without a version, it makes the method too."""
    with tempfile.TemporaryDirectory() as name, ExitStack() as files:
        folder = Path(name)
        write_vials(folder, vials, analytes=1, seed=seed)
        if version is None:
            levels, analytes = read_levels(folder / "levels.csv", read_analytes(folder / "method.csv"))
            definition = Method(WADA, analytes, NEW_SETTINGS, levels=levels)
            version = create_method(actor=actor, name="Opiates", definition=definition)
        paths = [folder / "sequence.csv", *sorted(folder.glob("*.mzML"))]
        uploads = [(path.name, files.enter_context(path.open("rb"))) for path in paths]
        batch = upload_batch(actor=actor, name=f"Run {seed}", method_version=version, uploads=uploads, simulated=True)
    return processed(batch)


def batch_ids(method):
    return list(Batch.objects.filter(method_version__method=method).values_list("pk", flat=True))


def signed_validation(supervisor, method, **options):
    ids = batch_ids(method)
    options = {"digest": study_of(method, ids).digest, "password": PASSWORD} | options
    return sign_validation(actor=supervisor, method=method, batch_ids=ids, **options)
