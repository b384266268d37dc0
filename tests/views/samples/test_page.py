"""What a sample's page puts first, and what it shows while the sample changes."""

from django.urls import reverse

from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.withdrawing import withdraw_injection
from confirm_app.queries import search
from tests.support.assays import assay_batch
from tests.support.batch_pages import text, texts
from tests.support.batches import approved, processed
from tests.support.samples import replaced, sample_in
from tests.support.signing import edited

ANALYTES = "//*[@id='conclusions']//tbody/tr/th"


def test_a_positive_goes_before_the_methods_order_and_a_dilution_is_named(client, analyst):
    batch = assay_batch(analyst, samples=2, analytes=3, cases=("absent", "over_cutoff", "absent"))
    edited(analyst, batch, {"Sample 001": {"dilution": 2.0}})
    page = client.get(batch.samples.first().path)
    assert texts(page, ANALYTES) == ["Amphetamine", "Benzoylecgonine"]  # the last one's run is rejected
    assert texts(page, "//details//li/a[contains(@href, 'analyte=')]") == ["Morphine"]
    assert "diluted ×2" in texts(page, "//*[@id='traces']//li")[0]
    assert texts(client.get(f"{batch.samples.first().path}?analyte=morphine"), "//*[@id='traces']//h2") == ["Morphine"]


def test_the_page_follows_processing_a_withdrawal_and_the_approval(client, analyst, supervisor, carried_over):
    batch = carried_over.batch
    reprocess_batch(actor=analyst, batch=batch, why="A second try")
    page = client.get(carried_over.path)
    assert "This batch is processing" in text(page) and not texts(page, "//main//svg")
    withdraw_injection(actor=analyst, injection=processed(batch).injections.get(name="Again"), why="Of another run")
    approved(analyst, supervisor, processed(batch))
    page = client.get(carried_over.path)
    first, again = texts(page, "//*[@id='injections']//tbody/tr")
    assert f"R{batch.pk:06}-002, version 1" in first and again.startswith("Again Withdrawn")
    history = texts(page, "//*[@id='history']")[0]
    assert [words for words in ("A second try", "Of another run", "supervisor Approved") if words not in history] == []


def test_search_pages_through_samples(carried_over, monkeypatch):
    monkeypatch.setattr(search, "SAMPLES_A_PAGE", 1)
    first, following = search.find_samples(search.SearchTerms())
    second, end = search.find_samples(search.SearchTerms(), following)
    assert (sorted(map(str, first + second)), end) == (["Theirs", "U-1"], None)


def test_a_replaced_amount_is_marked_on_its_curve_and_in_the_table_below(client, analyst):
    batch = assay_batch(analyst, samples=2, cases=("over_cutoff",))
    edited(analyst, batch, {name: {"sample_id": "U-1"} for name in ("Sample 001", "Sample 002")})
    replaced(analyst, sample_in(batch), "Sample 001", "Sample 002")
    page = client.get(reverse("analyte_curve", args=[batch.pk, 0]))
    assert texts(page, "//th[*[@class='badge replaced']]/a") == ["Sample 001"]
    assert ("Sample 001 (replaced)" in page.text, "Sample 002 (replaced)" in page.text) == (True, False)
