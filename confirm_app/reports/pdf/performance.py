"""One analyte's section of a validation report."""

from collections.abc import Iterator, Sequence

from confirm_app.engine.judging.display import DECIMALS, SUBJECTS
from confirm_app.engine.performance.assessment import AnalyteFigures, CurveFigures, LevelFigures
from confirm_app.engine.performance.identification import FEWEST_FOR_THE_LIMIT
from confirm_app.engine.performance.lacking import Lacking
from confirm_app.engine.performance.scatter import SAFE_MARGIN, Scatter
from confirm_app.queries.validation import wording
from confirm_app.queries.validation.wording import amount_words, nominal_words
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block, Cell, muted, toned
from confirm_app.reports.pdf.drawing import AXIS, WIDTH, Drawing, Scale

_BELOW = {
    "fails": "The next lower level does not reach the required identification rate.",
    "too_few": f"The next lower level needs {FEWEST_FOR_THE_LIMIT} positive controls.",
    "untested": "No lower level was tested.",
}
_NO_CONTROLS = str(Lacking("positive controls that contain the analyte"))
_STRIP, _STRIPS_A_DRAWING = 11, 30
_LINES_A_PAGE = 38  # of tables, beside the facts, headers and notes
_WINDOW, _INSIDE, _OUTSIDE = "#e3ebf3", "#23567f", "#b0261e"


class _Needs:
    """A table's cells are narrow, so what they need is said once, below the analyte."""

    def __init__(self) -> None:
        self._numbers: dict[Lacking, int] = {}

    def cell(self, lacking: Lacking) -> Cell:
        return muted(f"{wording.NOT_ENOUGH} ({self._numbers.setdefault(lacking, len(self._numbers) + 1)})")

    def notes(self) -> Iterator[Block]:
        if self._numbers:
            yield blocks.paragraph([muted(f"({n}) It needs {each.needs}.") for each, n in self._numbers.items()])


def _table(columns: dict[str, float], rows: Sequence[Sequence[Cell]]) -> Iterator[Block]:
    if rows:
        yield blocks.table(columns, rows, whole_rows=True, dense=True)


def analyte_section(title: str, analyte: AnalyteFigures) -> Block:
    """Kept on one page where it surely fits, so that no table is parted from its analyte's name."""
    lines = sum(3 + len(level.shortfalls) for level in analyte.levels) + len(analyte.curves) * 2
    lines += sum(3 + len(scatter.outside) for scatter in analyte.scatters)
    return {
        "kind": "result",
        "title": title,
        "verdict": "",
        "long": lines > _LINES_A_PAGE,
        "blocks": [*_parts(analyte)],
    }


def _parts(analyte: AnalyteFigures) -> Iterator[Block]:
    needs, unit = _Needs(), analyte.unit
    yield blocks.facts(_facts(analyte))
    columns = {"Level": 1.6, "Identified": 1.5, "Rate (95 % interval)": 1.8}
    rows = [_identified(level, unit, needs) for level in analyte.levels]
    if any(level.nominal for level in analyte.levels):
        columns |= {"Concentrations": 1.5, "Bias, %": 1.1}
        columns |= dict.fromkeys(("Within-run RSD, %", "Between-run RSD, %", "Intermediate RSD, %"), 1.2)
        rows = [row + _amounts(level, needs) for row, level in zip(rows, analyte.levels, strict=True)]
    yield from _table(columns, rows)
    columns = {"Deviation from the reference": 2.2, "Values": 0, "Mean": 1, "SD": 1, "Window": 1.4, "Margin, SDs": 1.4}
    yield from _table(columns | {"Outside": 1.4}, [_scatter(each, needs) for each in analyte.scatters])
    for start in range(0, len(analyte.scatters), _STRIPS_A_DRAWING):
        yield _strips(analyte.scatters[start : start + _STRIPS_A_DRAWING])
    columns = {"Batch": 0, "Curve": 1.5, "Run": 0, "Points": 0, "R²": 0.7, "Worst point, %": 0.8, "Mandel’s test": 2}
    columns |= {f"{name}, {unit}".rstrip(", "): 1 for name in ("Decision limit", "LOD", "LOQ")}
    yield from _table(columns, [_curve(each, needs) for each in analyte.curves])
    yield from needs.notes()


def _facts(analyte: AnalyteFigures) -> Iterator[tuple[str, Cell]]:
    limit, unit = analyte.identification_limit, analyte.unit
    if isinstance(limit, Lacking):
        yield "Limit of identification", str(limit)
    else:
        why = (
            "The highest level does not reach the required identification rate."
            if limit.amount is None
            else _BELOW[limit.below]
        )
        yield "Limit of identification", f"{wording.limit_words(limit, unit)}. {why}"
    yield "Identification rate", "" if analyte.levels else _NO_CONTROLS
    after = nominal_words(analyte.highest, unit) if analyte.highest else "a reference or positive control"
    for name, clean, what in (
        ("Selectivity", analyte.selectivity, "negative controls"),
        ("Carry-over", analyte.carry_over, f"blanks after {after}"),
    ):
        words = wording.clean_words(clean, what)
        yield name, toned(words, "bad" if clean.identified else "warn") if clean.with_signal else words
    yield "Scatter", "" if analyte.scatters else str(Lacking("positive controls with a peak"))
    if analyte.curves and not any(level.nominal for level in analyte.levels):
        yield "Bias and precision", str(Lacking("QCs with an amount of the analyte"))
    for name, value in (("detection", analyte.detection_limit), ("quantification", analyte.quantification_limit)):
        if isinstance(value, Lacking):
            yield f"Limit of {name}", str(value)
        elif value is not None:
            is_below = all(value < (curve.lowest or 0) for curve in analyte.curves)
            yield f"Limit of {name}", amount_words(value, unit) + ", below the lowest calibrator" * is_below


