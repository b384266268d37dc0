"""Corrections that were made for one peak, when the result gets another."""

import re

import pytest
from django.utils.html import strip_tags
from playwright.sync_api import expect

from confirm_app.actions.batches import reprocess_batch
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.method import Analyte, Ion
from confirm_app.engine.table import SetAside
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent, Result
from tests.support.batches import WADA, corrected, processed, result_of, submitted
from tests.support.browser import assert_accessible
from tests.support.recordings import Eluting, uploaded
from tests.support.reports import differences, report_text, unpacked
from tests.views.results.builders import FOREIGN_MZ, content, gc_batch, post, saved
from tests.views.results.test_correcting_in_browser import save

in_browser = pytest.mark.django_db(transaction=True)
OWN_MIN, EARLY_MIN = 6.0, 5.75  # each peak ends within 0.125 min of its apex, which is five standard deviations
EARLY_NOISE = (5.6, 5.85)
IONS = {(300.1, 200.1): 100, (300.1, 150.1): 60, (300.1, 100.1): 40}


@pytest.fixture
def twins(analyst):
    """The reference and the sample have two peaks each, of which the later is chosen."""
    analyte = Analyte("Drug", [Ion(mz, precursor) for precursor, mz in IONS], OWN_MIN, rt_window_min=0.5)
    both = [Eluting(OWN_MIN, IONS), Eluting(EARLY_MIN, IONS)]
    batch = uploaded(analyst, WADA, [analyte], "srm", {"Sample": both, "Reference": both})
    return result_of(batch, "Reference", "Drug"), result_of(batch, "Sample", "Drug")


def fresh(result):
    return Result.objects.get(pk=result.pk)


@pytest.mark.parametrize(
    ("own", "words"),
    [
        ({"noise_region_min": EARLY_NOISE}, "Noise measured from 5.600 to 5.850 min"),
        ({"ion_bounds_min": {1: (5.95, 6.05)}}, "m/z 300.1 > 150.1 integrated from 5.950 to 6.050 min"),
    ],
    ids=["noise", "ion"],
)
def test_a_correction_that_no_longer_fits_is_named_and_dropped_only_by_consent(
    client, analyst, twins, tmp_path, own, words
):
    reference, sample = twins[0], corrected(analyst, twins[1], hold="reinject", **own)
    effect = post(client, "result_preview", reference, peak=EARLY_MIN).json()["regions"]["effect"]
    assert f"Drug in Sample: {words}" in strip_tags(effect).replace("&gt;", ">")
    for consent in ("", f"{sample.pk}.{sample.revision - 1}"):
        fields = {"peak": EARLY_MIN, "dropping": consent, "reason": "other", "comment": "Text"}
        assert "the peak of Drug in Sample" in post(client, "result_correct", reference, **fields).json()["error"]
    assert fresh(sample).revision == sample.revision

    saved(client, reference, peak=EARLY_MIN, dropping=re.search(r'name="dropping" value="(.*?)"', effect)[1])
    assert fresh(sample).decision == Decision(hold="reinject")
    assert fresh(sample).current.outcome.peak.rt_min == pytest.approx(EARLY_MIN, abs=0.01)
    assert AuditEvent.objects.latest("sequence").after["dropped"] == [f"Drug in Sample: {words}"]
    assert f"Dropped correction of Sample: Drug: {words}" in report_text(analyst, sample.batch, "Sample")
    assert differences(unpacked(analyst, sample.batch), tmp_path) == []


def test_a_signed_correction_is_never_dropped(analyst, twins):
    sample = corrected(analyst, twins[1], noise_region_min=EARLY_NOISE)
    submitted(analyst, sample.batch, [sample.injection])
    with pytest.raises(Refused, match="locked"):
        corrected(analyst, fresh(twins[0]), candidate_rt_min=EARLY_MIN)


