"""Each kind of correction, through the form."""

import pytest
from django.urls import reverse
from django.utils.html import strip_tags
from msgspec.structs import replace

from confirm_app.engine.batch.records import Decision
from confirm_app.engine.table import Evidence, LeftOut
from confirm_app.readers.methods import read_analytes, write_method_csv
from confirm_app.simulation import write_batch
from tests.support.batches import batch_from, corrected, result_of
from tests.views.results.builders import FETCH, FOREIGN_MZ, content, gc_batch, post, saved


@pytest.fixture
def positive(demo):
    return result_of(demo, "SIM-1001", "Clenbuterol")


def effect(client, result, **fields):
    regions = post(client, "result_preview", result, **fields).json()["regions"]
    assert "Preview, not saved" in regions["verdict"]
    return " ".join(strip_tags(regions["effect"]).split())


def test_each_field_is_previewed_then_saved_beside_the_automatic_result(client, positive):
    cases = [
        ({"bounds_min_start": "4,02", "bounds_min_end": " 4.25"}, Decision(bounds_min=(4.02, 4.25))),
        ({"ion_bounds_min_2_start": 4.05, "ion_bounds_min_2_end": 4.2}, Decision(ion_bounds_min={2: (4.05, 4.2)})),
        ({"noise_region_min_start": 4.5, "noise_region_min_end": 4.8}, Decision(noise_region_min=(4.5, 4.8))),
        ({"peak": "none"}, Decision(no_peak=True)),
        ({"left_out": [1]}, Decision(left_out=[LeftOut(1, "As seen.")])),
        ({"hold": "withheld"}, Decision(hold="withheld")),
        ({"hold": "reinject"}, Decision(hold="reinject")),
    ]
    for revisions, (fields, decision) in enumerate(cases, 1):
        assert effect(client, positive, **fields) and positive.revisions.count() == revisions
        positive = saved(client, positive, **fields)
        verdict = content(client, positive)["regions"]["verdict"]
        assert positive.decision == decision
        assert "Manual" in verdict and "verdict-identified" in verdict.partition("Automatic result")[2]


def test_the_preview_of_a_reference_names_the_verdicts_that_move(client, demo):
    shown = effect(client, result_of(demo, "Reference mix", "Clenbuterol"), peak="none")
    assert "Clenbuterol in SIM-1001: identified → inconclusive" in shown and "11 other results" in shown


def test_the_preview_gives_the_text_of_a_new_warning(client, demo):
    shown = effect(client, result_of(demo, "SIM-1004", "Salbutamol"), left_out=[1])
    assert "warning. Left out by an analyst" in shown


def test_what_rests_on_a_correction_is_marked_and_says_why(client, demo, positive):
    saved(client, result_of(demo, "Reference mix", "Clenbuterol"), bounds_min_start=4.0, bounds_min_end=4.3)
    regions = content(client, positive)["regions"]
    assert "Manual reference" in regions["verdict"]
    assert "after a change to Clenbuterol in Reference mix" in regions["history"]


def test_reverting_to_a_revision_and_to_the_automatic_result(client, positive):
    result = saved(client, saved(client, positive, peak="none"), hold="withheld")
    assert "No longer: Result withheld" in effect(client, result, restore=2)
    result = saved(client, result, restore=2)
    assert (result.revision, result.verdict) == (4, "not_detected")
    result = saved(client, result, restore=0)
    assert (result.revision, result.verdict, result.manual) == (5, "identified", False)


