"""One pair of axes in a chromatogram figure, and what can be drawn on it."""

from typing import Any

import numpy as np

from confirm_app.engine.measurement import Interval
from confirm_app.plots.runs import Run
from confirm_app.plots.theme import Mark, axis_suffix, caption, faded


class Panel:
    def __init__(self, number: int, title: str, range_min: Interval, sent_min: Interval) -> None:
        """It opens on `range_min`, and holds the points within `sent_min` for zooming out."""
        self.suffix = axis_suffix(number)
        self.range_min, self.sent_min = range_min, sent_min
        self.data: list[Mark] = []
        self.shapes: list[Mark] = []
        self.annotations = [caption(self.suffix, title)]
        self.x_axis: dict[str, Any] = {"anchor": f"y{self.suffix}", "range": list(range_min)}
        self.y_axis: dict[str, Any] = {"anchor": f"x{self.suffix}", "nticks": 6}

    def add(self, **trace: Any) -> None:
        self.data.append({"type": "scatter", "xaxis": f"x{self.suffix}", "yaxis": f"y{self.suffix}", **trace})

    def line(self, run: Run, ion: int, factor: float, name: str, **style: Any) -> None:
        times, intensities = run.points(ion, self.sent_min)
        if len(times):
            self.add(
                x=times.round(5).tolist(),
                y=(intensities * factor).round(4).tolist(),
                customdata=intensities.round(2).tolist(),
                name=name,
                # Triggered scans are far apart, and a bare line would pass for a measured shape.
                mode="lines+markers" if run.traces[ion].source.data_dependent or len(times) < 3 else "lines",
                line={"width": 1.6, "simplify": False, **style},  # simplifying would smooth the noise away
                marker={"symbol": "circle-open" if "dash" in style else "circle"},
                hovertemplate="%{fullData.name}<br>%{x:.3f} min · %{customdata:,.0f}<extra></extra>",
            )

    def integration(self, run: Run, ion: int, factor: float, colour: str, opacity: float) -> None:
        """The area between the trace and its baseline."""
        peak = run.ion_peak(ion)
        if peak is None or peak.from_spectrum:
            return
        start, end = peak.bounds_min
        times, intensities = run.points(ion, peak.bounds_min)
        if not len(times):
            return
        outline = np.concatenate(([start], times[(times > start) & (times < end)], [end]))
        baseline = [level * factor for level in peak.baseline]
        self.add(
            x=[start, *outline.round(5).tolist(), end],
            y=[baseline[0], *(np.interp(outline, times, intensities) * factor).round(4).tolist(), baseline[1]],
            mode="none",
            line={"simplify": False},
            fill="toself",
            fillcolor=faded(colour, opacity),
            hoverinfo="skip",
        )
        self.add(
            x=[start, end],
            y=baseline,
            name="Baseline",
            mode="lines",
            line={"color": colour, "width": 1},
            hoverinfo="skip",
        )

    def band(self, name: str, range_min: Interval, colour: str, opacity: float, height: float = 1) -> None:
        self._shape(name, "rect", *range_min, height, fillcolor=faded(colour, opacity))

    def rule(self, name: str, rt_min: float, colour: str, dash: str = "solid") -> None:
        self._shape(name, "line", rt_min, rt_min, 1, line={"color": colour, "width": 1, "dash": dash})

    def note(self, text: str) -> None:
        self.annotations.append(caption(self.suffix, text, 0.5, 0.5, xanchor="center", bgcolor="#fff"))

    def _shape(self, name: str, kind: str, start: float, end: float, height: float, **style: Any) -> None:
        axes = {"xref": f"x{self.suffix}", "yref": f"y{self.suffix} domain"}
        self.shapes.append({"name": name, "type": kind, **axes, "x0": start, "x1": end, "y0": 0, "y1": height, **style})
