"""Trends, from simulated batches whose ion ratios are known."""

import csv
import io
from datetime import date

import numpy as np
import pytest
from scipy import stats

from confirm_app.actions.batches import describe_batch
from confirm_app.actions.point_exclusions import exclude_point
from confirm_app.actions.trend_limits import fix_limits
from confirm_app.actions.withdrawing import withdraw_injection
from confirm_app.audit.verification import all_faults
from confirm_app.engine.method import Settings
from confirm_app.engine.trending.westgard import RULES
from confirm_app.errors import Forbidden, Overtaken, Refused
from confirm_app.models import AuditEvent, PointExclusion, TrendLimits
from confirm_app.queries.trends.chart import TrendChoice, chart_of
from confirm_app.queries.trends.notices import violations_of
from confirm_app.queries.trends.overview import overview_of
from confirm_app.views.trends.choices import chart_address
from tests.support.api import Api, fields_at_fault
from tests.support.assays import assay_batch
from tests.support.batches import approved, corrected, processed, result_of, submitted
from tests.support.browser import assert_accessible, log_in_as
from tests.support.signing import edited, given_file_of, new_version, reprocessed, shown
from tests.support.trends import OF_REFERENCES, RATIO, batch_on, trend_method


@pytest.fixture
def method(analyst):
    return trend_method(analyst)


@pytest.fixture
def usual(analyst, method):
    """The references' mean is 50 and their SD 1."""
    return batch_on(
        0, analyst, method, Reference_1=49, Reference_2=50, Reference_3=51, Positive=50, Sample=50, Blank=None
    )


def values(method, choice=OF_REFERENCES):
    return [round(point.value, 1) for point in chart_of(method, choice).points]


def test_the_api_orders_by_acquisition_filters_and_marks_what_is_not_approved(analyst, supervisor, method, usual):
    batch_on(9, analyst, method, "B", Reference=53)
    middle = batch_on(4, analyst, method, Reference=47, Sample=47)
    approved(analyst, supervisor, middle)
    api, query = Api(), {"method": method.pk, "analyte": "Analyte", "measure": RATIO}
    reply, expected = api.read("trends/", **query, role="reference"), [49, 50, 51, 47, 53]
    assert [point["value"] for point in reply["points"]] == pytest.approx(expected, abs=0.02)
    assert (reply["mean"], reply["sd"]) == pytest.approx((np.mean(expected), stats.tstd(expected)), abs=0.02)
    assert [point["approved"] for point in reply["points"]] == [False, False, False, True, False]
    fourth = {"batch": middle.pk, "file": "1.mzML", "role": "reference", "level": "", "at": "2026-03-05T12:01:00Z"}
    assert fourth.items() <= reply["points"][3].items()
    filters = [{}, {"lot": "B"}, {"since": "2026-03-05", "until": "2026-03-05"}, {"instrument": "another"}]
    assert [len(api.read("trends/", **query, **each)["points"]) for each in filters] == [6, 1, 1, 0]
    assert api.read("trends/", **query, lot="B")["sd"] is None
    for field in ("analyte", "measure"):
        assert list(fields_at_fault(api.get("trends/", query | {field: "unknown"}), 400)) == [field]


def test_no_point_outlives_a_correction_a_withdrawal_or_another_role_or_file(analyst, method, usual):
    corrected(analyst, result_of(usual, "Reference_1", "Analyte"), no_peak=True)
    assert values(method) == [50, 51]
    assert chart_of(method, OF_REFERENCES).without_value == 1
    exclude_point(actor=analyst, result=result_of(usual, "Reference_3", "Analyte"), reason="A bubble")
    given_file_of(analyst, usual, "Reference_3", "Reference_1")
    assert [(round(p.value), p.exclusion) for p in chart_of(method, OF_REFERENCES).points] == [(49, None), (50, None)]
    withdraw_injection(actor=analyst, injection=usual.injections.get(name="Reference_3"), why="Of another run")
    assert values(method) == []  # while it is processed again
    processed(usual)
    assert values(method) == [50]
    edited(analyst, usual, {"Sample": {"role": "reference"}, "Reference_2": {"role": "sample"}})
    describe_batch(actor=analyst, batch=usual, material_lot="C", why="From the label")
    reprocessed(analyst, usual, new_version(analyst, usual, settings=Settings(abundance="height")))
    [(control, *_)] = chart_of(method, OF_REFERENCES).points
    assert (control.name, control.lot, control.version) == ("Sample", "C", 2)
    assert list(all_faults()) == []


