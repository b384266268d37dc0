from urllib.parse import urlencode

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from lxml import html

from confirm_app.engine.method import Ion
from confirm_app.models import MarkerSet

NEW = "/libraries/markers/new/"
TYPED = {
    "name": "Ours",
    "marker.name": ["Late", "", "Early"],
    "marker.marker_index": ["200", "", "100"],
    "marker.rt_min": ["", "", "2.5"],
}


@pytest.fixture(autouse=True)
def logged_in(client, analyst):
    client.force_login(analyst)


def test_the_presets_are_shown(client):
    page = client.get(reverse("marker_set_list"))
    assert [(name, len(markers)) for name, markers, _ in page.context["sets"]] == [("RTi-P", 12), ("RTi-N", 6)]


def test_a_set_starts_from_a_preset_or_from_alkanes(client):
    ampicillin = ("Ampicillin-d5", "100", "4.6", "353.13373 negative 10 ppm")  # 349.10963 + 5 × 1.006277 − 1.007276
    assert client.get(NEW, {"like": "RTi-N"}).context["rows"][1] == ampicillin
    rows = client.get(NEW, {"first": 10, "last": 16, "step": 2}).context["rows"]
    assert [row.marker_index for row in rows] == ["1000", "1200", "1400", "1600"]


@pytest.mark.parametrize(("first", "said"), [(20, "at least two alkanes"), (9, "C11 or later"), ("x", "whole number")])
def test_an_impossible_series_of_alkanes_is_refused_at_its_form(client, first, said):
    page = client.get(NEW, {"first": first, "last": 10, "step": 2})
    assert page.status_code == 200 and said in page.text and f'name="first" value="{first}"' in page.text


def test_a_set_is_saved_changed_and_removed(client):
    client.post(NEW, TYPED)
    own = MarkerSet.objects.get()
    assert own.markers == [("Early", 100, 2.5), ("Late", 200, None)]
    address = reverse("marker_set_edit", args=[own.pk])
    client.post(address, TYPED | {"name": "Renamed", "revision": 1})
    assert "Someone else changed" in client.post(address, TYPED | {"revision": 1}).text
    assert MarkerSet.objects.get().name == "Renamed"
    client.post(reverse("marker_set_remove", args=[own.pk]))
    assert not MarkerSet.objects.exists()


def test_a_refused_form_keeps_what_was_typed(client):
    page = client.post(NEW, TYPED | {"marker.rt_min": ["", "", "soon"]})
    assert "Row 2: the time must be a number" in page.text
    assert page.context["rows"][:2] == [("Late", "200", "", ""), ("Early", "100", "soon", "")]


def test_an_imported_set_is_shown_first_and_saved_with_its_ions(client):
    file = SimpleUploadedFile("Our markers.csv", b"marker,index,q1,q3\nB,100,,\nA,0,289.2,152.1\nA,0,289.2,165.1\n")
    page = client.post(reverse("marker_set_import"), {"file": file})
    assert not MarkerSet.objects.exists()
    form = html.fromstring(page.text).xpath("//main//form")[0]
    client.post(form.action, urlencode(form.form_values()), content_type="application/x-www-form-urlencoded")
    own = MarkerSet.objects.get()
    assert (own.name, own.markers) == ("Our markers", [("A", 0, None), ("B", 100, None)])
    assert own.ions == {"A": [Ion(152.1, 289.2, quantifier=True), Ion(165.1, 289.2)]}
    assert client.get(NEW, {"like": own.name}).context["rows"][0].ions == "289.2 > 152.1; 289.2 > 165.1"


def test_ions_are_checked_as_in_a_method(client):
    assert "Row 2: ion 57 is listed twice" in client.post(NEW, TYPED | {"marker.ions": ["", "", "57; 57"]}).text