def test_unusable_fields_are_named_and_change_nothing(client, positive):
    cases = [
        ({"bounds_min_start": "4"}, "bounds_min", "both the start and the end"),
        ({"bounds_min_start": "nan", "bounds_min_end": "4"}, "bounds_min", "not a number"),
        ({"bounds_min_start": "4.3", "bounds_min_end": "4"}, "bounds_min", "before the end"),
        ({"bounds_min_start": "40", "bounds_min_end": "41"}, "bounds_min", "outside the trace"),
        ({"noise_region_min_start": 3.9, "noise_region_min_end": 4.2}, "noise_region_min", "The noise region overlaps"),
        ({"left_out": [9]}, "left_out", "no such ion"),
        ({"left_out": ["²"]}, "left_out", "whole number"),
        ({"hold": "identified"}, "hold", "only be withheld"),
        ({"reference": 3}, "reference", "role of a reference"),
        ({"evidence_source": "spike"}, "evidence_note", "what was added"),
        ({"links": [10**9]}, "links", "no longer exists"),
        ({"restore": 10**17 - 1}, None, "no revision"),
    ]
    for fields, field, cause in cases:
        for route in ("result_preview", "result_correct"):
            response = post(client, route, positive, reason="other", comment="Text", **fields)
            assert response.status_code == 400 and cause in response.json()["error"], response.text
            assert field in (None, response.json()["field"])
    assert post(client, "result_correct", positive, peak="none", comment="Text").json()["field"] == "reason"
    assert post(client, "result_correct", positive, left_out=[1], reason="other").json()["field"] == "comment"
    assert positive.revisions.count() == 1


def test_a_page_of_an_earlier_revision_is_refused(client, supervisor, positive):
    corrected(supervisor, positive, hold="withheld")
    for route in ("result_preview", "result_correct", "result_accept", "result_flag"):
        answer = post(client, route, positive, peak="none", reason="other", comment="Text").json()
        assert answer["kind"] == "stale" and "supervisor" in answer["error"]


def test_another_reference_and_iso_evidence(client, analyst, tmp_path):
    batch = gc_batch(analyst, tmp_path, "iso-21253-1")
    result, first = result_of(batch, "double", "Target"), batch.injections.get(name="first").number
    result = saved(client, result, reference=first, evidence_source="spike", evidence_note="Book 7")
    outcome = result.current.outcome
    assert (outcome.reference, outcome.judgement.points) == (first, 4)  # four ions; a note alone earns nothing
    kept = saved(client, result, evidence=["spike Book 7"])
    assert kept.decision == Decision(evidence=[Evidence("spike", "Book 7")])


def test_an_ion_is_set_aside_only_if_its_trace_does_not_follow_the_peak(client, analyst, tmp_path):
    result = result_of(gc_batch(analyst, tmp_path), "foreign", "Target")
    address = reverse("result_ion", args=[result.pk])
    belongs = [client.get(address, {"mz": mz}, headers=FETCH).json()["belongs"] for mz in (300, FOREIGN_MZ)]
    assert belongs == [True, False] and result.verdict == "not_identified"
    assert "follows the peak" in post(client, "result_preview", result, set_aside=["300"]).json()["error"]
    assert saved(client, result, set_aside=[FOREIGN_MZ]).verdict == "identified"


def test_linking_a_second_technique_and_reverting_it(client, analyst, tmp_path):
    write_batch(tmp_path, "gc_full_scan", samples=1, analytes=1)
    [analyte] = read_analytes(tmp_path / "method.csv")

    def measure(ions, ionization):
        (tmp_path / "method.csv").write_text(write_method_csv([replace(analyte, ions=ions)]), "utf-8")
        batch = batch_from(analyst, tmp_path, name=ionization.upper(), ionization=ionization)
        return result_of(batch, "Sample 001", analyte.name)

    first, second = measure(analyte.ions[:2], "ei"), measure(analyte.ions[2:], "ci")
    assert f'name="links" value="{second.pk}"' in content(client, first)["regions"]["correct"]
    assert "Linked with Sample 001 in CI" in effect(client, first, links=[second.pk])
    first = saved(client, first, links=[second.pk])
    assert first.verdict == "identified"  # WADA needs three ions, and each technique has two
    assert reverse("result_detail", args=[second.pk]) in content(client, first)["regions"]["checks"]
    assert saved(client, first, restore=0).verdict == "inconclusive" and not first.links.exists()
