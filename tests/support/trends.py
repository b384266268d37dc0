"""A simulated method whose batches hold controls with chosen ion ratios."""

import io
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from confirm_app.actions.files import upload_batch
from confirm_app.actions.methods import create_method
from confirm_app.engine.method import Analyte, Ion, Method
from confirm_app.queries.trends.chart import TrendChoice
from confirm_app.simulation import Chromatogram, write_mzml
from tests.support.batches import WADA, allow_unapproved_methods, processed
from tests.support.recordings import ROLES, Eluting

IONS = [Ion(200, 300, "positive"), Ion(150, 300, "positive")]
RATIO = "ion_ratio:300>150/300>200"
OF_REFERENCES = TrendChoice("Analyte", RATIO, role="reference")
FIRST_DAY = datetime(2026, 3, 1, 12, tzinfo=UTC)


def trend_method(actor):
    allow_unapproved_methods()
    return create_method(actor=actor, name="Followed", definition=Method(WADA, [Analyte("Analyte", IONS, 6)])).method


def batch_on(day, actor, method, lot="A", **ratios):
    """`ratios` are in percent, by a name that begins with its role; None gives no peak. Days count from 0."""
    rng, times_min = np.random.default_rng(day), np.arange(5.4, 6.6, 0.008)
    uploads, sequence = [], ["order,file,name,role"]
    with tempfile.TemporaryDirectory() as folder:
        for order, (name, ratio) in enumerate(ratios.items(), 1):
            signals = Eluting(6, {200: 100 * bool(ratio), 150: ratio or 0}).signals(times_min)
            traces = [10 * signal + rng.normal(200, 15, len(times_min)) for _, _, signal in signals]
            path, started_at = Path(folder) / f"{order}.mzML", FIRST_DAY + timedelta(days=day, minutes=order)
            chromatograms = [Chromatogram(ion, times_min, trace) for ion, trace in zip(IONS, traces, strict=True)]
            write_mzml(path, chromatograms=chromatograms, started_at=started_at)
            uploads.append((path.name, io.BytesIO(path.read_bytes())))
            sequence.append(f"{order},{path.name},{name},{ROLES.get(name.split('_')[0], 'sample')}")
    uploads.append(("sequence.csv", io.BytesIO("\n".join(sequence).encode())))
    options = {"name": f"Day {day}", "simulated": True, "material_lot": lot}
    return processed(upload_batch(actor=actor, method_version=method.latest, uploads=uploads, **options))
