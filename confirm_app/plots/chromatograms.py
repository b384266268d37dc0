"""A result's chromatograms: sample against reference, with the internal standard and blanks beside them."""

import math
from typing import Any

from confirm_app.plots import theme
from confirm_app.plots.drawing import Drawing
from confirm_app.plots.panel import Panel
from confirm_app.plots.shown import Chromatograms
from confirm_app.plots.theme import Figure
from confirm_app.plots.view import View

MAIN_WIDTH = 0.75
RESIDUAL_HEIGHT = 0.2  # of the panel that it is cut from


def chromatogram_figure(shown: Chromatograms, view: View) -> Figure:
    drawing = Drawing(shown, view)
    every_ion = list(range(len(shown.analyte.ions)))
    groups = [[ion] for ion in every_ion] if view.ions == "each" else [every_ion]
    main = [drawing.ion_panel(number, ions) for number, ions in enumerate(groups)]
    side = [drawing.standard_panel(len(main), shown.standard)] if shown.standard else []
    side += [drawing.blank_panel(len(main) + len(side) + i, blank) for i, blank in enumerate(shown.blanks)]
    _arrange(main, math.ceil(math.sqrt(len(main))), 0, MAIN_WIDTH if side else 1)
    _arrange(side, 1, MAIN_WIDTH + 0.055, 1)

    panels = main + side
    if shown.sample.peak and shown.sample.peak.fit:
        for above, ions in zip(main, groups, strict=True):
            panels.append(drawing.residual_panel(len(panels), ions, above))
            _put_below(panels[-1], above)
    layout: dict[str, Any] = {
        "margin": {"l": 42, "r": 12, "t": 22, "b": 24},
        "shapes": [shape for panel in panels for shape in panel.shapes],
        "annotations": [annotation for panel in panels for annotation in panel.annotations],
        "meta": {
            "mirrored": drawing.mirrored,
            "extent": shown.sample.extent_min,
            "panels": [drawing.handles(panel, ions) for panel, ions in zip(main, groups, strict=True)],
        },
    }
    for panel in panels:
        linked = {"matches": "x"} if panel.suffix and panel.range_min == drawing.range_min else {}
        layout[f"xaxis{panel.suffix}"], layout[f"yaxis{panel.suffix}"] = panel.x_axis | linked, panel.y_axis
    return theme.figure([trace for panel in panels for trace in panel.data], layout)


def _put_below(strip: Panel, above: Panel) -> None:
    """The strip takes the foot of the panel, and its times."""
    bottom, top = above.y_axis["domain"]
    cut = bottom + RESIDUAL_HEIGHT * (top - bottom)
    strip.y_axis["domain"], above.y_axis["domain"] = [bottom, cut - 0.01], [cut, top]
    strip.x_axis = above.x_axis | {"anchor": strip.x_axis["anchor"]}
    above.x_axis |= {"showticklabels": False, "ticks": ""}


def _arrange(panels: list[Panel], columns: int, left: float, right: float) -> None:
    """In a grid. Only the lowest panel of a column shows times, unless it has a range of its own."""
    rows = math.ceil(len(panels) / columns)
    gap_x, gap_y = 0.055, min(0.1, 0.4 / max(rows, 1))
    if any(panel.range_min != panels[0].range_min for panel in panels):
        gap_y = 0.15
    width, height = (right - left + gap_x) / columns - gap_x, (1 + gap_y) / max(rows, 1) - gap_y
    for place, panel in enumerate(panels):
        x, y = left + place % columns * (width + gap_x), 1 - place // columns * (height + gap_y)
        panel.x_axis["domain"], panel.y_axis["domain"] = [x, min(x + width, 1)], [max(y - height, 0), y]
        below = panels[place + columns] if place + columns < len(panels) else None
        panel.x_axis["showticklabels"] = below is None or below.range_min != panel.range_min
        if columns == 1 and not left:
            panel.x_axis |= {"ticksuffix": " min", "showticksuffix": "first"}
        else:
            panel.x_axis |= {"nticks": 5, "tickangle": 0}
            panel.y_axis["nticks"] = 4