def test_amounts_and_the_slope_follow_the_curve_and_the_standard(analyst):
    batch = assay_batch(analyst, samples=1, analytes=1)
    method = batch.method_version.method
    low, slope = (
        TrendChoice("Morphine", "concentration", level="QC low"),
        TrendChoice("Morphine", "slope", level="QC low"),
    )
    assert values(method, low) == pytest.approx([450], rel=0.05)
    assert [point.value for point in chart_of(method, slope).points] == pytest.approx([1 / 3 / 300], rel=0.05)
    exclude_point(actor=analyst, result=result_of(batch, "Cal 1", "Morphine"), reason="A bubble")
    assert chart_of(method, slope).mean is not None
    assert values(method, low._replace(measure="rrt")) == [1]
    corrected(analyst, result_of(batch, "QC low", "Morphine-d3"), no_peak=True)
    assert [values(method, low._replace(measure=name)) for name in ("concentration", "standard_area", "rrt")] == [
        []
    ] * 3


def test_a_violation_of_fixed_limits_is_told_and_changes_no_result(client, analyst, supervisor, method, usual):
    batch = batch_on(1, analyst, method, Reference=54, Sample=54)
    results = list(batch.results.values_list("digest", flat=True))
    assert shown(client, supervisor, "/", "out-of-control") == ""
    form = {"analyte": "Analyte", "measure": RATIO, "role": "reference", "until": "2026-03-01", "rules": ["1-3s"]}
    client.post(f"/trends/methods/{method.pk}/fix/", form | {"why": "The first day"})
    chart, event = chart_of(method, OF_REFERENCES), AuditEvent.objects.get(action="trend.limits_fixed")
    assert (chart.mean, chart.sd) == pytest.approx((50, 1), abs=0.02)
    assert (event.actor_id, event.why) == (supervisor.pk, "The first day")
    assert [each["mean"] for each in event.after.values() if isinstance(each, dict)] == [chart.mean]
    assert not chart_of(method, OF_REFERENCES._replace(role="")).fixed
    submitted(analyst, batch)
    assert "Day 1 Analyte" in shown(client, supervisor, "/", "out-of-control")
    for page in (batch.path, f"{batch.path}signoff/"):
        assert "1-3s in Reference" in shown(client, supervisor, page, "trend-violations")
    assert "1-3s" in shown(client, supervisor, f"/trends/methods/{method.pk}/", "analytes")

    client.post(f"/trends/results/{result_of(batch, 'Reference', 'Analyte').pk}/exclude/", {"reason": "=A bubble"})
    assert shown(client, supervisor, "/", "out-of-control") == ""
    assert "=A bubble" in shown(client, supervisor, f"{batch.path}signoff/", "trend-exclusions")
    assert "=A bubble" in shown(client, supervisor, chart_address(method.pk, OF_REFERENCES), "points")
    assert chart_of(method, OF_REFERENCES._replace(role="")).mean == pytest.approx(50, abs=0.02)
    table = client.get(f"/trends/methods/{method.pk}/points.csv", form | {"until": ""})
    rows = list(csv.DictReader(io.StringIO(table.getvalue().decode("utf-8-sig"))))
    assert [(round(float(row["value"])), row["exclusion_reason"]) for row in rows[2:]] == [(51, ""), (54, "'=A bubble")]

    client.post(f"/trends/exclusions/{PointExclusion.objects.get().pk}/end/", {"why": "No bubble"})
    assert "Day 1" in shown(client, supervisor, "/", "out-of-control")
    client.post(address := f"/trends/limits/{TrendLimits.objects.get().pk}/", {"rules": ["10x"], "why": "Too strict"})
    assert shown(client, supervisor, "/", "out-of-control") == ""
    client.post(address, {"release": "", "why": "A new column"})
    assert chart_of(method, OF_REFERENCES).mean == pytest.approx(51, abs=0.02)
    assert list(batch.results.values_list("digest", flat=True)) == results
    assert list(all_faults()) == []


