"""A measured isotope pattern against the one that the formula gives."""

from collections.abc import Iterator

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.checks.isotopes import shown_pattern, shown_peaks
from confirm_app.reports.pdf.blocks import Block
from confirm_app.reports.pdf.drawing import AXIS, WIDTH, Drawing, Scale

KEY = "In an isotope pattern, boxes are calculated from the formula and bars are measured, both in percent of M."
_TOP, _FOOT, _WIDEST_STEP = 12, 52, 62


def isotopes(outcome: Outcome) -> Iterator[Block]:
    if (pattern := shown_pattern(outcome.peak, outcome.judgement)) is None:
        return
    rows, drawing = shown_peaks(pattern, outcome.judgement), Drawing(_FOOT + 27)
    step = min(WIDTH / len(rows), _WIDEST_STEP)
    y = Scale(0, max(max(row.percent or 0, row.peak.expected_percent) for row in rows), _FOOT, _TOP)
    drawing.label(0, 0, f"Isotope pattern of {pattern.formula}")
    drawing.path(f"M0 {_FOOT}H{step * len(rows):.1f}", AXIS)
    for place, row in enumerate(rows):
        x, peak = (place + 0.5) * step, row.peak
        drawing.path(f"M{x - 9:.1f} {_FOOT}V{y(peak.expected_percent):.1f}h18V{_FOOT}", "#c4500a", 0.7)
        if row.percent:
            drawing.band(x - 3, x + 3, round(y(row.percent), 1), _FOOT, "#b0261e" if row.is_off else "#1659b5")
        lines = f"{peak.name} {peak.mz:.4f}", f"found {row.label}", f"formula {peak.expected_percent:.1f}"
        for number, line in enumerate(lines):
            drawing.label(x, _FOOT + 3 + 7.5 * number, line, centred=True)
    yield drawing.block()
