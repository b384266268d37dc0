"""One pair of axes in a chromatogram figure, and what can be drawn on it."""

from typing import Any

import numpy as np

from confirm_app.engine.measurement import Interval
from confirm_app.engine.traces import Array
from confirm_app.plots.runs import InjectionTraces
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

    def line(self, run: InjectionTraces, ion: int, factor: float, name: str, **style: Any) -> None:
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

    def integration(self, run: InjectionTraces, ion: int, factor: float, colour: str, opacity: float) -> None:
        """The area that was measured: between the baseline and the trace, or under the fit's own component."""
        peak = run.ion_peak(ion)
        if fitted := run.fitted(ion):
            baseline = fitted.rt_min, fitted.baseline * factor
            if peak:
                self._shade((fitted.rt_min, fitted.own * factor), baseline, faded(colour, 2 * opacity))
            self.curve("Fitted peak", fitted.rt_min, fitted.own * factor, colour)
            for neighbour in fitted.neighbours:
                self.curve("Fitted neighbour", fitted.rt_min, neighbour * factor, faded(colour, 0.7), "9px,3px")
        elif peak and not peak.from_spectrum and len((points := run.points(ion, peak.bounds_min))[0]):
            (start, end), times = peak.bounds_min, points[0]
            outline = np.concatenate(([start], times[(times > start) & (times < end)], [end]))
            corners_min, levels = np.transpose(peak.baseline_points)
            baseline = corners_min, levels * factor
            self._shade((outline, np.interp(outline, *points) * factor), baseline, faded(colour, opacity))
        else:
            return
        self.curve("Baseline", *baseline, colour)

    def curve(self, name: str, times: Array, levels: Array, colour: str, dash: str = "solid") -> None:
        """A thin line that was calculated, not measured."""
        line = {"color": colour, "width": 1, "dash": dash, "simplify": False}
        x, y = times.round(5).tolist(), levels.round(4).tolist()
        self.add(x=x, y=y, name=name, mode="lines", line=line, hoverinfo="skip")

    def _shade(self, top: tuple[Array, Array], bottom: tuple[Array, Array], colour: str) -> None:
        self.add(
            x=np.concatenate((top[0], bottom[0][::-1])).round(5).tolist(),
            y=np.concatenate((top[1], bottom[1][::-1])).round(4).tolist(),
            mode="none",
            line={"simplify": False},
            fill="toself",
            fillcolor=colour,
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
