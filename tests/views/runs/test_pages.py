"""The curve page, the run page, and findings on the other pages. The data are simulated."""

import io
import json
import re

import plotly.graph_objects as go
import pytest
from django.urls import reverse
from lxml import html
from msgspec.structs import replace

from confirm_app.actions.files import replace_file
from confirm_app.actions.runs import exclude_calibrator, waive_run
from confirm_app.engine.method import Level
from confirm_app.queries.batch_checks import batch_checks
from confirm_app.queries.runs import runs_of
from tests.support.batches import processed, result_of, review_all
from tests.support.signing import alone, edited, new_version, reprocessed

GOOD, REJECTED = "Morphine", "Amphetamine"


def text(markup, path="//main"):
    return " ".join(" ".join(html.fromstring(markup).xpath(f"{path}//text()[not(parent::script)]")).split())


def data(page, element):
    return json.loads(html.fromstring(page.text).get_element_by_id(element).text)


def seen(page):
    return re.search(r'name="seen" value="(\d+)"', page.text)[1]


def cell_of(page, result):
    cells = data(page, "map-cells")
    look = next(look for row in cells["rows"] for pk, look in filter(None, row) if pk == result.pk)
    return cells["looks"][look], cells["amounts"].get(str(result.pk))


def regions(client, result):
    found = client.get(f"/results/{result.pk}/content/").json()["regions"]
    return {name: text(f"<main>{markup}</main>") for name, markup in found.items()}


def test_the_curve_page_draws_points_samples_and_the_cutoff(client, assay):
    for query, scale in (("", "linear"), ("?axes=log", "log")):
        page = client.get(f"{assay.path}curves/0/{query}")
        figure = go.Figure(data(page, "figure"))
        drawn = {(trace.marker.symbol, trace.yaxis): trace for trace in figure.data}
        assert figure.layout.xaxis.type == figure.layout.yaxis.type == scale
        assert drawn["diamond", "y"].x == (150, 300, 600, 1500, 3000, 6000) and drawn["square", "y"].x == (450, 4500)
        assert drawn["circle-open", "y"].x == pytest.approx([1260, 210, 900, 7800], rel=0.06)
        assert drawn["diamond", "y2"].y == pytest.approx([0] * 6, abs=6)
        assert figure.layout.shapes[-1].x0 == 300
    words = text(page.text)
    assert "Linear, weights 1/x (the method’s)" in words and "Quadratic, weights 1/x²" in words
    assert re.search(r"Sample 004 ! Unconfirmed [89]\d\d ng/mL \(unidentified peak\)", words)
    assert "> 6,000 ng/mL" in words and "2 more have no amount" in words
    assert client.get(f"{assay.path}curves/1/").status_code == 404  # an internal standard


def test_the_run_page_says_what_is_rejected_and_why(client, assay, supervisor):
    page = client.get(f"{assay.path}run/")
    words = text(page.text)
    assert re.search(
        r"Amphetamine ✕ Rejected .*QC high.? is outside ±20 % of its value: [56]\d\.\d % , allowed 80 to 120 %", words
    )
    assert "1 of 2 accepted" in words and "Accept the rejected run" not in words
    assert "Morphine-d3 is outside its window in Sample 006" in words
    assert "Amphetamine-d3 is outside its window in Sample 005" in words  # and not in the wash, which holds none
    go.Figure(data(page, "figure"))
    form = {"seen": seen(page), "why": "To be repeated"}
    assert (
        "Accepted 6 results of Amphetamine as invalid"
        in client.post(f"{assay.path}curves/2/invalid/", form, follow=True).text
    )
    client.force_login(supervisor)
    assert "Accept the rejected run" in client.get(f"{assay.path}run/").text


def test_an_exclusion_is_previewed_saved_once_and_shown_with_its_reason(client, analyst, assay):
    exclude_calibrator(actor=analyst, result=result_of(assay, "Cal 1", GOOD), comment="<b>Spilt</b>")
    address = reverse("calibrator_exclude", args=[result_of(assay, "Cal 2", GOOD).pk])
    page = client.get(address)
    words = text(page.text)  # four of six calibrators are too few
    assert "Accepted becomes ✕ Rejected" in words and "5 findings would change" in words
    assert re.search(r"Sample 001 \+ Positive 1,[23]\d0 ng/mL ⊘ Invalid", words)
    assert runs_of(assay)[GOOD][1].state == "accepted"
    for _ in range(2):
        saved = client.post(address, {"seen": seen(page), "why": "Evaporated"}, follow=True)
    words = text(saved.text)
    assert "already excluded" in words and assay.changes.count() == 3
    assert ": <b>Spilt</b>" in words and ": Evaporated" in words and "Too many calibrators are excluded" in words


