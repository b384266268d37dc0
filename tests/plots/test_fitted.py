"""Curved baselines and fits, drawn from records whose every figure is known."""

import numpy as np
import plotly.graph_objects as go
import pytest
from msgspec.structs import replace

from confirm_app.engine.batch.fit_figures import describe_fits, fit_and_drop
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.measurement import Fit, IonFit, IonPeak, Peak
from confirm_app.engine.method import Analyte, Ion
from confirm_app.engine.traces import IonSource, Trace
from confirm_app.plots.chromatograms import chromatogram_figure
from confirm_app.plots.runs import InjectionTraces
from confirm_app.plots.shown import Chromatograms
from confirm_app.plots.view import View
from confirm_app.reports.pdf.blocks import amount
from confirm_app.reports.pdf.chromatograms import Panel, chromatograms

TIMES = np.linspace(4.5, 5.5, 101)
OWN, NEIGHBOUR = (np.maximum(1 - abs(TIMES - apex) / 0.1, 0) for apex in (5.0, 5.1))
ANALYTE = Analyte("A", [Ion(100), Ion(200)], 5.0)
SPIKE = 30 * np.isclose(TIMES, 4.95)  # which the fit does not explain
TRACES = [
    Trace(TIMES, 100 + 800 * OWN + SPIKE, IonSource()),
    Trace(TIMES, 50 + 400 * OWN + 600 * NEIGHBOUR, IonSource()),
]


def measured(*areas, **more):
    return Peak(
        5, (4.9, 5.1), 0.1, [IonPeak(5, area, area / 6, 50, (4.9, 5.1), (100, 100), 19, **more) for area in areas]
    )


FITTED = replace(
    measured(4800, 2400),
    fit=Fit(
        TIMES[35:76].tolist(),
        [OWN[35:76].tolist(), NEIGHBOUR[35:76].tolist()],
        [IonFit([800, 0], [(4.85, 100), (5.25, 100)]), IonFit([400, 600], [(4.85, 50), (5.25, 50)])],
        measured(4800, 4200),
    ),
)
CURVED = measured(4800, 2400, curved_baseline=[(4.9, 100), (5.0, 160), (5.1, 100)])


def figure(peak, view="absolute"):
    shown = Chromatograms(
        ANALYTE, Outcome(1, "A", 5, peak), InjectionTraces("S", TRACES, peak), None, None, None, [], [], peak
    )
    drawn = chromatogram_figure(shown, View.parse(view))
    go.Figure(drawn)  # Plotly's validation
    return drawn


def lines(drawn, name):
    return [trace for trace in drawn["data"] if trace.get("name") == name]


@pytest.mark.parametrize(("view", "factor", "strips"), [("absolute", 1, 1), ("scaled-each", 100 / 900, 2)])
def test_components_stand_on_the_baseline_and_the_residual_is_what_is_left(view, factor, strips):
    drawn = figure(FITTED, view)
    tops = {
        name: [max(line["y"]) / factor for line in lines(drawn, name)] for name in ("Fitted peak", "Fitted neighbour")
    }
    assert tops == {"Fitted peak": pytest.approx([900, 450], 1e-4), "Fitted neighbour": pytest.approx([650], 1e-4)}
    first, second = lines(drawn, "Residual")
    np.testing.assert_allclose([first["y"], second["y"]], [SPIKE[35:76] * factor, np.zeros(41)], atol=1e-3)
    assert len({first["yaxis"], second["yaxis"]} - {"y"}) == strips


def test_a_curved_baseline_bounds_the_shaded_area():
    drawn = figure(CURVED)
    shaded = next(trace for trace in drawn["data"] if trace.get("fill"))
    assert lines(drawn, "Baseline")[0]["y"] == shaded["y"][-3:] == [100, 160, 100]
    assert lines(drawn, "Residual") == []


def test_the_report_draws_the_same():
    def block(peak):
        return chromatograms(ANALYTE, 5, Panel("Control"), Panel("Sample", TRACES, peak), Panel("Reference"))

    plain, fitted = block(measured(4800, 2400)), block(FITTED)
    assert (plain["svg"].count("fill-opacity"), fitted["svg"].count("fill-opacity")) == (0, 2)
    assert "Residual, from −30 to 30" in [text for _, _, text in fitted["labels"]]
    assert block(CURVED)["svg"].count(" ") == plain["svg"].count(" ") + 4  # one more corner for each ion


def test_the_drop_is_scaled_to_its_own_base_ion():
    pairs = fit_and_drop(FITTED, ANALYTE, "area", 0)
    assert [(fit.percent_of_base, drop.percent_of_base) for fit, drop in pairs] == [(100, 100), (50, 87.5)]
    assert fit_and_drop(CURVED, ANALYTE, "area", 0) == []


def test_a_fit_in_the_reference_is_named_too():
    assert (describe_fits(CURVED, None, None), "the reference's" in describe_fits(CURVED, FITTED, None)) == ("", True)


def test_a_panel_of_the_report_is_scaled_to_its_peak_and_a_tall_neighbour_runs_off_the_top():
    tall = [Trace(TIMES, 1000 * OWN + 90_000 * np.maximum(1 - abs(TIMES - 5.2) / 0.05, 0), IonSource())]
    peak = measured(6000)
    drawn = chromatograms(ANALYTE, 5, Panel("Control", tall), Panel("Sample", tall, peak), Panel("Mix", tall, peak))
    assert [text for _, _, text in drawn["labels"]].count(amount(1.6 * 1000)) == 3
    assert drawn["svg"].count("clip-path") == 3
