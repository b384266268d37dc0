"""Simulated injections with a known drift, and requests as the grid's script sends them."""

import numpy as np
from django.urls import reverse

from confirm_app.engine.method import Analyte, Ion
from confirm_app.simulation.chemistry import Compound
from confirm_app.simulation.folder import Vial, write_folder
from confirm_app.simulation.instruments import record_srm
from tests.support.batches import batch_from
from tests.views.results.builders import FETCH

RT_MIN = 3.0
DRIFTS_MIN = {"reference": 0.0, "early": -0.04, "late": 0.06, "later": 0.09}


def drifting_batch(actor, folder, without_standard=()):
    """The files named in `without_standard` do not hold the internal standard's transitions."""
    standard = Analyte("Drug-d3", [Ion(mz, 303.1) for mz in (168.1, 124.1)], RT_MIN, is_internal_standard=True)
    drug = Analyte("Drug", [Ion(mz, 300.1) for mz in (165.1, 121.1, 91.1)], RT_MIN, internal_standard=standard.name)
    compounds = [
        Compound(one, RT_MIN, 0.028, 1e5 * np.array([1, 0.6, 0.3])[: len(one.ions)]) for one in (drug, standard)
    ]
    present = dict.fromkeys((drug.name, standard.name), "present")
    vials = [Vial(f"{name}.mzML", name, name if name == "reference" else "sample", present) for name in DRIFTS_MIN]

    def record(path, injection, rng):
        rt_min = RT_MIN + DRIFTS_MIN[path.stem]
        moved = [(compound, [peak._replace(rt_min=rt_min) for peak in peaks]) for compound, peaks in injection]
        record_srm(path, moved[:1] if path.stem in without_standard else moved, rng, points=200)

    write_folder(folder, compounds, vials, record, np.random.default_rng(1))
    return batch_from(actor, folder)


def shown(*results):
    return " ".join(f"{result.pk}:{result.revision}" for result in results)


def send(client, route, *results, **fields):
    address = reverse(route, args=[results[0].batch_id])
    return client.post(address, {"results": shown(*results), **fields}, headers=FETCH)


def tiles(client, batch, position=0):
    """By the injection's name."""
    context = client.get(reverse("analyte_detail", args=[batch.pk, position])).context
    return {tile.result.injection.name: tile for tile in context["tiles"]}