def test_processing_again_keeps_a_correction_that_fits_only_with_another(analyst, twins):
    corrected(analyst, twins[0], candidate_rt_min=EARLY_MIN)
    sample = corrected(analyst, fresh(twins[1]), noise_region_min=(5.9, 6.3))
    reprocess_batch(actor=analyst, batch=sample.batch, method_version=sample.batch.method_version, why="To test.")
    processed(sample.batch)
    assert fresh(sample).decision == Decision(noise_region_min=(5.9, 6.3))


@in_browser
def test_one_typed_time_goes_with_the_chosen_candidate_and_the_dropping_is_agreed_to(page, visit, analyst, twins):
    reference, sample = twins[0], corrected(analyst, twins[1], noise_region_min=EARLY_NOISE)
    visit(f"/results/{reference.pk}/?tab=correct")
    page.get_by_role("radio", name="5.7").check()
    page.get_by_label("Bounds: start", exact=True).fill("5.7")
    page.keyboard.press("Enter")
    expect(page.locator("#effect")).to_contain_text("Integrated from 5.700 to 5.8")
    expect(page.get_by_label("Bounds: end", exact=True)).to_have_attribute("placeholder", re.compile(r"5\.8"))
    page.wait_for_selector("#result[data-previewed]")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_label("Remove that correction")).to_be_focused()
    assert_accessible(page)
    page.keyboard.press("Space")
    start, end = save(page, reference).decision.bounds_min
    assert start == 5.7 and EARLY_MIN < end < OWN_MIN - 0.1 and fresh(sample).decision == Decision()


def test_a_set_aside_ion_is_held_against_the_peak_that_the_decision_gives(client, analyst, tmp_path):
    result = saved(client, result_of(gc_batch(analyst, tmp_path), "foreign", "Target"), set_aside=[FOREIGN_MZ])
    for kept in ([], [FOREIGN_MZ]):
        result = saved(client, saved(client, result, peak="none", set_aside=kept), restore=2)
        assert result.verdict == "identified"
    assert saved(client, saved(client, result, restore=0), restore=5).decision.no_peak


def test_an_ion_that_is_foreign_to_one_peak_cannot_stay_aside_for_its_own(client, analyst):
    ions = {390: 100, 300: 60, 210: 40}
    analyte = Analyte("Drug", [Ion(mz) for mz in ions], OWN_MIN, rt_window_min=0.5)
    eluting = [Eluting(OWN_MIN, ions), Eluting(6.04, {93: 80}), Eluting(EARLY_MIN, ions | {93: 80})]
    batch = uploaded(analyst, "aorc-2016", [analyte], "full_scan", {"Sample": eluting, "Reference": eluting[:1]})
    result = result_of(batch, "Sample", "Drug")
    at_once = post(client, "result_preview", result, peak=EARLY_MIN, set_aside=[93]).json()
    result = corrected(analyst, result, set_aside=[SetAside(93, "Late")])
    afterwards = post(client, "result_preview", result, peak=EARLY_MIN, set_aside=[93]).json()
    for refusal in (at_once, afterwards):
        assert "m/z 93 cannot be set aside. In the sample, this trace follows the peak" in refusal["error"]


def test_a_set_aside_ion_is_named_with_its_precursor_and_without_the_files_rounding_error(client, analyst):
    analyte = Analyte("Drug", [Ion(mz, precursor) for precursor, mz in IONS], OWN_MIN)
    eluting = [Eluting(OWN_MIN, IONS), Eluting(6.04, {(300.1, 93.1): 80})]
    batch = uploaded(analyst, "aorc-2016", [analyte], "product_scan", {"Sample": eluting, "Reference": eluting[:1]})
    result = saved(client, result_of(batch, "Sample", "Drug"), set_aside=["93.09999847412109 300.1"])
    regions, report = content(client, result)["regions"], report_text(analyst, batch, "Sample")
    assert "m/z 300.1 > 93.1 set aside" in report and "m/z 300.1 &gt; 93.1 set aside" in regions["history"]
    assert "93.09" not in report + strip_tags("".join(regions.values()))
