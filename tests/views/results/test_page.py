"""What the result page shows."""

import gzip

import pytest
from django.urls import reverse
from django.utils.html import escape, strip_tags
from msgspec.structs import replace

from confirm_app.engine.method import LibrarySpectrum, Profile
from confirm_app.engine.standards import STANDARDS
from confirm_app.models import Batch
from confirm_app.simulation import write_batch
from tests.support.batches import approved, batch_from, corrected, result_of
from tests.support.users import make_user
from tests.views.results.builders import FETCH, content, gc_batch, post, reprocessed


def text(client, result, region):
    return " ".join(strip_tags(content(client, result)["regions"][region]).split())


def test_every_check_is_listed_with_its_clause_and_the_failure_first(client, demo):
    result = result_of(demo, "SIM-1002", "Trimetazidine")
    judgement = result.current.outcome.judgement
    page, checks = client.get(reverse("result_detail", args=[result.pk])).text, text(client, result, "checks")
    assert escape(judgement.why) in page and "Not identified" in page
    assert content(client, result)["regions"]["checks"].count("<tbody") == len(judgement.checks)
    assert all(check.clause in checks for check in judgement.checks)
    assert checks.index("✕ Ion ratio 267.2 &gt; 166.1") < checks.index("✓")


def test_a_ratio_stands_beside_wadas_window(client, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    areas = [ion.area for ion in result_of(demo, "Reference mix", "Clenbuterol").current.outcome.peak.ions]
    ratio = 100 * areas[1] / areas[0]  # between 25 and 50 %, so Table 1 allows a fifth either way
    assert f"{ratio:.1f}{0.8 * ratio:.1f} – {1.2 * ratio:.1f}" in text(client, result, "ions")


def test_every_standard_is_shown_with_the_clause_on_which_it_parts(client, demo):
    standards = text(client, result_of(demo, "SIM-1001", "Clenbuterol"), "standards")
    assert all(standard.name in standards for standard in STANDARDS.values())
    assert standards.count("Decides") == 1 and "The verdicts differ because of RTi screening" in standards


def test_every_kind_of_result_can_be_drawn_in_every_view(client, demo):
    for result in demo.results.filter(analyte__startswith="Furosemide", injection__order__gte=8):
        for view in ("overlay-all-scaled-peak", "mirror-each-absolute-whole"):
            assert content(client, result, view=view)["view"] == view
    assert "Internal standard" in text(client, result_of(demo, "SIM-1001", "Clenbuterol-d9"), "verdict")
    assert not content(client, result_of(demo, "Reference mix", "Clenbuterol"))["acceptable"]


def test_points_and_rti_are_shown(client, analyst, tmp_path):
    result = result_of(gc_batch(analyst, tmp_path, "iso-21253-1"), "double", "Target")
    checks = text(client, result, "checks")
    assert "4 identification points" in checks and "Ion m/z 390 +1" in checks  # a point for each unit-mass ion
    assert "RTi 1050." in checks or "RTi 1049." in checks
    drawn = {name for name, figure in content(client, result)["figures"].items() if figure}
    assert drawn == {"chromatograms", "spectra", "markers"}


def test_a_departure_is_shown(client, analyst, demo):
    reprocessed(analyst, demo, profile=Profile("Our own", 1, {"min_snr": 2}))
    checks = text(client, result_of(demo, "SIM-1001", "Clenbuterol"), "checks")
    assert "Our own" in checks and "Departure, looser" in checks


def test_a_library_that_stands_in_is_announced(client, analyst, tmp_path):
    write_batch(tmp_path, "gc_full_scan", samples=1, analytes=1)
    sequence = tmp_path / "sequence.csv"
    sequence.write_text(sequence.read_text().replace(",reference\n", ",sample\n"))
    batch = batch_from(analyst, tmp_path, "fbi-tox104")
    [analyte] = batch.method_version.definition.analytes
    entry = LibrarySpectrum("Entry", [(74, 18), (208, 38), (300, 62), (390, 100)])
    reprocessed(analyst, batch, analytes=[replace(analyte, library_spectrum=entry, library_as_reference=True)])
    shown = content(client, result_of(batch, "Sample 001", analyte.name))
    assert "library spectrum is used instead" in shown["regions"]["notices"]
    assert "library below" in shown["figures"]["spectra"]["layout"]["annotations"][0]["text"]


def test_only_a_reference_with_a_spectrum_offers_it_to_a_library(client, analyst, demo, tmp_path):
    batch = gc_batch(analyst, tmp_path)
    results = [result_of(batch, name, "Target") for name in ("first", "double")]
    results.append(result_of(demo, "Reference mix", "Clenbuterol"))
    offered = [reverse("library_save", args=[r.pk]) in content(client, r)["regions"]["breadcrumbs"] for r in results]
    assert offered == [True, False, False]


def test_a_signed_result_shows_its_signatures_and_cannot_be_changed(client, analyst, supervisor, demo):
    approved(analyst, supervisor, demo)
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    notices = text(client, result, "notices")
    assert "Reviewed and submitted by analyst" in notices and "Approved by supervisor" in notices
    assert not content(client, result)["editable"] and not text(client, result, "correct")
    for route in ("result_preview", "result_correct", "result_accept", "result_flag", "result_comment"):
        assert post(client, route, result, peak="none", text="Late").status_code == 409
    assert "Approved by" in client.get(reverse("analyte_detail", args=[demo.pk, 0])).text


def test_a_flags_reason_is_shown_only_until_the_result_is_accepted(client, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    post(client, "result_flag", result, text="The baseline drifts.")
    post(client, "result_flag", result)
    assert text(client, result, "notices") == "Flagged by analyst: The baseline drifts."
    post(client, "result_accept", result)
    post(client, "result_flag", result)
    assert "Flagged" in text(client, result, "verdict") and text(client, result, "notices") == ""


def test_an_auditor_reads_but_changes_nothing(client, analyst, demo):
    result = corrected(analyst, result_of(demo, "SIM-1001", "Clenbuterol"), no_peak=True)
    client.force_login(make_user("auditor"))
    assert "Declared to have no peak" in text(client, result, "history")
    assert "Revert" not in text(client, result, "history") and not content(client, result)["editable"]
    assert post(client, "result_accept", result).status_code == 403


def test_an_unreadable_injection_says_why(client, analyst, tmp_path):
    write_batch(tmp_path, samples=2, analytes=1)
    (tmp_path / "sample_001.mzML").write_text("<mzML")
    batch = batch_from(analyst, tmp_path)
    result = batch.results.get(injection__name="Sample 001")
    assert escape(result.injection.error) in content(client, result)["regions"]["notices"]
    assert "reinject" in content(client, result)["regions"]["correct"]
    assert "Not read" in client.get(reverse("analyte_detail", args=[batch.pk, 0])).text


def test_nothing_is_drawn_while_the_batch_is_processed_again(client, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    Batch.objects.update(status=Batch.Status.PROCESSING)
    assert "is processing" in client.get(reverse("result_detail", args=[result.pk])).text
    assert "is processing" in client.get(reverse("analyte_detail", args=[demo.pk, 0])).text
    assert client.get(reverse("result_content", args=[result.pk]), headers=FETCH).status_code == 409


def test_a_result_whose_analyte_left_the_method_keeps_its_history(client, analyst, demo):
    result = corrected(analyst, result_of(demo, "SIM-1001", "Ostarine"), hold="withheld")
    reprocessed(analyst, demo, analytes=demo.method_version.definition.analytes[:2])
    page = client.get(reverse("result_detail", args=[result.pk])).text
    assert "no longer in this batch" in page and "Result withheld" in page


@pytest.mark.parametrize("encoding", ["", "gzip"])
def test_plotly_comes_from_the_site(client, encoding):
    response = client.get(reverse("plotly_js"), headers={"Accept-Encoding": encoding})
    assert b"plotly.js v" in (gzip.decompress(response.content) if encoding else response.content)[:100]
    assert "immutable" in response["Cache-Control"]
