"""What the screening pages refuse and leave out."""

import json

import pytest
from django.urls import reverse

from confirm_app.models import MethodDraft
from confirm_app.simulation.screen import MARKER_MZ, Eluent
from confirm_app.views.results.grid import injection as injection_grid
from tests.support.batches import result_of
from tests.support.peak_tables import RTI, WADA
from tests.support.screens import ATRAZINE, CAFFEINE, at, marked, screen


@pytest.fixture
def batch(client, analyst, tmp_path):
    client.force_login(analyst)
    rival = Eluent(5.8, [(MARKER_MZ[3], 1.5e5)])
    return screen(analyst, tmp_path, {"Blank": marked(at(150, CAFFEINE)), "Sample": marked(at(275, ATRAZINE), rival)})


def test_only_a_samples_hits_are_confirmed_unless_others_are_ticked(client, batch):
    def drafted(**form):
        answer = client.post(reverse("batch_confirm_hits", args=[batch.pk]), {"standard": WADA} | form)
        return answer.status_code, [
            one["name"] for d in MethodDraft.objects.all() for one in json.loads(d.text)["analytes"]
        ]

    near_miss, absent = (result_of(batch, "Sample", name).pk for name in ("Atrazine", "Clenbuterol"))
    assert drafted(which="all") == drafted(which="ticked") == (400, [])
    assert drafted(which="ticked", result=near_miss, standard=RTI) == (400, [])
    assert drafted(which="ticked", result=absent) == (409, [])
    assert drafted(which="ticked", result=near_miss) == drafted(which="ticked", result=near_miss) == (302, ["Atrazine"])


def test_a_doubtful_marker_is_named(client, batch):
    page = client.get(reverse("batch_screening", args=[batch.pk])).text
    assert "Marker 400 in Sample</a>: The search window also holds a peak at 5.80 min." in page
    assert "The peak is doubtful: Marker 400 in Sample." in client.get(batch.path).text


def test_a_large_screens_grid_leaves_out_the_empty_tiles(client, batch, monkeypatch):
    monkeypatch.setattr(injection_grid, "MOST_TILES", 5)
    address = reverse("injection_grid", args=[batch.injections.get(name="Blank").pk])
    few, every = (client.get(address + query) for query in ("", "?empty=1"))
    assert (len(few.context["tiles"]), len(every.context["tiles"])) == (5, 7)
    assert "Also show 2 without a peak" in few.text
