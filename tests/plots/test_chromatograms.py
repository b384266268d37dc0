import numpy as np
import plotly.graph_objects as go
import pytest

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.measurement import IonPeak, Peak
from confirm_app.engine.method import Analyte, Ion
from confirm_app.engine.traces import IonSource, Trace
from confirm_app.plots.chromatograms import chromatogram_figure
from confirm_app.plots.runs import InjectionTraces
from confirm_app.plots.shown import Chromatograms
from confirm_app.plots.theme import plain
from confirm_app.plots.thumbnails import HEIGHT, WIDTH, thumbnail
from confirm_app.plots.view import View

TIMES = np.linspace(4, 6, 201)


def run(name, height, rt_min=5.0):
    """Two triangles, the second half as high as the first."""
    shape = np.maximum(1 - abs(TIMES - rt_min) / 0.1, 0)
    bounds, heights = (rt_min - 0.1, rt_min + 0.1), (height, height / 2)
    ions = [IonPeak(rt_min, 6 * own, own, 50, bounds, (0, 0), 19, noise_region_min=(4.7, 4.8)) for own in heights]
    return InjectionTraces(
        name, [Trace(TIMES, own * shape, IonSource()) for own in heights], Peak(rt_min, bounds, 0.1, ions)
    )


def figure(view="", candidates=()):
    sample, analyte = run("Sample", 800), Analyte("A", [Ion(100), Ion(200)], 5.0, internal_standard="<b>IS")
    outcome = Outcome(1, "A", 5.0, sample.peak)
    others = run("Reference", 2000), run("Standard", 50), None, [run("Blank", 80)]
    return chromatogram_figure(
        Chromatograms(analyte, outcome, sample, *others, candidates, sample.peak), View.parse(view)
    )


def extreme(drawn, name):
    return max(next(trace["y"] for trace in drawn["data"] if trace.get("name") == name), key=abs)


@pytest.mark.parametrize(
    ("view", "sample", "reference", "blank"),
    [("", 50, 50, 5), ("mirror", 50, -50, 5), ("absolute", 400, 1000, 40), ("each-mirror-absolute", 400, -1000, 40)],
)
def test_the_second_ions_height(view, sample, reference, blank):
    drawn = figure(view)
    go.Figure(drawn)  # raises on anything that Plotly does not know
    heights = [extreme(drawn, f"{name} · m/z 200") for name in ("Sample", "Reference", "Blank")]
    assert heights == pytest.approx([sample, reference, blank])


def test_the_shaded_area_is_the_peaks():
    shaded = next(trace for trace in figure("absolute")["data"] if trace.get("fill"))
    assert np.trapezoid(shaded["y"], shaded["x"]) == pytest.approx(800 * 0.2 / 2)


def test_bounds_and_noise_are_marked_in_each_ions_panel_and_the_axes_are_linked():
    layout = figure("each")["layout"]
    marks = [(shape["name"], shape["x0"]) for shape in layout["shapes"] if shape["xref"] == "x2"]
    assert {("Bound", 4.9), ("Bound", 5.1), ("Noise region", 4.7)} <= set(marks)
    assert [layout[f"xaxis{number}"]["matches"] for number in (2, 3, 4)] == ["x"] * 3


@pytest.mark.parametrize(("height", "in_sight"), [(400, True), (20, False)])
def test_a_rival_candidate_is_kept_in_sight(height, in_sight):
    drawn = figure(candidates=[run("", height, 5.45).peak])
    assert (drawn["layout"]["xaxis"]["range"][1] > 5.45) == in_sight


def test_names_are_escaped():
    assert any("&lt;b&gt;IS" in caption["text"] for caption in figure()["layout"]["annotations"])


def test_a_name_is_no_hover_template():
    assert plain("5 %{x} <i>") == "5 %&#123;x} &lt;i&gt;"


def test_a_thumbnail_keeps_a_spike_of_one_scan():
    times, intensities = np.linspace(0, 1, 5000), np.zeros(5000)
    intensities[2501] = 1234
    drawn = thumbnail(
        InjectionTraces("", [Trace(times, intensities, IonSource())]), (0, 1), (0.25, 0.5), full_scale=1234
    )
    points = np.array(drawn.lines[0][1].split(), float).reshape(-1, 2)
    assert len(points) <= WIDTH and points[:, 1].min() < 0.1 * HEIGHT
    assert (drawn.window, drawn.highest) == ((WIDTH / 4, WIDTH / 4), "1.23k")
