"""A simulated GC batch with what the demonstration lacks: spectra, markers, two references and awkward samples."""

import numpy as np
from django.urls import reverse
from msgspec.structs import replace

from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.methods import create_method
from confirm_app.engine.method import Analyte, Ion
from confirm_app.models import Method, Result
from confirm_app.simulation.chemistry import Compound, Elution
from confirm_app.simulation.folder import Vial, write_folder
from confirm_app.simulation.instruments import record_gc
from tests.support.batches import batch_from, processed

RT_MIN, SIGMA_MIN, FOREIGN_MZ, SECOND_PEAK_MIN = 3.5, 0.015, 251, 3.8
MARKERS = {1000: 3.0, 1100: 4.0}  # so the target's RTi is 1050
HOSTILE = '<img src=x onerror=alert(1)><a href="//x.invalid">%{x}</a> & </script>'
FETCH = {"Accept": "application/json"}


def _compound(name, rt_min, heights, **fields):
    ions = [Ion(mz, polarity="positive", kind="molecular" if mz == max(heights) else "fragment") for mz in heights]
    return Compound(Analyte(name, ions, rt_min, **fields), rt_min, SIGMA_MIN, 1e6 * np.array(list(heights.values())))


def gc_batch(actor, folder, standard="aorc-2016", *, analyte="Target", suffix="", **settings):
    target = _compound(analyte, RT_MIN, {390: 1, 300: 0.6, 210: 0.4, 77: 0.2})
    markers = [
        _compound(f"Marker {index}", rt_min, {index / 10: 1}, marker_index=index) for index, rt_min in MARKERS.items()
    ]
    foreign = _compound("Foreign", RT_MIN + 1.3 * SIGMA_MIN, {FOREIGN_MZ: 1.5})
    extras = {
        "foreign": [(foreign, [Elution(foreign.rt_min, SIGMA_MIN, foreign.heights)])],
        "double": [(target, [Elution(SECOND_PEAK_MIN, SIGMA_MIN, target.heights)])],
    }
    roles = {"first": "reference", "blank": "blank", "foreign": "sample", "double": "sample", "last": "reference"}
    vials = []
    for name, role in roles.items():
        present = [*markers, target] if role == "sample" else markers
        vials.append(Vial(f"{name}.mzML", name + suffix, role, {one.analyte.name: "present" for one in present}))

    def record(path, injection, rng):
        record_gc(path, [*injection, *extras.get(path.stem, [])], rng, None)

    write_folder(folder, [target, *markers], vials, record, np.random.default_rng(1))
    return batch_from(actor, folder, standard, **settings)


def reprocessed(actor, batch, **changes):
    """With these fields of the method changed."""
    definition = replace(batch.method_version.definition, **changes)
    version = create_method(actor=actor, name=f"Method {Method.objects.count() + 1}", definition=definition)
    reprocess_batch(actor=actor, batch=batch, method_version=version, why="To test.")
    return processed(batch)


def content(client, result, **query):
    response = client.get(reverse("result_content", args=[result.pk]), query, headers=FETCH)
    assert response.status_code == 200, response.text
    return response.json()


def post(client, route, result, **fields):
    return client.post(reverse(route, args=[result.pk]), {"revision": result.revision, **fields}, headers=FETCH)


def saved(client, result, **fields):
    """Saves a correction through the form, and returns the result as it then is."""
    response = post(client, "result_correct", result, reason="other", comment="As seen.", **fields)
    assert response.status_code == 200, response.text
    return Result.objects.get(pk=result.pk)
