"""One analyte along the injection order: retention, ion ratios and the internal standard, each with its window."""

from collections.abc import Callable, Collection
from statistics import fmean, median
from typing import NamedTuple

from confirm_app.engine.batch.internal_standards import WITHOUT_A_STANDARD, quantifier_of
from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.method import Analyte
from confirm_app.engine.quantifying.limits import is_outside, limits_of
from confirm_app.engine.table import Check
from confirm_app.plots import theme
from confirm_app.plots.theme import Figure, axis_suffix, caption, faded, plain

STANDARD_GUIDE = (0.5, 1.5)  # of the references' median area; an aid to the eye that decides nothing
ROW_HEIGHT_PX = 84  # at least
SYMBOLS = {"sample": "circle", "reference": "diamond", "positive_control": "square"}
BLANK_SYMBOL, FAILED_SYMBOL = "triangle-up", "x"
_RETENTION_CHECKS = ("retention_time", "relative_retention_time", "retention_index")


class Injected(NamedTuple):
    shot: InjectionRecord
    url: str
    outcome: Outcome
    standard: Outcome | None  # of its internal standard
    untraced: tuple[int, ...] = ()  # of the standard, or of a standard or marker itself: ions that the file lacks


class TrendValue(NamedTuple):
    value: float | None
    low: float | None = None
    high: float | None = None
    failed: bool = False


class Trend(NamedTuple):
    title: str
    colour: str
    readings: list[TrendValue]  # one for each injection
    urls: list[str] | None = None  # where its points lead, if not to the injections' own


def trends_of(analyte: Analyte, injected: list[Injected], standard: Analyte | None = None) -> list[Trend]:
    """A judged injection shows the figures of its checks; a reference, what it gave to those who were judged by it."""
    judgements = [one.outcome.judgement for one in injected if one.outcome.judgement]
    bases = [judgement.base_ion for judgement in judgements if judgement.base_ion is not None]
    base = max(set(bases), key=bases.count) if bases else 0
    trends = [Trend("<b>Retention time</b> (min)", theme.INK, [_retention(one.outcome) for one in injected])]
    for ion, described in enumerate(analyte.ions):
        readings = _checked(injected, _ratio_of(ion))
        if ion != base and any(reading.value is not None for reading in readings):
            title = f"<b>m/z {plain(described.label)}</b> (% of the base ion)"
            trends.append(Trend(title, theme.ion_colour(ion), readings))
    if analyte.internal_standard:
        limits, standard = limits_of(analyte), standard or Analyte(analyte.internal_standard, [])
        excluded = [one.shot.number for one in injected if one.outcome.decision and one.outcome.decision.excluded]
        window = limits.standard_low_percent, limits.standard_high_percent
        trends.append(standard_trend(standard, injected, window, excluded))
    elif not analyte.is_target:
        trends.append(_area("<b>Area</b>", injected))
    return trends


def _retention(outcome: Outcome) -> TrendValue:
    judgement, peak = outcome.judgement, outcome.peak
    if peak is None or outcome.verdict == "not_detected":
        return TrendValue(None)
    if judgement is None:
        return TrendValue(peak.rt_min)
    base = peak.ions[judgement.base_ion] if judgement.base_ion is not None else None
    failed = any(check.status == "fail" and check.kind in _RETENTION_CHECKS for check in judgement.checks)
    low, high = judgement.rt_window_min or (None, None)
    return TrendValue(base.rt_min if base else peak.rt_min, low, high, failed)


def _ratio_of(ion: int) -> Callable[[Check], bool]:
    return lambda check: check.kind == "ion_ratio" and check.ion == ion


def _checked(injected: list[Injected], wanted: Callable[[Check], bool]) -> list[TrendValue]:
    readings: dict[int, TrendValue] = {}
    for one in injected:
        outcome = one.outcome
        if check := next(filter(wanted, outcome.judgement.checks if outcome.judgement else ()), None):
            readings[one.shot.number] = TrendValue(check.value, check.low, check.high, check.status == "fail")
            if outcome.reference is not None and not outcome.averaged_references:
                readings.setdefault(outcome.reference, TrendValue(check.reference))
    return [readings.get(one.shot.number, TrendValue(None)) for one in injected]


