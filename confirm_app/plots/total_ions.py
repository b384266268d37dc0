"""A whole run: its total ion chromatogram, and below it those of the masses that were asked for."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from confirm_app.engine.scan_series import Picked, Series
from confirm_app.engine.traces import Array
from confirm_app.plots import theme
from confirm_app.plots.theme import Figure, Mark, caption


def total_ions_figure(series: Series, masses: Sequence[float], extracted: Array, picked: Picked | None) -> Figure:
    times = np.round(series.scans.rt_min, 4).tolist()
    data = [_line(times, series.total, "Total", theme.INK, None, "y")]
    for number, (mz, trace) in enumerate(zip(masses, extracted, strict=True)):
        data.append(
            _line(times, trace, f"m/z {mz:.10g} ± {series.reach_da(mz):.2g}", theme.ion_colour(number), mz, "y2")
        )
    layout: dict[str, Any] = {
        "margin": {"l": 48, "r": 12, "t": 22, "b": 36},
        "xaxis": {"title": {"text": "Minutes"}, "anchor": "y2" if masses else "y"},
        "yaxis": {"rangemode": "tozero", "domain": [0.55 if masses else 0, 1]},
        "annotations": [caption("", "<b>Total ion chromatogram</b>")],
        "hoverdistance": 60,
    }
    if masses:
        key = "   ".join(f'<span style="color:{line["line"]["color"]}">{line["name"]}</span>' for line in data[1:])
        layout["yaxis2"] = {"rangemode": "tozero", "domain": [0, 0.45]}
        layout["annotations"].append(caption("", f"<b>{key}</b>", yref="y2 domain"))
    if picked:
        marked = [(picked.scans_min, theme.SAMPLE), (picked.background_min, theme.NOISE)]
        layout["shapes"] = [_upright(rt_min, colour) for rts_min, colour in marked for rt_min in rts_min]
    return theme.figure(data, layout)


def _line(times: list[float], trace: Array, name: str, colour: str, mz: float | None, axis: str) -> Mark:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": times,
        "y": [float(f"{height:.4g}") for height in trace.tolist()],
        "yaxis": axis,
        "name": name,
        "meta": {"mz": mz},
        "line": {"color": colour, "width": 1.2},
        "hovertemplate": f"{name}: %{{y:.3s}} at %{{x:.3f}} min<extra></extra>",
    }


def _upright(rt_min: float, colour: str) -> Mark:
    line = {"color": theme.faded(colour, 0.45), "width": 2}
    return {"type": "line", "x0": rt_min, "x1": rt_min, "yref": "paper", "y0": 0, "y1": 1, "line": line}
