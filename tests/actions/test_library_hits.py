"""A result's library hits: on its page, before the signer, in the report and in the package."""

import pytest
from django.urls import reverse
from msgspec.structs import replace

from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.libraries import remove_library
from confirm_app.api.replies.results import result_replies, results
from confirm_app.engine.batch.rankings import rankings_of, with_rankings
from confirm_app.engine.batch.reservations import reservations
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.evidence.library_hits import hit_faults
from confirm_app.evidence.verification import verify_package
from confirm_app.models import Result
from confirm_app.readers.libraries import write_msp
from tests.engine.library.test_search import searcher
from tests.support import batches, reports
from tests.support.libraries import imported

NAME = "Simulated 001"


@pytest.fixture
def result(analyst):
    """An identification, judged before there was a library."""
    batch, _ = batches.simulated_batch(analyst, "gc_full_scan", samples=2, analytes=1, standard="fbi-tox104")
    return batch.results.filter(injection__role="sample", verdict="identified").earliest("pk")


def entry(result, name, formula, extra=0.0):
    """A share `extra` of its intensity is on an ion that the peak lacks, so it scores about 100 × (1 − extra)."""
    peaks = [(mz, height) for mz, height in result.current.outcome.peak.spectra[0].peaks]
    foreign = [(444.0, sum(height for _, height in peaks) * extra / (1 - extra))] * bool(extra)
    return LibrarySpectrum(name, sorted(peaks + foreign), formula=formula)


def with_isomer(actor, result):
    entries = [
        entry(result, NAME, "C9H13N", 0.02),
        entry(result, "Isomer <b>", "H13C9N"),
        entry(result, "Far", "CO", 0.6),
    ]
    return imported(actor, write_msp(entries).encode())


def reprocessed(actor, result):
    batches.processed(reprocess_batch(actor=actor, batch=result.batch, why="With the new library."))
    return Result.objects.get(pk=result.pk)


def test_an_isomer_is_a_doubt_that_outlives_its_library(analyst, supervisor, client, result, tmp_path):
    library = with_isomer(analyst, result)
    result = reprocessed(analyst, result)
    outcome, batch = result.current.outcome, result.batch
    [ranking] = outcome.rankings
    assert [(hit.entry.name, round(hit.forward)) for hit in ranking.hits] == [
        ("Isomer <b>", 100),
        (NAME, 98),
        ("Far", 40),
    ]
    doubt = "Isomer <b> has the analyte's formula and matches as well (100.0 against 98.0)"
    assert (result.verdict, ranking.own.rank) == ("identified", 2) and doubt in reservations(outcome, "sample")[0]
    client.force_login(analyst)
    batches.review_all(analyst, batch)
    assert "Isomer &lt;b&gt; has the analyte" in client.get(reverse("batch_submit", args=[batch.pk])).text
    batches.approved(analyst, supervisor, batch)

    remove_library(actor=analyst, library=library, reason="Outdated")
    assert f"In the library search, {NAME} is hit 2." in client.get(reverse("result_detail", args=[result.pk])).text
    text = reports.report_text(analyst, batch)
    assert doubt in text and "Spectra searched: Public (3)" in text and "3 Far CO Public 40.0 40.0" in text
    found = verify_package(reports.packed(reports.unpacked(analyst, batch), tmp_path))
    assert found.differences == [] and any("libraries are not in the package" in note for note in found.notes)
    forged = replace(ranking, hits=[replace(ranking.hits[0], forward=60.0), *ranking.hits[1:]])
    assert "Isomer <b> are recorded as (60.0" in next(hit_faults(replace(outcome, rankings=[forged])))


def test_a_new_library_reaches_a_result_only_with_a_new_revision_and_a_new_review(analyst, result):
    with_isomer(analyst, result)
    result = batches.corrected(analyst, result, hold="withheld")
    assert result.current.outcome.rankings == []  # its spectrum is the same
    result = batches.corrected(analyst, result)
    batches.review_all(analyst, result.batch)
    result = reprocessed(analyst, result)
    assert (result.review, result.current.outcome.doubts[0].kind) == ("", "library")
    result = batches.corrected(analyst, result, no_peak=True)
    assert result.current.outcome.rankings == []
    assert batches.corrected(analyst, result).current.outcome.rankings[0].own.rank == 2


