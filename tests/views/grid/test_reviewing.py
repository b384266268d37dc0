"""Accepting and flagging many results at once. The data are simulated."""

import pytest
from django.core.management import call_command
from django.urls import reverse

from confirm_app.actions import review
from confirm_app.models import AuditEvent
from confirm_app.queries.account.whole import account_of
from tests.support.assays import assay_batch
from tests.support.batches import corrected, result_of, submitted
from tests.support.reports import report_text
from tests.views.grid.builders import drifting_batch, send, tiles
from tests.views.results.builders import content


def morphine(batch, *numbers):
    return [result_of(batch, f"Sample {number:03}", "Morphine") for number in numbers]


def reviewed(batch):
    return {str(result) for result in batch.results.exclude(review="")}


def test_only_clear_results_are_clean(client, analyst, assay):
    review.comment_on_result(actor=analyst, result=morphine(assay, 5)[0], text="Was it diluted?")
    found = tiles(client, assay)
    clean = {"Wash", "Negative control", "QC low", "QC high", "Sample 001", "Sample 002", "Sample 003"}
    assert {name for name, tile in found.items() if tile.is_clean} == clean
    assert "internal standard" in found["Sample 006"].doubts[0] and found["Sample 004"].is_doubted
    assert [row.ratio.check.status for row in found["Sample 004"].ratios] == ["fail", "pass"]
    assert len(found["Sample 001"].thumbnail.reference_lines) == 3
    assert "outside ±20 %" in tiles(client, assay, position=2)["QC high"].doubts[0]


def test_a_blank_that_holds_the_analyte_is_a_doubt(client, demo):
    blanks = demo.results.filter(injection__role="blank", verdict="identified")
    assert blanks and not any(tiles(client, demo, one.position)[one.injection.name].is_clean for one in blanks)


def test_the_record_says_that_it_was_accepted_from_the_grid(client, analyst, assay):
    first, second = morphine(assay, 1, 5)
    assert send(client, "grid_flag", first, second, text="Look again").json() == {"count": 2}
    assert "Look again" in client.get(reverse("injection_grid", args=[first.injection_id])).text
    for _ in range(2):  # the second is a retry
        assert send(client, "grid_accept", first, second).json() == {"count": 2}
    events = AuditEvent.objects.filter(action="result.accepted")
    assert [(e.after["review"], e.after["revision"]) for e in events] == [("accepted_in_grid", 1)] * 2
    assert "Accepted from the grid" in content(client, first)["regions"]["history"]
    assert not any(entry.is_open for entry in account_of(assay, list(assay.injections.all())).entries)
    assert "2 results were accepted from the grid" in client.get(reverse("batch_submit", args=[assay.pk])).text
    call_command("verify_audit")
    assert corrected(analyst, first, no_peak=True).review == ""


@pytest.mark.parametrize("route", ["grid_accept", "grid_flag"])
def test_nothing_is_done_if_one_result_changed_unseen(client, supervisor, assay, route):
    first, second, third = morphine(assay, 1, 3, 5)
    seen = AuditEvent.objects.latest("sequence").sequence
    corrected(supervisor, second, no_peak=True)
    review.comment_on_result(actor=supervisor, result=third, text="Carry-over?")
    for other, fields in ((second, {}), (third, {"seen": seen})):
        response = send(client, route, first, other, **fields)
        assert response.status_code == 409 and str(other) in response.json()["error"]
    assert reviewed(assay) == set()


def test_a_selection_must_be_of_this_batch(client, assay, demo):
    assert send(client, "grid_accept", *morphine(assay, 1), demo.results.first()).status_code == 400
    assert send(client, "grid_accept", *morphine(assay, 1), results="1:x").status_code == 400
    assert reviewed(assay) == reviewed(demo) == set()


def test_a_method_can_demand_that_positives_be_opened(client, analyst):
    assay = assay_batch(analyst, open_positives_singly=True)
    positive, under_cutoff = morphine(assay, 1, 3)
    assert not tiles(client, assay)["Sample 001"].is_clean
    assert str(positive) in send(client, "grid_accept", under_cutoff, positive).json()["error"]
    assert reviewed(assay) == set()
    assert send(client, "grid_accept", under_cutoff, result_of(assay, "QC low", "Morphine")).status_code == 200
    assert review.accept_result(actor=analyst, result=positive, revision=1).review == "accepted"


def test_passing_controls_are_accepted_together(client, analyst, assay):
    corrected(analyst, result_of(assay, "Cal 3", "Morphine"), excluded=True)
    client.post(reverse("batch_accept", args=[assay.pk]), {"group": "controls"})
    levels = [*(f"Cal {number}" for number in range(1, 7)), "QC low", "QC high"]
    controls = {f"{drug} in {name}" for drug in ("Morphine", "Amphetamine") for name in levels}
    assert reviewed(assay) == controls - {"Morphine in Cal 3", "Amphetamine in QC high"}


@pytest.mark.parametrize(("cutoff", "accepted"), [(300.0, {"Morphine in Sample 003"}), (220.0, set())])
def test_findings_under_the_cutoff_are_accepted_together_unless_close_to_it(client, analyst, cutoff, accepted):
    assay = assay_batch(analyst, analyte_fields={"cutoff": cutoff})  # the samples hold 1,260, none and 210
    client.post(reverse("batch_accept", args=[assay.pk]), {"group": "under_cutoff"})
    assert morphine(assay, 3)[0].finding == "negative" and reviewed(assay) == accepted


@pytest.mark.parametrize("position", [0, 1])
def test_a_standard_that_the_file_lacks_has_no_area_among_the_trends(client, analyst, tmp_path, position):
    batch = drifting_batch(analyst, tmp_path, without_standard=["late"])
    traces = client.get(reverse("analyte_trends", args=[batch.pk, position])).json()["figure"]["data"]
    areas = [trace for trace in traces if trace["type"] == "scatter" and trace["yaxis"] == traces[-1]["yaxis"]]
    assert sorted(order for trace in areas for order in trace["x"]) == [1, 2, 4]


def test_a_signed_report_says_that_it_was_accepted_from_the_grid(client, analyst, assay):
    send(client, "grid_accept", *morphine(assay, 1))
    submitted(analyst, assay)
    assert "Accepted from the grid by" in report_text(analyst, assay, "Sample 001")