def test_a_stale_ruling_is_refused_and_keeps_its_reason(client, analyst, assay):
    address = reverse("calibrator_exclude", args=[result_of(assay, "Cal 2", GOOD).pk])
    form = {"seen": seen(client.get(address)), "why": "Evaporated"}
    exclude_calibrator(actor=analyst, result=result_of(assay, "Cal 5", GOOD), comment="Spilt")
    page = client.post(address, form, headers={"Referer": address}, follow=True)
    assert "Excluded the calibrator Morphine in Cal 5" in page.text and ">Evaporated</textarea>" in page.text
    assert not result_of(assay, "Cal 2", GOOD).decision.excluded


def test_a_lock_is_named_in_place_of_the_preview(client, analyst, assay):
    alone(analyst, assay, "Sample 001")
    page = client.get(reverse("calibrator_exclude", args=[result_of(assay, "Cal 2", GOOD).pk]), follow=True)
    assert "locked: Sample 001" in page.text and "Preview, not saved" not in page.text


def test_a_supervisor_accepts_a_run_and_withdraws_that(client, supervisor, assay):
    holder = runs_of(assay)[REJECTED][0]
    accept, withdraw = (reverse(name, args=[holder.pk]) for name in ("run_waive", "run_withdraw"))
    assert client.post(accept, {"why": "Mine"}).status_code == 403
    client.force_login(supervisor)
    page = client.get(accept)
    assert "5 findings would change" in page.text  # the sixth sample has lost its standard
    client.post(accept, {"seen": seen(page), "why": "The QC was old"})
    assert "A supervisor accepted this run: The QC was old" in text(client.get(f"{assay.path}run/").text)
    assert "accepted by a supervisor" in regions(client, result_of(assay, "Sample 001", REJECTED))["verdict"]
    client.post(withdraw, {"seen": seen(client.get(withdraw)), "why": "It was not"})
    assert runs_of(assay)[REJECTED][1].state == "rejected"


def test_the_correction_form_keeps_rulings_and_cannot_make_them(client, analyst, supervisor, assay):
    def correct(**fields):
        result = result_of(assay, "Cal 1", REJECTED)
        form = {"revision": result.revision, "reason": "other", "comment": "To test.", **fields}
        assert client.post(f"/results/{result.pk}/preview/", form).status_code == 200
        assert client.post(f"/results/{result.pk}/correct/", form).status_code == 200
        return result_of(assay, "Cal 1", REJECTED).decision

    decision = correct(noise_region_min_start="2.5", noise_region_min_end="2.6", excluded="1", waiver="Mine")
    assert not decision.excluded and not decision.waiver
    exclude_calibrator(actor=analyst, result=result_of(assay, "Cal 1", REJECTED), comment="Spilt")
    waive_run(actor=supervisor, result=result_of(assay, "Cal 1", REJECTED), comment="The QC was old")
    for decision in (correct(peak="none"), correct(restore="0")):
        assert decision.excluded and decision.waiver.reason == "The QC was old"
    assert "Revert to the automatic" not in regions(client, result_of(assay, "Cal 1", REJECTED))["correct"]


def test_the_preview_of_a_calibrators_correction_lists_the_findings(client, assay):
    standard = result_of(assay, "Cal 4", "Morphine-d3")
    effect = client.post(f"/results/{standard.pk}/preview/", {"revision": 1, "peak": "none"}).json()["regions"][
        "effect"
    ]
    words = text(f"<main>{effect}</main>")
    assert "The run of Morphine: ✓ Accepted becomes ✕ Rejected" in words
    assert "Morphine in Sample 001: positive → invalid" in words


def test_a_rejected_run_is_one_entry_in_the_queue_and_on_home(client, analyst, assay):
    page = client.get(assay.path)
    queue = text(page.text, "//ol[@class='queue']")
    assert (
        queue.startswith("1 rejected run ⊘ Invalid Amphetamine (6 results).") and "Amphetamine in Sample" not in queue
    )
    assert re.search(r"run page\. Morphine in Sample 001 \+ Positive 1,[23]\d0 ng/mL ◆ Identified", queue)
    assert text(page.text, "//nav[@aria-label='Findings']").startswith("Positive 2 Negative 2 Unconfirmed 1 Invalid 7")
    home = client.get("/").text
    assert "1 rejected run" in home and '<strong class="found">2</strong>' in home
    for result in assay.results.filter(priority__lte=3):
        client.post(f"/results/{result.pk}/accept/", {"revision": 1})
    assert client.get(f"{assay.path}review/")["Location"] == f"{assay.path}run/"
    assert "Go to sign-off" not in client.get(assay.path).text
    review_all(analyst, assay)
    assert "1 rejected run" not in client.get(assay.path).text


