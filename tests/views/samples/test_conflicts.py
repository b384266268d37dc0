"""A conflict is shown wherever the sample is worked on, and its answers leave every result in sight."""

from django.test import Client
from django.urls import reverse

from confirm_app.actions.joining import join_samples
from confirm_app.actions.reinjections import replace_injection
from confirm_app.models import Reinjection
from confirm_app.queries.samples import whole_sample
from tests.support.batch_pages import MARKUP, form_values, logged_in, map_of, text, texts
from tests.support.batches import approved, result_of, submitted
from tests.views.samples.conftest import urine

FORM = "//main//form[@method='post']"


def send(client, address, **values):
    return client.post(address, form_values(client.get(address), FORM) | values, follow=True)


def test_a_conflict_is_shown_on_the_way_to_a_signature_and_leads_to_the_sample(client, carried_over):
    batch = carried_over.batch
    result = result_of(batch, "First", "Analyte")
    for address in (batch.path, f"{batch.path}signoff/"):
        [notice] = texts(client.get(address), f"//*[@id='conflicts'][.//a[@href='{carried_over.path}']]")
        assert "U-1 conflict for Analyte" in notice
    assert "U-1: Conflict." in text(client.get(reverse("batch_submit", args=[batch.pk])))
    assert "results conflict" in text(client.get(f"/results/{result.pk}/"))
    assert texts(client.get(f"{batch.path}samples/"), "//tbody/tr")[0] == "U-1 2 First3 Again 1 conflict"
    page = client.get(carried_over.path)
    assert texts(page, "//*[@id='conclusions']//tbody/tr/*") == [
        "Analyte",
        "✕Conflict",
        "",
        "Identified",
        "Not detected",
    ]
    assert texts(page, "//li[.//svg]/a") == ["First", "Again"]
    for search in ("show=samples&sample=u-1", "sample=first", "show=samples&verdict=identified"):
        assert texts(client.get(f"/search/?{search}"), f"//tbody/tr[.//a[@href='{carried_over.path}']]"), search


def test_a_replaced_result_is_marked_on_every_page_that_shows_it(client, analyst, supervisor, carried_over):
    batch, address = carried_over.batch, f"{carried_over.path}replace/"
    first, again = whole_sample(carried_over).injections
    values = {"replaces": first.pk, "injection": again.pk, "why": f"Carry-over {MARKUP}"}
    refused = send(client, address, scope="some", **values)
    assert "Tick at least one" in text(refused) and form_values(refused, FORM)["why"] == values["why"]
    page = send(client, address, scope="some", analyte="Analyte", **values)
    assert f"Again replaces First for Analyte. Carry-over {MARKUP}" in texts(page, "//*[@id='replacements']")[0]
    assert "replaced" in map_of(client.get(batch.path))["First", "Analyte"]
    assert "replaced" not in map_of(client.get(batch.path))["Again", "Analyte"]
    identified, not_detected = texts(client.get(batch.path), "//nav[@aria-label='Verdicts']/a")
    assert identified.endswith("(1 replaced)") and "replaced" not in not_detected
    result = result_of(batch, "First", "Analyte")
    assert client.get(f"/results/{result.pk}/walk/").json()["replaced"] == [result.pk]
    assert "First (replaced)" in client.get(reverse("analyte_trends", args=[batch.pk, 0])).text
    marked = {
        batch.path: "//ol[@class='queue']/li",
        f"{batch.path}analytes/0/": "//ol[@id='tiles']/li",
        f"{batch.path}reports/": "//tbody/tr",
        reverse("injection_grid", args=[first.pk]): "//main",
        f"/results/{result.pk}/": "//*[@class='headline']",
        "/search/?analyte=Analyte": "//tbody/tr",
        f"{carried_over.path}?analyte=analyte": "//*[@id='traces']//li",
        f"{batch.path}signoff/": "//*[@id='findings']//tbody/tr",
    }
    for address, rows in marked.items():
        if address.endswith("signoff/"):
            submitted(analyst, batch)
        [row] = texts(client.get(address), f"{rows}[.//*[@class='badge replaced']]")
        assert "First" in row, address


def test_a_replacement_is_taken_back_and_a_colleagues_is_not_overlooked(client, supervisor, carried_over):
    first, again = whole_sample(carried_over).injections
    address = f"{carried_over.path}conclude/?analyte=Analyte"
    stale = form_values(client.get(address), FORM)
    replace_injection(actor=supervisor, injection=again, replaces=first, reason="The needle was not washed")
    assert "needle was not washed" in text(client.post(address, stale | {"do": "inconclusive", "why": "Unclear"}))
    page = send(client, reverse("replacement_take_back", args=[Reinjection.objects.get().pk]), why="It was washed")
    assert "It was washed" in texts(page, "//*[@id='history']//tbody/tr")[0]
    assert whole_sample(carried_over).conflicts


def test_an_analyst_concludes_with_a_reason_and_takes_it_back(client, carried_over):
    address, again = f"{carried_over.path}conclude/?analyte=Analyte", whole_sample(carried_over).injections[1]
    assert "Tick the results" in text(send(client, address, do="rely", why="Carry-over"))
    page = send(client, address, do="rely", relied_on=again.pk, why="Carry-over")
    assert texts(page, "//*[@id='traces']/header/span") == ["–Not detected", "By an analyst"]
    assert texts(page, "//*[@class='tile-note']") == ["Not relied on", "Relied on"]
    send(client, address, do="take_back", why="Too hasty")
    assert whole_sample(carried_over).conflicts
    send(client, address, do="inconclusive", relied_on=again.pk, why="No urine is left")
    assert whole_sample(carried_over).conclusion("Analyte").verdict == "inconclusive"


def test_a_conflict_with_an_approved_result_awaits_a_supervisor_on_home(client, analyst, supervisor):
    earlier = urine(analyst, First="identified")
    approved(analyst, supervisor, earlier.batch)
    join_samples(actor=analyst, sample=earlier, other=urine(analyst, Again="not_detected"))
    link, supervisors = f"//tr[.//a[@href='{earlier.path}']]", logged_in(Client(), supervisor)
    assert ["Conflict" in row for row in texts(supervisors.get("/"), link)] == [True]
    assert not texts(client.get("/"), link)
    assert "Approved: First in" in texts(supervisors.get(earlier.path), "//*[@id='disputes']")[0]
