"""Giving one time of a pair, and saving straight after typing."""

import numpy as np
import pytest
from playwright.sync_api import expect

from confirm_app.engine.method import Analyte, Ion
from confirm_app.simulation import Chromatogram, write_mzml
from confirm_app.simulation.chemistry import Compound
from confirm_app.simulation.folder import Vial, write_folder
from tests.support.batches import batch_from, result_of
from tests.views.results.builders import post, saved
from tests.views.results.test_correcting_in_browser import A_FEW_PIXELS_MIN, drag, place_of, save

in_browser = pytest.mark.django_db(transaction=True)
LAST_SCAN_MIN = 5.04


def cut_off(actor, folder):
    """The second transition was scheduled to end within the peak."""
    ions = [Ion(540, 662, "negative"), Ion(79, 662, "negative")]

    def record(path, injection, rng):
        times = np.linspace(4.5, 5.5, 201)
        bell = 5e4 * np.exp(-0.5 * ((times - 5) / 0.04) ** 2) + rng.normal(300, 20, len(times))
        early = times < LAST_SCAN_MIN + 0.001
        write_mzml(
            path, chromatograms=[Chromatogram(ions[0], times, bell), Chromatogram(ions[1], times[early], bell[early])]
        )

    vials = [Vial("sample.mzML", "Sample", "sample", {"NAD": "present"}), Vial("ref.mzML", "Mix", "reference", {})]
    compound = Compound(Analyte("NAD", ions, 5.0), 5.0, 0.04, np.array([5e4, 5e4]))
    write_folder(folder, [compound], vials, record, np.random.default_rng(1))
    return result_of(batch_from(actor, folder), "Sample", "NAD")


@in_browser
def test_the_start_of_an_ion_is_dragged_whose_trace_ends_within_the_peak(page, visit, analyst, tmp_path):
    result = cut_off(analyst, tmp_path)
    visit(f"/results/{result.pk}/?view=each")
    page.keyboard.down("Shift")
    drag(page, place_of(page, result.current.outcome.peak.bounds_min[0], panel=1), place_of(page, 4.92, panel=1))
    page.keyboard.up("Shift")
    expected = pytest.approx((4.92, LAST_SCAN_MIN), abs=A_FEW_PIXELS_MIN)
    assert save(page, result).decision.ion_bounds_min == {1: expected}


def test_a_time_that_is_left_open_needs_a_peak_to_come_from(client, demo):
    negative = demo.results.filter(has_peak=False, verdict="not_detected").first()
    for name in ("bounds_min", "ion_bounds_min_0", "noise_region_min"):
        refusal = post(client, "result_preview", negative, **{f"{name}_start": "auto", f"{name}_end": 4}).json()
        assert (refusal["error"], refusal["field"]) == ("Give both the start and the end.", name)
    positive = result_of(demo, "SIM-1001", "Clenbuterol")
    outcome = positive.current.outcome
    start, end = outcome.peak.ions[outcome.judgement.base_ion].noise_region_min
    positive = saved(client, positive, noise_region_min_start=start + 0.01, noise_region_min_end="auto")
    assert positive.decision.noise_region_min == pytest.approx((start + 0.01, end), abs=0.001)


@in_browser
def test_times_are_typed_one_after_the_other_and_an_early_save_says_that_it_did_not(page, visit, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    for times in (("4.05", "4.2"), ("4.06", "4.21")):  # into empty fields, then over the saved times
        visit(f"/results/{result.pk}/?tab=correct")
        page.get_by_label("Reason", exact=True).select_option("other")
        page.get_by_label("Explanation").fill("As seen.")
        for side, time in zip(("start", "end"), times, strict=True):
            page.get_by_label(f"Bounds: {side}", exact=True).click()
            page.keyboard.type(time)
        page.click("#save")
        expect(page.locator("#correction-unsaved")).to_contain_text("Not saved yet")
        assert result.revisions.count() == result.revision
        result = save(page, result)
        assert result.decision.bounds_min == tuple(map(float, times))
        expect(page.locator("#correction-unsaved")).to_be_hidden()
