"""A measured isotope pattern against the one that the formula gives."""

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.checks.isotopes import shown_pattern, shown_peaks
from confirm_app.plots import theme
from confirm_app.plots.theme import Figure, Mark, caption, plain


def isotope_figure(outcome: Outcome) -> Figure | None:
    if (pattern := shown_pattern(outcome.peak, outcome.judgement)) is None:
        return None
    rows = shown_peaks(pattern, outcome.judgement)
    steps, checks = [row.peak.step for row in rows], [row.check for row in rows]
    limits = [(check.low or 0, check.high or 0) if check and check.reference else None for check in checks]
    expected = [row.peak.expected_percent for row in rows]
    theory: Mark = {
        "type": "bar",
        "name": "Formula",
        "x": steps,
        "y": expected,
        "width": 0.7,
        "marker": {"color": theme.faded(theme.REFERENCE, 0.12), "line": {"color": theme.REFERENCE, "width": 1}},
        "hovertext": [
            f"{row.peak.name}, m/z {row.peak.mz:.4f}: {row.peak.expected_percent:.1f} % in {plain(pattern.formula)}"
            + (f", allowed {span[0]:.1f} to {span[1]:.1f}" if span else "")
            for row, span in zip(rows, limits, strict=True)
        ],
        "hoverinfo": "text",
    }
    measured: Mark = {
        "type": "bar",
        "name": "Measured",
        "x": steps,
        "y": [row.percent for row in rows],
        "width": 0.22,
        "marker": {"color": [theme.BAD if row.is_off else theme.SAMPLE for row in rows]},
        "hovertext": [f"{row.peak.name}: {row.words}" for row in rows],
        "hoverinfo": "text",
    }
    tops = [max(row.percent or 0, row.peak.expected_percent) for row in rows]
    labels = [
        {"x": row.peak.step, "y": top, "yanchor": "bottom", "text": row.label}
        | {"font": {"color": theme.BAD if row.is_off else theme.INK}}
        for row, top in zip(rows, tops, strict=True)
    ]
    layout = {
        "margin": {"l": 32, "r": 8, "t": 20, "b": 22},
        "barmode": "overlay",
        "xaxis": {"tickvals": steps, "ticktext": [row.peak.name for row in rows], "fixedrange": True},
        "yaxis": {"range": [0, 1.2 * max(tops)], "fixedrange": True},
        "annotations": [caption("", "<b>Isotopes</b> (%) · box: formula"), *labels],
    }
    return theme.figure([theory, measured], layout)
