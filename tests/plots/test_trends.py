import plotly.graph_objects as go
import pytest

from confirm_app.engine.method import Profile
from confirm_app.plots.trends import Injected, trend_figure, trends_of
from tests.support.batches import corrected, result_of
from tests.views.results.builders import SECOND_PEAK_MIN, gc_batch, reprocessed


def test_an_interference_stands_outside_its_window(demo):
    analyte = demo.method_version.definition.analytes[0]
    injected = [
        Injected(i.record, "", *(result_of(demo, i.name, n).current.outcome for n in ("Salbutamol", "Salbutamol-d3")))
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


def test_a_time_that_fails_by_its_rti_is_marked(analyst, tmp_path):
    batch = gc_batch(analyst, tmp_path, "rti-screening")
    reprocessed(analyst, batch, profile=Profile("Tight", 1, {"deviation_percent": 1}))
    corrected(analyst, result_of(batch, "double", "Target"), candidate_rt_min=SECOND_PEAK_MIN)  # RTi 1080, not 1050
    results = [result_of(batch, name, "Target") for name in ("foreign", "double")]
    injected = [Injected(result.injection.record, "", result.current.outcome, None) for result in results]
    retention = trends_of(batch.method_version.definition.analytes[0], injected)[0]
    assert [reading.failed for reading in retention.readings] == [False, True]
    assert retention.readings[1].value > retention.readings[1].high