def test_the_run_page_tells_of_a_violation(client, analyst, supervisor):
    batch = assay_batch(analyst, samples=1, analytes=1)
    method, areas = batch.method_version.method, TrendChoice("Morphine", "area")
    fix_limits(actor=supervisor, method=method, choice=areas, rules=["10x"], why="To test.", reach="analyte")
    assert method.trend_limits.filter(measure="rt_min").exists()
    [limits] = fix_limits(actor=supervisor, method=method, choice=areas, rules=["1-3s"], why="To test.")
    limits.sd /= 2  # Cal 6 is twice the next calibrator, and lay about 2 SD above the mean
    limits.save()
    assert "Morphine, Area : 1-3s in Cal 6" in shown(client, analyst, f"{batch.path}run/", "trend-violations")


def test_new_limits_leave_earlier_points_to_the_old_ones(analyst, supervisor, method, usual):
    def fix(actor=supervisor, seen=None, **days):
        choice = OF_REFERENCES._replace(**{name: date(2026, 3, day) for name, day in days.items()})
        fix_limits(actor=actor, method=method, choice=choice, rules=RULES, why="To test.", seen=seen)

    high = batch_on(1, analyst, method, Reference=54)
    new_lot = batch_on(2, analyst, method, "B", Reference_1=59, Reference_2=60, Reference_3=61)
    seen = AuditEvent.objects.count()
    fix(until=1)
    assert len(violations_of(new_lot)) == 3
    for refusal, arguments in (
        (Forbidden, {"actor": analyst}),
        (Overtaken, {"seen": seen}),
        (Refused, {"since": 2, "until": 2}),
    ):
        with pytest.raises(refusal):
            fix(**arguments)
    fix(since=3)
    assert [[each.rules for each in violations_of(batch)] for batch in (high, new_lot)] == [[["1-3s"]], []]
    assert chart_of(method, OF_REFERENCES).mean == pytest.approx(60, abs=0.02)


def test_a_slow_rise_is_found_and_ten_in_a_row_are_counted_across_a_gap(analyst, supervisor, method, usual):
    fix_limits(actor=supervisor, method=method, choice=OF_REFERENCES, rules=["10x"], why="To test.")
    assert not overview_of(method)[0][0].is_tested
    batches = [batch_on(day, analyst, method, Reference=51 + day / 2) for day in range(1, 12)]
    for batch in batches[3:5]:
        exclude_point(actor=analyst, result=batch.results.get(), measure=RATIO, reason="To test.")
    assert [each.rules for each in violations_of(batches[-1])] == [["10x"]]  # with Reference_3 of the first day
    assert violations_of(batches[7]) == []
    [(measure, how, _, first, last)] = overview_of(method)[0][0].drifting
    assert (measure, how, round(first, 1), round(last, 1)) == (RATIO, "rising", 50, 56.5)


def test_the_chart_marks_changes_and_a_point_opens_its_result(live_server, page, analyst, supervisor, method, usual):
    new_version(analyst, usual, settings=Settings(abundance="height"))
    later = batch_on(7, analyst, method, "<b>B", Reference=56)
    log_in_as(page, live_server.url, supervisor)
    page.goto(live_server.url + chart_address(method.pk, OF_REFERENCES))
    page.wait_for_selector("#plot[data-drawn]")
    assert "Version 2, Lot <b>B" in page.locator("#plot").text_content()
    page.get_by_role("button", name="Fix limits…").click()
    page.get_by_label("Last day of the period").fill("2026-03-01")
    page.locator("#fix-why").fill("The first day")
    assert_accessible(page)
    with page.expect_navigation():
        page.get_by_role("button", name="Fix the limits").click()
    page.wait_for_selector("#plot[data-drawn]")
    assert "1-3s" in page.locator("#points tr.row-bad").inner_text()
    assert_accessible(page)
    page.locator("#plot .point").last.click(force=True)
    page.wait_for_url(f"**/results/{later.results.get().pk}/")