def standard_trend(
    standard: Analyte, injected: list[Injected], window_percent: tuple[float, float], excluded: Collection[int]
) -> Trend:
    """Its quantifier's area, in the window around the references' mean. Excluded calibrators are not in that mean."""
    title = f"<b>{plain(standard.name, 30)}</b> area"
    ion = quantifier_of(standard)
    areas = [None if one.shot.error or ion in one.untraced else _quantifier_area(one.standard, ion) for one in injected]
    pairs = list(zip((one.shot for one in injected), areas, strict=True))
    usual = [
        area for injection, area in pairs if injection.role == "reference" and area and injection.number not in excluded
    ]
    if not usual:
        return Trend(title, theme.INK, [TrendValue(area) for area in areas])
    low, high = (percent * fmean(usual) / 100 for percent in window_percent)
    readings = [
        TrendValue(area)
        if area is None or injection.role in WITHOUT_A_STANDARD
        else TrendValue(area, low, high, is_outside(area, low, high))
        for injection, area in pairs
    ]
    return Trend(f"{title} ({window_percent[0]:g} to {window_percent[1]:g} % of the references)", theme.INK, readings)


def _quantifier_area(outcome: Outcome | None, quantifier: int) -> float | None:
    """A lost standard is drawn at 0, which is what the window is there to show."""
    ion = outcome.peak.ions[quantifier] if outcome and outcome.peak else None
    return 0.0 if ion is None else None if ion.from_spectrum else ion.area


def _summed_area(outcome: Outcome | None) -> float | None:
    """A lost standard is drawn at 0, which is what the guide is there to show."""
    ions = [ion for ion in outcome.peak.ions if ion] if outcome and outcome.peak else []
    return None if ions and all(ion.from_spectrum for ion in ions) else sum(ion.area for ion in ions)


def _area(title: str, injected: list[Injected]) -> Trend:
    areas = [
        None if one.shot.error or (one.untraced and not one.outcome.peak) else _summed_area(one.outcome)
        for one in injected
    ]
    usual = [area for one, area in zip(injected, areas, strict=True) if one.shot.role == "reference" and area]
    if not usual:
        return Trend(title, theme.INK, [TrendValue(area) for area in areas])
    low, high = (share * median(usual) for share in STANDARD_GUIDE)
    title += f" (guide: {STANDARD_GUIDE[0]:.0%} to {STANDARD_GUIDE[1]:.0%} of the references)"
    return Trend(title, theme.INK, [TrendValue(area, low, high) for area in areas])


def trend_figure(injected: list[Injected], trends: list[Trend]) -> Figure:
    import plotly.graph_objects as go
    from plotly.subplots import make_subplots

    spacing = 0.3 / len(trends)
    drawn = make_subplots(
        len(trends), shared_xaxes=True, vertical_spacing=spacing, figure=go.Figure(layout_template={})
    )
    orders = [one.shot.order for one in injected]
    traces = []
    for row, trend in enumerate(trends):
        axes = {"xaxis": f"x{axis_suffix(row)}", "yaxis": f"y{axis_suffix(row)}"}
        windows = [
            (order, reading.low, reading.high - reading.low)
            for order, reading in zip(orders, trend.readings, strict=True)
            if reading.low is not None and reading.high is not None
        ]
        if windows:
            x, base, y = map(list, zip(*windows, strict=True))
            colour = faded(theme.GOOD, 0.16)
            traces.append(go.Bar(x=x, y=y, base=base, width=0.9, marker_color=colour, hoverinfo="skip", **axes))
        urls = trend.urls or [one.url for one in injected]
        for failed in (False, True):
            points = [
                (one._replace(url=url), reading.value)
                for one, url, reading in zip(injected, urls, trend.readings, strict=True)
                if reading.value is not None and reading.failed == failed
            ]
            symbols = [FAILED_SYMBOL if failed else SYMBOLS.get(one.shot.role, BLANK_SYMBOL) for one, _ in points]
            traces.append(
                go.Scatter(
                    x=[one.shot.order for one, _ in points],
                    y=[value for _, value in points],
                    customdata=[one.url for one, _ in points],
                    hovertext=[f"{plain(one.shot.name)} · {value:.5g}" for one, value in points],
                    hoverinfo="text",
                    mode="markers",
                    marker={
                        "color": theme.BAD if failed else trend.colour,
                        "size": 9 if failed else 7,
                        "symbol": symbols,
                    },
                    cliponaxis=False,
                    **axes,
                )
            )
    drawn.add_traces(traces)
    drawn.update_xaxes(range=[min(orders) - 0.6, max(orders) + 0.6], tickformat="d", dtick=1 + len(orders) // 16)
    drawn.update_yaxes(nticks=4)
    made = drawn.to_plotly_json()
    layout = {
        **made["layout"],
        "template": theme.template(),
        "height": ROW_HEIGHT_PX * len(trends) + 50,
        "margin": {"l": 48, "r": 12, "t": 24, "b": 26},
        "annotations": [caption(axis_suffix(row), trend.title) for row, trend in enumerate(trends)],
    }
    return {"data": made["data"], "layout": layout}


Reading = TrendValue  # the released name
