"""Short ways from built content to what the product makes of it."""

import numpy as np
import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Analyte, Method, Settings
from confirm_app.readers import limits
from confirm_app.readers.data import open_run
from confirm_app.readers.extraction import extract
from tests.support.data_files.mzml import document

TIMES = np.arange(400, 601, 2) / 100


def saved(folder, content, name="run.mzML"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(folder, content):
    """Each record with its two arrays as lists."""
    with open_run(saved(folder, content)) as run:
        return [(record, *(values.tolist() for values in record.read())) for record in run]


def refusal(folder, content):
    with pytest.raises(InputError) as caught:
        read(folder, content)
    assert str(caught.value).startswith("run.mzML: ")
    return str(caught.value)


def analyte(*ions, rt_min=5.0, name="A", **more):
    return Analyte(name, list(ions), rt_min, **more)


def extracted(folder, records, *analytes, store=None, **settings):
    content = records if isinstance(records, str | bytes) else document(*records)
    return extract(saved(folder, content), Method("", list(analytes), Settings(**settings)), store, name="run.mzML")


def traces(folder, records, *analytes, **settings):
    """Of all the analytes' ions, in one list."""
    with extracted(folder, records, *analytes, **settings) as extraction:
        return [trace for position in range(len(analytes)) for trace in extraction.traces(position)]


def levels(found):
    """Tests give each source a constant intensity of its own, which then shows where a trace came from."""
    return [trace.source.absent or set(trace.intensity.tolist()) for trace in found]


def peak(rt_min, height, times=TIMES, sigma_min=0.04):
    return height * np.exp(-0.5 * ((times - rt_min) / sigma_min) ** 2)


def set_limits(monkeypatch, **values):
    monkeypatch.setattr(limits, "LIMITS", limits.Limits(**values))
