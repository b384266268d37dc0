"""A stored quantitative batch, made through the actions from simulated data."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

from msgspec.structs import replace

from confirm_app.actions.files import upload_batch
from confirm_app.actions.methods import create_method
from confirm_app.engine.method import NEW_SETTINGS
from confirm_app.engine.method import Method as Definition
from confirm_app.models import Method
from confirm_app.readers.methods import read_analytes, read_levels
from confirm_app.simulation.assay import CASES, write_assay
from tests.support.batches import WADA, processed

EVERY_QUANTITY_FIELD = {
    "unit": "µg/L",
    "curve": "through_zero",
    "weighting": "1/x2",
    "cutoff": 50.0,
    "lloq": 2.5,
    "uloq": 1250.0,
    "uncertainty_percent": 12.5,
    "acceptance": "ich_m10",
    "calibrator_percent": 10.0,
    "lowest_calibrator_percent": 25.0,
    "calibrators_in_use_percent": 80.0,
    "fewest_levels": 2,
    "qc_percent": 30.0,
    "qcs_passing_percent": 75.0,
    "qcs_passing_a_level_percent": 40.0,
    "blank_warning_percent": 5.0,
    "standard_low_percent": 25.0,
    "standard_high_percent": 150.0,
    "standard_lost_percent": 0.0,
}


def assay_batch(actor, samples=3, analytes=2, *, seed=0, cases=tuple(CASES), analyte_fields=None, **settings):
    """The injections are Cal 1 to 6, Wash, Negative control, QC low, Sample 001 and so on, and QC high.

    The drugs are Morphine, Amphetamine and so on. The last one's run is rejected. Morphine is positive in Sample 001,
    absent from Sample 002, and under its cut-off in Sample 003. `batch.truth` has the rest.
    """
    with tempfile.TemporaryDirectory() as name, ExitStack() as files:
        folder = Path(name)
        truth = write_assay(folder, samples=samples, analytes=analytes, seed=seed, cases=cases)
        levels, found = read_levels(folder / "levels.csv", read_analytes(folder / "method.csv"))
        found = [replace(analyte, **(analyte_fields or {})) if analyte.is_target else analyte for analyte in found]
        definition = Definition(WADA, found, replace(NEW_SETTINGS, **settings), levels=levels)
        version = create_method(actor=actor, name=f"Assay {Method.objects.count() + 1}", definition=definition)
        paths = [folder / "sequence.csv", *sorted(folder.glob("*.mzML"))]
        uploads = [(path.name, files.enter_context(path.open("rb"))) for path in paths]
        batch = upload_batch(actor=actor, name="Assay", method_version=version, uploads=uploads, simulated=True)
    batch.truth = truth
    return processed(batch)
