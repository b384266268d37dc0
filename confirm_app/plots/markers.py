"""The markers' index against their time: for one result, and for each injection of a batch."""

from collections.abc import Sequence
from typing import NamedTuple

from confirm_app.engine import judging
from confirm_app.engine.table import Judgement, Marker, PeakTable
from confirm_app.plots import theme
from confirm_app.plots.theme import Figure, Mark, caption, plain


class MarkerLine(NamedTuple):
    name: str
    markers: list[Marker]
    url: str
    chosen: bool


def batch_marker_figure(lines: Sequence[MarkerLine]) -> Figure:
    """The chosen injection is drawn last and stands out. Without one, each has a colour."""
    data: list[Mark] = []
    has_choice = any(line.chosen for line in lines)
    for number, line in sorted(enumerate(lines), key=lambda pair: pair[1].chosen):
        found = [marker for marker in line.markers if marker.rt_min is not None]
        colour = (theme.SAMPLE if line.chosen else theme.LINE) if has_choice else theme.ion_colour(number)
        data.append(
            {
                "type": "scatter",
                "name": plain(line.name, 16),
                "x": [marker.rt_min for marker in found],
                "y": [marker.index for marker in found],
                "customdata": [line.url] * len(found),
                "mode": "lines+markers",
                "line": {"color": colour, "width": 2 if line.chosen else 1},
                "marker": {"size": 5},
                "hovertemplate": f"{plain(line.name, 40)}: marker %{{y}} at %{{x:.3f}} min<extra></extra>",
            }
        )
    layout = {
        "margin": {"l": 48, "r": 12, "t": 10, "b": 36},
        "xaxis": {"title": {"text": "Time (min)"}},
        "yaxis": {"title": {"text": "RTi"}, "exponentformat": "none"},
        "showlegend": len(lines) <= len(theme.SERIES) and not has_choice,
        "legend": {"x": 1, "y": 0, "xanchor": "right", "yanchor": "bottom", "bgcolor": "rgba(255,255,255,0.6)"},
    }
    return theme.figure(data, layout)


def marker_figure(table: PeakTable, judgement: Judgement) -> Figure:
    data: list[Mark] = []
    sides = (("Reference", table.reference, theme.REFERENCE, "dot"), ("Sample", table.sample, theme.SAMPLE, "solid"))
    for name, peak, colour, dash in sides:
        if peak is None:
            continue
        found = sorted((marker.index, marker.rt_min) for marker in peak.markers if marker.rt_min is not None)
        data.append(
            {
                "type": "scatter",
                "name": f"{name}: markers",
                "x": [rt_min for _, rt_min in found],
                "y": [index for index, _ in found],
                "mode": "lines+markers",
                "line": {"color": colour, "width": 1.2, "dash": dash},
                "marker": {"size": 5},
                "hovertemplate": f"{name}: marker %{{y}} at %{{x:.3f}} min<extra></extra>",
            }
        )
        rt_min = peak.ions[judgement.base_ion or 0].rt_min
        if (index := judging.retention_index(peak.markers, rt_min).value) is not None:
            is_early = 2 * index < found[0][0] + found[-1][0]  # its label goes to the side that has room
            data.append(
                {
                    "type": "scatter",
                    "name": f"{name}: peak",
                    "x": [rt_min],
                    "y": [index],
                    "mode": "markers+text",
                    "marker": {
                        "color": colour,
                        "size": 11,
                        "symbol": "diamond" if name == "Sample" else "diamond-open",
                    },
                    "text": [f"{name} {index:.1f}"],
                    "textposition": f"{'top' if name == 'Sample' else 'bottom'} {'right' if is_early else 'left'}",
                    "textfont": {"color": colour},
                    "cliponaxis": False,
                    "hovertemplate": f"{name}: RTi %{{y:.1f}} at %{{x:.3f}} min<extra></extra>",
                }
            )
    title = "<b>RTi</b> against time (min)"
    if lost := [f"{marker.index:g}" for marker in table.sample.markers if marker.rt_min is None]:
        title += f" · markers not found: {', '.join(lost)}"
    return theme.figure(data, {"margin": {"l": 42, "r": 12, "t": 20, "b": 22}, "annotations": [caption("", title)]})
