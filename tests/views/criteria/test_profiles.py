import pytest
from django.urls import reverse
from lxml import html

from confirm_app.actions.profiles import add_profile_version, create_profile
from confirm_app.engine.standards import STANDARDS
from confirm_app.models import ProfileVersion
from tests.support.peak_tables import FBI, ISO, WADA

NEW = f"/profiles/standards/{WADA}/new/"


@pytest.fixture(autouse=True)
def logged_in(client, supervisor):
    client.force_login(supervisor)


def filled(response):
    """What a browser would send from the page's form."""
    values = {}
    for name, value in html.fromstring(response.text).get_element_by_id("profile").form_values():
        values.setdefault(name, []).append(value)
    return values


@pytest.mark.parametrize("standard", STANDARDS)
def test_an_untouched_form_departs_from_nothing(client, standard):
    address = reverse("profile_new", args=[standard])
    client.post(address, filled(client.get(address)) | {"name": "Plain"})
    assert ProfileVersion.objects.get().changes == {}
    assert STANDARDS[standard].edition in client.get(reverse("standard_detail", args=[standard])).text


def test_numbers_and_bands_are_saved_and_shown_as_departures(client):
    typed = {"name": "<i>Urine</i>", "note": "Validated", "rt_min": "0.05", "ratio_bands.absolute": ["15", "", "5"]}
    page = client.post(NEW, filled(client.get(NEW)) | typed, follow=True)
    changes = ProfileVersion.objects.get().changes
    assert (changes["rt_min"], [band["absolute"] for band in changes["ratio_bands"]]) == (0.05, [15, 0, 5])
    assert [(row.parameter.name, row.effect) for row in page.context["changed"]] == [
        ("rt_min", "stricter"),
        ("ratio_bands", "looser"),
    ]
    assert "Laboratory criteria (profile &lt;i&gt;Urine&lt;/i&gt;, version 1), looser than WADA TD2023IDCR" in page.text
    assert "! Looser" in client.get("/profiles/").text


def test_a_switch_survives_the_next_version(client, supervisor):
    first = create_profile(actor=supervisor, name="Water", standard=ISO, changes={"indicated_is_not_identified": True})
    address = reverse("profile_edit", args=[first.pk])
    client.post(address, filled(client.get(address)) | {"min_points": "4"})
    assert first.profile.latest.changes == {"indicated_is_not_identified": True, "min_points": 4}


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"rt_min": "0,2"}, "It must be a number"),
        ({"rt_min": "nan"}, "It must be a number"),
        ({"min_ions": "2.5"}, "Must be a whole number"),
        ({"ratio_bands.from": ["50", "50", "1"]}, "Two bands start at the same abundance"),
        ({"ratio_bands.from": ["50", "x", "1"]}, "band 2 starts must be a number"),
        ({"rt_min": "0.2"}, "Say why"),
    ],
)
def test_a_refused_form_keeps_what_was_typed(client, typed, words):
    page = client.post(NEW, filled(client.get(NEW)) | {"name": "Urine"} | typed)
    assert words in page.text
    kept = filled(page)
    assert kept["name"] == ["Urine"]
    assert all(kept[name] == ([value] if isinstance(value, str) else value) for name, value in typed.items())
    assert not ProfileVersion.objects.exists()


def test_a_stale_form_is_refused_once(client, supervisor):
    first = create_profile(actor=supervisor, name="Urine", standard=WADA, changes={})
    address = reverse("profile_edit", args=[first.pk])
    typed = filled(client.get(address)) | {"min_ions": "4"}
    add_profile_version(actor=supervisor, profile=first.profile, changes={"min_ions": 5}, based_on=1)
    refused = client.post(address, typed)
    assert "saved version 2 while you were editing" in refused.text
    client.post(address, filled(refused))
    assert (first.profile.latest.number, first.profile.latest.changes) == (3, {"min_ions": 4})


def test_an_analyst_reads_and_cannot_edit(client, analyst):
    client.force_login(analyst)
    assert "Start a profile" not in client.get("/profiles/").text
    assert client.get(NEW).status_code == 403


def test_a_limit_that_the_standard_lacks_can_be_added_and_taken_away(client):
    address = reverse("profile_new", args=[FBI])
    page = client.post(address, filled(client.get(address)) | {"name": "Blood", "rt_min": "0.1"}, follow=True)
    assert [(row.parameter.name, row.effect) for row in page.context["changed"]] == [("rt_min", "stricter")]
    first = ProfileVersion.objects.get()
    address = reverse("profile_edit", args=[first.pk])
    client.post(address, filled(client.get(address)) | {"rt_min": ""})
    assert (first.changes, first.profile.latest.changes) == ({"rt_min": 0.1}, {})
