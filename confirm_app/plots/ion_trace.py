"""One ion of a spectrum beside the base ion, to show whether it belongs to the peak."""

from confirm_app.engine.measurement import Interval
from confirm_app.engine.traces import Trace
from confirm_app.plots import theme
from confirm_app.plots.panel import Panel
from confirm_app.plots.runs import InjectionTraces, widened
from confirm_app.plots.theme import Figure


def ion_trace_figure(mz: float, trace: Trace, base_trace: Trace, bounds_min: Interval) -> Figure:
    run, range_min = InjectionTraces("", [base_trace, trace]), widened(bounds_min, 1.5)
    title = f"<b>m/z {mz:.7g}</b> (solid) and the base ion (dashed), each scaled to its highest point"
    panel = Panel(0, title, range_min, widened(range_min, 1))
    panel.band("Peak", bounds_min, theme.SAMPLE, 0.07)
    styles = (("Base ion", theme.SAMPLE, "3px,3px"), (f"m/z {mz:.7g}", theme.BAD, "solid"))
    for ion, (name, colour, dash) in enumerate(styles):
        panel.line(run, ion, 100 / (run.highest([ion], range_min) or 1), name, color=colour, dash=dash)
    layout = {
        "margin": {"l": 42, "r": 12, "t": 22, "b": 36},
        "xaxis": {**panel.x_axis, "title": {"text": "min"}},
        "yaxis": {"range": [-3, 108]},
        "shapes": panel.shapes,
        "annotations": panel.annotations,
    }
    return theme.figure(panel.data, layout)
