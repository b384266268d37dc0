"""A fitted result on its page and in its report, and the switch between fit and drop."""

import numpy as np
import pytest
from playwright.sync_api import expect

from confirm_app.engine.method import Analyte, Ion
from confirm_app.models import AuditEvent
from confirm_app.simulation.chemistry import Compound, Elution
from confirm_app.simulation.folder import Vial, write_folder
from confirm_app.simulation.instruments import record_srm
from tests.support.batches import batch_from, result_of, submitted
from tests.support.browser import assert_accessible
from tests.support.reports import differences, report_text, unpacked
from tests.views.results.builders import content, post, saved
from tests.views.results.test_correcting_in_browser import drag, place_of, save

RT_MIN, SIGMA_MIN, SAMPLE, ANALYTE = 5.0, 0.03, "SIM-2001", "Oxymorphone"
DEPENDS = "The verdict depends on the fit."


def overlapped(actor, folder, fit_overlaps=True, **fields):
    """The sample's second ion has a neighbour, so close that a drop spoils its ratio."""
    ions = [Ion(mz, 302.1, "positive") for mz in (227.1, 198.1, 242.1)]
    compound = Compound(
        Analyte(ANALYTE, ions, RT_MIN, **fields), RT_MIN, SIGMA_MIN, np.array([40_000, 12_000, 8_000.0])
    )
    neighbour = Elution(RT_MIN + 3 * SIGMA_MIN, SIGMA_MIN, np.array([0, 14_000, 0.0]))
    vials = [Vial("blank.mzML", "Blank", "blank", {})]
    vials += [
        Vial("sample.mzML", SAMPLE, "sample", {ANALYTE: "present"}),
        Vial("ref.mzML", "Reference", "reference", {}),
    ]

    def record(path, injection, rng):
        extra = [neighbour] if path.stem == "sample" else []
        record_srm(path, [(one, [*elutions, *extra]) for one, elutions in injection], rng, 200)

    write_folder(folder, [compound], vials, record, np.random.default_rng(1))
    return result_of(batch_from(actor, folder, fit_overlaps=fit_overlaps), SAMPLE, ANALYTE)


@pytest.fixture
def fitted(analyst, tmp_path):
    return overlapped(analyst, tmp_path)


def test_page_and_report_say_that_the_verdict_depends_on_the_fit(client, analyst, fitted):
    drop_area = f"{fitted.current.outcome.peak.fit.drop.ions[0].area:,.0f}"
    shown, text = content(client, fitted), report_text(analyst, fitted.batch, SAMPLE)
    assert (fitted.verdict, DEPENDS in shown["regions"]["verdict"], text.count(DEPENDS)) == ("identified", True, 2)
    assert drop_area in shown["regions"]["ions"] and drop_area.replace(",", " ") in text
    assert "Residual" in text and "Residual" in [line.get("name") for line in shown["figures"]["chromatograms"]["data"]]


def test_a_switch_to_the_drop_reaches_the_trail_the_signer_and_the_report(
    client, analyst, supervisor, fitted, tmp_path
):
    promised, said = fitted.current.outcome.drop_verdict, "Separated from its neighbours by a drop"
    assert post(client, "result_correct", fitted, overlap="drop", reason="", comment="").status_code == 400
    dropped = saved(client, fitted, overlap="drop")
    assert (dropped.verdict, dropped.current.outcome.peak.fit) == (promised, None)
    assert "Fitted" not in content(client, dropped)["regions"]["verdict"]
    assert said in AuditEvent.objects.get(action="result.corrected").after_json
    assert said in report_text(analyst, dropped.batch, SAMPLE)
    submission = submitted(analyst, dropped.batch)
    assert differences(unpacked(analyst, dropped.batch), tmp_path) == []
    client.force_login(supervisor)
    assert said in client.get(f"/batches/{submission.batch_id}/signoff/", follow=True).text


def test_one_result_is_fitted_although_the_method_does_not_fit(client, analyst, tmp_path):
    result = overlapped(analyst, tmp_path, fit_overlaps=False)
    assert (result.verdict, "by drop" in content(client, result)["regions"]["ions"]) == ("not_identified", False)
    assert saved(client, result, overlap="fit").verdict == "identified"
    for fields in ({"overlap": "fit"}, {"overlap": "guess"}):  # a lone peak has nothing to be separated from
        refused = post(client, "result_preview", result_of(result.batch, "Reference", ANALYTE), **fields)
        assert (refused.status_code, refused.json()["field"]) == (400, "overlap")


def test_page_and_report_say_when_the_method_fixed_the_bounds(client, analyst, tmp_path):
    result = overlapped(analyst, tmp_path, fixed_start_min=-0.15, fixed_end_min=0.3)
    regions, said = content(client, result)["regions"], "between bounds that the method fixes"
    assert said in regions["verdict"] and said in report_text(analyst, result.batch, SAMPLE)
    assert "By a fit" not in regions["correct"]


@pytest.mark.django_db(transaction=True)
def test_the_switch_and_the_bounds_give_way_to_each_other(page, visit, fitted):
    visit(f"/results/{fitted.pk}/")
    assert_accessible(page)
    page.keyboard.press("c")
    page.get_by_label("By a fit").check()
    page.wait_for_selector("#result[data-previewed]")
    start = fitted.current.outcome.peak.bounds_min[0]
    drag(page, place_of(page, start), place_of(page, start + 0.02))
    expect(page.get_by_label("As the method says")).to_be_checked()
    expect(page.locator(".headline")).not_to_contain_text("Fitted")
    page.get_by_label("By a fit").check()
    expect(page.locator("[name=bounds_min_start]")).to_have_value("")
    page.get_by_label("By a drop").check()
    expect(page.locator("#effect")).to_contain_text("by a drop")
    assert save(page, fitted).decision.overlap == "drop"
