"""What all figures share. Keep the colours in step with static/css/theme.css."""

from functools import cache
from html import escape
from typing import Any

Figure = dict[str, Any]
Mark = dict[str, Any]  # a trace, shape or annotation

INK, MUTED, LINE, GRID = "#1a2433", "#566376", "#c3ccd7", "rgba(22,37,58,0.06)"
GOOD, BAD, NOISE, MANUAL = "#17693f", "#b0261e", "#b88000", "#0b6570"
SAMPLE, REFERENCE, BLANK = "#1659b5", "#c4500a", "#7b8796"
SERIES = ("#0072b2", "#d55e00", "#009e73", "#b5558d", "#b88000", "#3d9bd1", "#5b3fb0", "#444444")
FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Noto Sans", "Liberation Sans", Arial, sans-serif'


def ion_colour(ion: int) -> str:
    return SERIES[ion % len(SERIES)]


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def plain(text: str, longest: int = 200) -> str:
    """Plotly reads markup and %{templates} in labels, so a user's text is escaped."""
    shown = text if len(text) <= longest else f"{text[: longest - 1]}…"
    return escape(shown, quote=False).replace("%{", "%&#123;")


@cache
def template() -> dict[str, Any]:
    from plotly.graph_objects import layout

    axis = {
        "gridcolor": GRID,
        "linecolor": LINE,
        "tickcolor": LINE,
        "ticklen": 3,
        "ticks": "outside",
        "zeroline": False,
    }
    return layout.Template(
        layout={
            "font": {"family": FONT, "size": 11, "color": MUTED},
            "paper_bgcolor": "#fff",
            "plot_bgcolor": "#fff",
            "showlegend": False,
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "#fff", "font": {"family": FONT, "size": 12, "color": INK}},
            "xaxis": {**axis, "showgrid": False, "showline": True, "title": {"standoff": 2}},
            "yaxis": {
                **axis,
                "ticks": "",
                "ticklabelstandoff": 3,
                "exponentformat": "SI",
                "minexponent": 3,
                "title": {"standoff": 2},
            },
            "annotationdefaults": {"showarrow": False, "borderpad": 1},
            "shapedefaults": {"layer": "below", "line": {"width": 0}},
        }
    ).to_plotly_json()


def figure(data: list[Mark], layout: dict[str, Any]) -> Figure:
    """For figures that are made for every result. Plotly's validation is too slow for those; the tests apply it."""
    return {"data": data, "layout": {"template": template(), **layout}}


def axis_suffix(number: int) -> str:
    """Plotly names its axes x, x2, x3 and so on."""
    return str(number + 1) if number else ""


def caption(suffix: str, text: str, x: float = 0, y: float = 1, **style: Any) -> Mark:
    """Text at a place in a panel, given in shares of its width and height. By default it stands above the panel."""
    place = {"xref": f"x{suffix} domain", "yref": f"y{suffix} domain", "x": x, "y": y}
    return {**place, "xanchor": "right" if x == 1 else "left", "yanchor": "bottom", "text": text, **style}


def compact(number: float) -> str:
    """Three digits, such as 41.2k."""
    for size, prefix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(number) >= size * 0.9995:
            return f"{number / size:.3g}{prefix}"
    return f"{number:.3g}"