def _identified(level: LevelFigures, unit: str, needs: _Needs) -> list[Cell]:
    name: Cell = [level.name, muted(nominal_words(level.nominal, unit))] if level.nominal else level.name
    share = needs.cell(level.share) if isinstance(level.share, Lacking) else wording.share_words(level.share)
    why = [toned(f"{SUBJECTS.get(kind) or blocks.words(kind)}: {n}", "warn") for kind, n in level.shortfalls.items()]
    return [name, [f"{level.identified} of {level.count}", *why], share]


def _amounts(level: LevelFigures, needs: _Needs) -> list[Cell]:
    bias, precision = level.bias, level.precision
    if bias is None or precision is None:
        return ["–"] * 5
    count, batches = sum(level.replicates), len(level.replicates)
    notes = {"with none": level.count - count, "outside the range": level.extrapolated}
    rsds = precision.within_run, precision.between_run, precision.intermediate
    return [
        [
            f"{count} in {batches} batch{'' if batches == 1 else 'es'}",
            *(toned(f"{number} {what}", "warn") for what, number in notes.items() if number),
        ],
        needs.cell(bias) if isinstance(bias, Lacking) else f"{_signed(bias.percent)} ± {bias.half_width_percent:.1f}",
        *(needs.cell(rsd) if isinstance(rsd, Lacking) else f"{rsd:.1f}" for rsd in rsds),
    ]


def _scatter(scatter: Scatter, needs: _Needs) -> list[Cell]:
    decimals, spread = DECIMALS.get(scatter.kind, 1), scatter.spread
    figures: list[Cell]
    if isinstance(spread, Lacking):
        figures = [needs.cell(spread)] * 3
    else:
        figures = [_signed(spread.mean, decimals + 1), f"{spread.sd:.{decimals + 1}f}", "No scatter"]
        if (margin := spread.margin) is not None:
            shown = "Over 99" if margin > 99 else f"{margin:z.1f}".replace("-", "−")
            shown += f" at {spread.margin_level}" if spread.margin_level and margin <= 99 else ""
            figures[2] = toned(shown, "warn") if margin < SAFE_MARGIN else shown
    window = " to ".join(_signed(end, decimals) for end in scatter.window)
    outside = [toned(f"{count} at {level}", "bad") for level, count in scatter.outside.items()]
    return [wording.title_of(scatter), str(len(scatter.places)), *figures[:2], window, figures[2], outside or "None"]


def _strips(scatters: Sequence[Scatter]) -> Block:
    """A tick for each value, in a band that is its window."""
    scale, bottom = Scale(-1.5, 1.5, 150, WIDTH - 4), _STRIP * len(scatters)
    drawing = Drawing(bottom + 12)
    for row, scatter in enumerate(scatters):
        top = row * _STRIP
        drawing.label(4, top + 2, wording.title_of(scatter))
        drawing.band(scale(-1.0), scale(1.0), top, top + _STRIP - 2, _WINDOW)
        for colour, is_outside in ((_INSIDE, False), (_OUTSIDE, True)):
            ticks = {round(scale.clipped(place), 1) for place in scatter.places if (abs(place) > 1) == is_outside}
            if ticks:
                drawing.path("".join(f"M{x} {top + 1}v{_STRIP - 4}" for x in sorted(ticks)), colour)
    drawing.path(f"M{scale(0.0):.1f} 0V{bottom}", AXIS, 0.4, "1 1")
    for place, name in ((-1.0, "Lower end"), (0.0, "Reference"), (1.0, "Upper end")):
        drawing.label(scale(place), bottom + 2, name, centred=True)
    return drawing.block()


def _curve(curve: CurveFigures, needs: _Needs) -> list[Cell]:
    test, limits = curve.linearity, curve.limits
    mandel: Cell
    if isinstance(test, Lacking):
        mandel = needs.cell(test)
    else:
        p = "p < 0.001" if test.p < 0.001 else f"p = {test.p:.3f}"
        is_misfit = test.is_curved and curve.model != "quadratic"
        mandel = toned(f"Not linear: {p}", "warn") if is_misfit else f"F = {test.f:,.2f}, {p}"
    amounts = (
        [limits] * 3 if isinstance(limits, Lacking) else [limits.decision, limits.detection, limits.quantification]
    )
    return [
        str(curve.batch),
        f"{blocks.words(curve.model)}, {'no weights' if curve.weighting == 'none' else curve.weighting}",
        "Accepted" if curve.state == "accepted" else toned(blocks.words(curve.state), "bad"),
        str(curve.calibrators),
        "–" if curve.r2 is None else f"{curve.r2:.5f}",
        "–" if curve.worst_percent is None else _signed(curve.worst_percent),
        mandel,
        *(needs.cell(each) if isinstance(each, Lacking) else amount_words(each) for each in amounts),
    ]


def _signed(value: float, decimals: int = 1) -> str:
    return f"{value:+z.{decimals}f}".replace("-", "−")
