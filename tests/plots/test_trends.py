import plotly.graph_objects as go
import pytest

from confirm_app.plots.trends import Injected, trend_figure, trends_of
from tests.support.batches import result_of


def test_an_interference_stands_outside_its_window(demo):
    analyte = demo.method_version.definition.analytes[0]
    injected = [
        Injected(i.shot, "", *(result_of(demo, i.name, n).current.outcome for n in ("Salbutamol", "Salbutamol-d3")))
        for i in demo.injections.all()
    ]
    trends = trends_of(analyte, injected)
    retention, interfered, *others, standard = trends
    go.Figure(trend_figure(injected, trends))
    assert [reading.value for reading in retention.readings if reading.value] == pytest.approx([2.35] * 3, abs=0.01)
    sample, reference = interfered.readings[5], interfered.readings[10]
    assert reference.value == pytest.approx(42, abs=1)  # as simulated
    assert sample.failed and (sample.low, sample.high) == pytest.approx((0.8 * reference.value, 1.2 * reference.value))
    assert len(others) == 2 and not any(reading.failed for trend in others for reading in trend.readings)
    assert "Salbutamol-d3" in standard.title and all(reading.value for reading in standard.readings)
