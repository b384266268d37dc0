from datetime import UTC, datetime
from itertools import product

import pytest
from lxml import html

from confirm_app.models import Batch
from confirm_app.queries import search
from tests.support.batch_pages import MARKUP, logged_in, query_count, text, texts
from tests.support.batches import demo_batch, simulated_batch


@pytest.fixture(autouse=True)
def _logged_in(client, analyst):
    logged_in(client, analyst)


def listed(client, **query):
    return texts(client.get("/search/", query), "//tbody//th/a")


def test_every_mix_of_filters_finds_what_the_truth_holds(client, analyst):
    truths = {"Demo": demo_batch(analyst, name="Demo")[1], "Other": simulated_batch(analyst, name="Other")[1]}
    filters = (
        ("", "sim-1001", "BLANK"),
        ("", "furo", "ed 00"),
        ("identified", "not_detected"),
        ("", "sample", "blank"),
    )
    for sample, analyte, verdict, role in product(*filters):
        expected = sorted(
            (name, t.file, t.analyte)
            for name, truth in truths.items()
            for t in truth
            if sample.lower() in t.file.lower() and analyte in t.analyte.lower()
            if t.verdict == verdict and role in ("", t.role)
        )
        criteria = search.SearchTerms(sample=sample, analyte=analyte, verdict=verdict, role=role)
        found, following = search.find_results(criteria)
        found += search.find_results(criteria, following)[0] if following else []
        assert sorted((r.batch.name, r.injection.file_name, r.analyte) for r in found) == expected
        assert {batch.name for batch in search.find_batches(criteria)[0]} == {name for name, _, _ in expected}


def test_the_page_lists_results_or_their_batches(client, demo):
    query = {"verdict": "identified", "role": "sample"}
    assert listed(client, **query) == ["Clenbuterol"]
    assert listed(client, **query, show="batches") == ["Batch"]
    assert "Nothing matches" in text(client.get("/search/", {"analyte": "cocaine"}))


def test_state_and_dates(client, demo):
    Batch.objects.update(created_at=datetime(2024, 3, 15, 12, tzinfo=UTC))
    assert listed(client, state="in_review", since="2024-03-15", until="2024-03-15") == ["Batch"]
    assert (
        not listed(client, state="approved") + listed(client, since="2024-03-17") + listed(client, until="2024-03-13")
    )


def test_a_sample_is_found_before_its_batch_has_results(client, analyst):
    simulated_batch(analyst, process=False, name="Waiting")
    assert listed(client, sample="sample 002") == ["Waiting"]


def test_names_are_text_in_any_letter_case(client, demo):
    demo.injections.filter(name="SIM-1001").update(name=f"MÜLLER (b) 5% {MARKUP}")
    for part in ("müller (B", "5%", MARKUP):
        assert listed(client, sample=part, verdict="identified") == ["Clenbuterol"]
    assert MARKUP in text(client.get("/search/", {"sample": "5%"}))
    assert not listed(client, sample="S_M") + listed(client, sample="ü.*")


def test_next_leads_through_every_result_once(client, analyst, monkeypatch):
    monkeypatch.setattr(search, "RESULTS_A_PAGE", 7)
    batches = [simulated_batch(analyst, samples=1, analytes=1)[0] for _ in range(4)]
    seen, following = [], ["?show=results"]
    while following:
        page = html.fromstring(client.get(f"/search/{following[0]}").text)
        seen += page.xpath("//tbody//th/a/@href")
        following = page.xpath("//a[@rel='next']/@href")
    assert seen == [f"/results/{result.pk}/" for batch in batches[::-1] for result in batch.results.order_by("pk")]


@pytest.mark.parametrize("query", ["since=soon", "until=0001-01-01", "verdict=guilty", "sample=%00"])
def test_a_bad_filter_is_marked(client, query):
    assert texts(client.get(f"/search/?{query}"), "//ul[contains(@class, 'errorlist')]")


def test_queries_do_not_grow_with_a_batch(client, analyst):
    simulated_batch(analyst, samples=1, analytes=1, name="Small")
    simulated_batch(analyst, samples=4, analytes=4, name="Large")
    small, large = (query_count(client, f"/search/?show=results&batch={name}") for name in ("small", "large"))
    assert small == large