def test_which_hits_are_doubts(result):
    outcome, analyte = result.current.outcome, result.batch.method_version.definition.analytes[0]

    def doubt(*rows, formula="C9H13N"):
        own = replace(analyte, formula=formula)
        rankings = rankings_of(outcome, own, searcher([entry(result, *row) for row in rows]), {})
        return " ".join(each.message for each in with_rankings(outcome, own, rankings).doubts if each.kind == "library")

    assert "as well (96.0 against 100.0)" in doubt((NAME, None), ("B", "C9H13N", 0.04))
    assert doubt((NAME, None), ("B", "C9H13N", 0.06), ("C", "C10H15N"), (NAME.upper(), "C9H13N")) == ""
    assert "B may be an isomer" in doubt((NAME, None), ("B", None))
    assert "B has the analyte's formula" in doubt((NAME, "C12H21NSi"), ("B", "C12H21NSi"))
    assert "B has another formula and matches better" in doubt((NAME, None, 0.2), ("B", "C10H15N"))
    assert "No hit has the analyte's name" in doubt(("B", "C9H13N", 0.1))
    assert doubt(("B", "C9H13N", 0.6)) == doubt(("B", "C9H13N"), formula=None) == ""
    crowd = [(f"Homologue {i}", "C10H15N", 0.01) for i in range(8)]
    assert "B has the analyte's formula" in doubt((NAME, None), *crowd, ("B", "C9H13N", 0.03))


TESTOSTERONE, EPITESTOSTERONE = "MUMGGOZAMZWBJJ-DYKIIFRCSA-N", "MUMGGOZAMZWBJJ-KZYORJDKSA-N"
FLAT = "MUMGGOZAMZWBJJ-UHFFFAOYSA-N"


def test_a_synonym_is_no_isomer_and_the_api_lists_the_hits(analyst, result):
    outcome, analyte = result.current.outcome, result.batch.method_version.definition.analytes[0]

    def pair(own, other):
        return [replace(entry(result, NAME, "C19H28O2", 0.02), **own), replace(entry(result, "B", None), **other)]

    def is_doubted(own, other):
        rankings = rankings_of(outcome, analyte, searcher(pair(own, other)), {})
        return any(doubt.kind == "library" for doubt in with_rankings(outcome, analyte, rankings).doubts)

    key, flat, cas = {"inchikey": TESTOSTERONE}, {"inchikey": FLAT}, {"cas": "58-22-0"}
    assert not (is_doubted(key, key) or is_doubted(cas, cas) or is_doubted(flat | cas, flat | cas))
    assert is_doubted(flat, flat) and is_doubted(key, cas) and is_doubted(key | cas, key | {"cas": "481-30-1"})
    assert is_doubted(key | cas, cas | {"inchikey": EPITESTOSTERONE})

    padded = write_msp(pair(key | cas, cas)).replace("58-22-0", "000058-22-0; NIST#: 1", 1)
    unchecked = [replace(entry(result, "Far", "CO", 0.6), cas="58-22-1", inchikey="N/A")]
    imported(analyst, (padded + write_msp(unchecked)).encode())
    result = reprocessed(analyst, result)
    [reply] = result_replies(results().filter(pk=result.pk))
    [search] = reply["library_searches"]
    assert [(h["rank"], h["name"], round(h["forward"]), h["cas"], h["is_analyte"]) for h in search["hits"]] == [
        (1, "B", 100, "58-22-0", True),
        (2, NAME, 98, "58-22-0", False),
        (3, "Far", 40, None, False),
    ]
    assert (search["hits"][1]["inchikey"], reply["doubts"]) == (TESTOSTERONE, outcome.doubts)