def test_the_map_search_and_result_lead_with_the_finding(client, assay):
    under, unidentified = (result_of(assay, name, GOOD) for name in ("Sample 003", "Sample 004"))
    page = client.get(assay.path)
    look, amount = cell_of(page, under)
    assert look["label"].startswith("Negative, identified") and re.fullmatch(r"2[012]\d ng/mL", amount)
    assert cell_of(page, unidentified)[0]["unidentified"] and not look["unidentified"]
    assert len(data(client.get(f"{assay.path}?finding=positive"), "map-cells")["rows"]) == 2
    found = text(client.get("/search/?finding=positive&sample=Sample").text, "//tbody")
    assert (
        re.findall(r"Morphine (Sample \d+) \+ Positive", found) == ["Sample 001", "Sample 005"]
        and "Invalid" not in found
    )
    assert "Nothing matches" in client.get("/search/?finding=unconfirmed&sample=001&show=batches").text
    shown = regions(client, unidentified)
    assert re.match(
        r"! Unconfirmed Morphine in Sample 004 \d+ ng/mL \(unidentified peak\) ≠ Not identified", shown["verdict"]
    )
    assert "Range 150 to 6,000 ng/mL Cut-off 300 ng/mL" in shown["details"]
    assert re.search(r"– Negative 2[012]\d ng/mL ◆ Identified", text(client.get(f"{assay.path}analytes/0/").text))


def test_processing_again_lists_the_findings_that_moved(client, analyst, assay):
    edited(analyst, assay, {"Sample 003": {"dilution": 2.0}})  # 210 becomes 420, over the cut-off of 300
    words = text(client.get(f"{assay.path}moved/").text)
    assert "1 Negative → Positive" in words and "Dilution changed: Sample 003" in words
    assert "No verdict changed" in client.get(f"{assay.path}moved/?of=verdicts").text


def test_a_level_is_judged_only_on_what_it_holds(client, analyst, assay):
    levels = [*assay.method_version.definition.levels, Level("Only one", {GOOD: None})]
    reprocessed(analyst, assay, new_version(analyst, assay, levels=levels))
    # Neither sample holds Amphetamine.
    edited(analyst, assay, {"Sample 001": {"role": "positive_control", "level": "Only one"}})
    control = result_of(assay, "Sample 001", REJECTED)
    checks = {check.topic: check for check in batch_checks(assay, list(assay.injections.all()))}
    assert [checks[topic].status for topic in ("Controls", "References", "Blanks", "Washes")] == ["pass"] * 4
    assert checks["Runs"][1:] == ("fail", "Rejected: Amphetamine.")
    assert cell_of(client.get(assay.path), control)[0]["label"] == "Not in this level"
    assert "Only one does not contain this analyte" in regions(client, control)["verdict"]

    levels = [replace(level, amounts={GOOD: level.amounts[GOOD]}) for level in levels]
    reprocessed(analyst, assay, new_version(analyst, assay, levels=levels))
    checks = {check.topic: check.message for check in batch_checks(assay, list(assay.injections.all()))}
    assert checks["References"] == "No reference has a level that contains Amphetamine."
    assert checks["Controls"] == "No positive control contains Amphetamine."


def test_an_unreadable_calibrator_rejects_the_run_until_it_is_excluded(client, analyst, assay):
    upload = "broken.mzML", io.BytesIO(b"<mzML>")
    replace_file(actor=analyst, injection=assay.injections.get(name="Cal 1"), upload=upload, why="To test")
    assert "has no peak that can be measured" in client.get(f"{processed(assay).path}curves/0/").text
    client.post(reverse("calibrator_exclude", args=[result_of(assay, "Cal 1", GOOD).pk]), {"why": "Unreadable"})
    assert runs_of(assay)[GOOD][1].state == "accepted"


def test_a_batch_without_calibrators_has_its_pages_and_no_run_to_accept(client, analyst, supervisor, assay):
    edited(analyst, assay, {f"Cal {number}": {"role": "sample", "level": ""} for number in range(1, 7)})
    client.force_login(supervisor)
    for path in ("run/", "curves/0/", "curves/0/?axes=log"):
        page = client.get(assay.path + path).text
        assert "No curve can be fitted" in page and "Accept the rejected run" not in page
    page = client.get(reverse("run_waive", args=[runs_of(assay)[GOOD][0].pk]), follow=True)
    assert "no concentrations to accept" in page.text


def test_a_method_without_levels_shows_nothing_of_this(client, demo):
    words = text(client.get(demo.path).text)
    assert not re.search("Run and curves|Runs|Unidentified peak|Not in this level", words)
    assert client.get(f"{demo.path}run/")["Location"] == demo.path
    assert client.get(f"{demo.path}curves/0/").status_code == 404
