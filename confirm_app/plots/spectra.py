"""Mirror plots: the sample's spectrum above the reference's, one for each MS stage."""

from functools import partial
from typing import Any, NamedTuple

from confirm_app.engine.batch.records import NO_DECISION, Outcome
from confirm_app.engine.checks.ions import mz_tolerance_da, same_precursor
from confirm_app.engine.checks.library import library_reference
from confirm_app.engine.library.hits import Hit, Unknown, scanned
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.method import Analyte
from confirm_app.plots import theme
from confirm_app.plots.theme import Figure, Mark, axis_suffix, caption, plain

PLAIN_LABELS = 4  # of the strongest ions that are not marked otherwise
LABEL_WIDTH = 0.075  # of the m/z axis, with one stage
LABEL_HEIGHT = 26  # percent
SEEN_FROM_PERCENT = 2  # weaker ions are drawn, but do not widen the axis
MOST_STICKS = 1500  # some public libraries keep every point of noise
# Each kind of ion: its colour, and the symbol at its tip.
KINDS = {
    "other": (theme.BLANK, ""),
    "diagnostic": (theme.SAMPLE, "circle"),
    "left out": (theme.BLANK, "circle-open"),
    "set aside": (theme.MANUAL, "square-open"),
    "extraneous": (theme.BAD, "triangle-up"),
    "missing": (theme.BAD, "x"),
}
SPECTRUM_CHECKS = {"extraneous_ions": "extraneous", "reference_ions_present": "missing", "no_other_ions": "extraneous"}


class StageSpectra(NamedTuple):
    precursor_mz: float | None
    sample: Spectrum | None
    reference: Spectrum | None

    @property
    def name(self) -> str:
        return "Spectrum" if self.precursor_mz is None else f"Products of {self.precursor_mz:.10g}"


class _Stick(NamedTuple):
    mz: float
    percent: float  # negative in the reference
    kind: str
    note: str


def stages_of(outcome: Outcome) -> list[StageSpectra]:
    """Where a library entry stands in, it is the reference's spectrum."""
    table = outcome.table
    if table and outcome.judgement and outcome.judgement.library_as_reference:
        table = library_reference(table)
    own = outcome.peak.spectra if outcome.peak else []
    others = list(table.reference.spectra) if table and table.reference else []
    stages = []
    for spectrum in own:
        other = next((other for other in others if same_precursor(other.precursor_mz, spectrum.precursor_mz)), None)
        stages.append(StageSpectra(spectrum.precursor_mz, spectrum, other))
        if other:
            others.remove(other)
    return stages + [StageSpectra(other.precursor_mz, None, other) for other in others if own]


def mass_error_ppm(measured_mz: float, exact_mz: float) -> float:
    return (measured_mz - exact_mz) / exact_mz * 1e6


def spectra_figure(analyte: Analyte, outcome: Outcome, stages: list[StageSpectra]) -> Figure:
    data: list[Mark] = []
    layout: dict[str, Any] = {"margin": {"l": 42, "r": 12, "t": 20, "b": 22}, "meta": {"mirrored": True}}
    annotations, gap = [], 0.04
    width = (1 + gap) / len(stages) - gap
    below = "library" if outcome.judgement and outcome.judgement.library_as_reference else "reference"
    for number, stage in enumerate(stages):
        suffix, marker = axis_suffix(number), _Marker(analyte, outcome, stage.precursor_mz)
        sticks = marker.sticks(stage.sample, 1) + marker.sticks(stage.reference, -1)
        seen = [stick.mz for stick in sticks if abs(stick.percent) >= SEEN_FROM_PERCENT or stick.kind != "other"]
        low, high = min(seen, default=0), max(seen, default=1)
        margin = max((high - low) * (0.07 + 0.04 * len(stages) * marker.accurate), 2)
        traces = _traces(sticks, stage, marker.digits, (high - low + 2 * margin) * LABEL_WIDTH * len(stages))
        data += [{"type": "scatter", "xaxis": f"x{suffix}", "yaxis": f"y{suffix}", **trace} for trace in traces]
        left = number * (width + gap)
        x_axis = {"domain": [left, min(left + width, 1)], "range": [low - margin, high + margin]}
        y_axis = {"range": [-135 if stage.reference else 0, 135], "tickvals": [-100, -50, 0, 50, 100]}
        layout[f"xaxis{suffix}"] = {"anchor": f"y{suffix}", **x_axis}
        layout[f"yaxis{suffix}"] = {"anchor": f"x{suffix}", "zeroline": True, "zerolinecolor": theme.LINE, **y_axis}
        sides = f", {below} below" if stage.reference else ""
        annotations.append(caption(suffix, f"<b>{stage.name}</b>{sides}"))
        if stage.sample is None:
            annotations.append(caption(suffix, "No scan in this injection", 0.5, 0.7, xanchor="center"))
    return theme.figure(data, {**layout, "annotations": annotations})


def hit_figure(unknown: Unknown, hit: Hit | None) -> Figure:
    """A measured spectrum above a library's, cut to the scan range. The ions that both have are coloured."""
    sides = {1: unknown.peaks, -1: scanned(hit.entry.peaks, unknown.scan_range) if hit else []}
    sticks, digits = [], 4 if unknown.accurate else 1
    for sign, peaks in sides.items():
        strongest = max((height for _, height in peaks), default=1)
        sticks += [_Stick(mz, sign * height / strongest * 100, "other", "") for mz, height in peaks]
    sticks = sorted(sticks, key=lambda stick: -abs(stick.percent))[:MOST_STICKS]
    seen = [stick.mz for stick in sticks if abs(stick.percent) >= SEEN_FROM_PERCENT]
    low, high = min(seen), max(seen)
    margin = max((high - low) * 0.07, 2)
    traces: list[Mark] = []
    for sign, colour in ((1, theme.SAMPLE), (-1, theme.REFERENCE)):
        own, others = ([stick for stick in sticks if (stick.percent * sign > 0) == ours] for ours in (True, False))
        reach = partial(mz_tolerance_da, accurate=bool(hit and hit.accurate))
        shared = [stick for stick in own if not hit or any(abs(stick.mz - o.mz) <= reach(o.mz) for o in others)]
        drawn = _traces(own, StageSpectra(None, None, None), digits, (high - low + 2 * margin) * LABEL_WIDTH)
        traces += [*drawn[:1], _lines(shared, colour, 1.5), *drawn[1:]]
    title = (
        f"Measured above, <b>{plain(hit.entry.name, 60)}</b> below. Grey ions are in only one of the spectra."
        if hit
        else ""
    )
    layout = {
        "margin": {"l": 42, "r": 12, "t": 24, "b": 36},
        "meta": {"mirrored": True, "digits": digits},
        "xaxis": {"range": [low - margin, high + margin], "title": {"text": "m/z"}},
        "yaxis": {"range": [-120 if hit else 0, 120], "tickvals": [-100, -50, 0, 50, 100], "zeroline": True},
        "annotations": [caption("", title)] if title else [],
    }
    return theme.figure([{"type": "scatter", **trace} for trace in traces], layout)


class _Marker:
    """Tells what each ion of one stage is to the result."""

    def __init__(self, analyte: Analyte, outcome: Outcome, precursor_mz: float | None) -> None:
        self.accurate = any(ion.tolerance_ppm for ion in analyte.ions)
        self.digits = 4 if self.accurate else 1
        decision, table = outcome.decision or NO_DECISION, outcome.table
        left_out = {item.ion for item in decision.left_out}
        here = partial(same_precursor, precursor_mz)
        self.exact_mz = {
            ion.mz: (table.sample.ions[i].theoretical_mz if table else None) or ion.mz
            for i, ion in enumerate(analyte.ions)
        }
        self.marks = [
            (ion.mz, "left out" if i in left_out else "diagnostic")
            for i, ion in enumerate(analyte.ions)
            if here(ion.precursor_mz)
        ]
        self.marks += [
            (check.mz, SPECTRUM_CHECKS[check.kind])
            for check in (outcome.judgement.checks if outcome.judgement else ())
            if check.kind in SPECTRUM_CHECKS and check.mz and here(check.precursor_mz)
            if check.status == "fail" or (check.status == "warning" and outcome.judgement and outcome.judgement.points)
        ]
        self.marks += [(ion.mz, "set aside") for ion in decision.set_aside if here(ion.precursor_mz)]

    def sticks(self, spectrum: Spectrum | None, sign: int) -> list[_Stick]:
        peaks = [peak for peak in spectrum.peaks if peak[1] > 0] if spectrum else []
        strongest = max((height for _, height in peaks), default=1)
        sticks = [_Stick(mz, sign * height / strongest * 100, "other", "") for mz, height in peaks]
        for mz, kind in self.marks:
            if kind == ("missing" if sign > 0 else "extraneous"):
                continue
            reach = mz_tolerance_da(mz, self.accurate)
            if near := [i for i, stick in enumerate(sticks) if abs(stick.mz - mz) <= reach]:
                place = max(near, key=lambda i: abs(sticks[i].percent))
                note = "" if kind == "diagnostic" else kind
                if kind == "diagnostic" and self.accurate:
                    note = f"{mass_error_ppm(sticks[place].mz, self.exact_mz[mz]):+z.1f} ppm"
                sticks[place] = sticks[place]._replace(kind=kind, note=note)
            elif sign > 0 and spectrum and kind == "diagnostic":
                sticks.append(_Stick(mz, 0, "missing", "missing"))
        return sticks


def _traces(sticks: list[_Stick], stage: StageSpectra, digits: int, label_width: float) -> list[Mark]:
    labelled = _labelled(sticks, label_width)
    traces: list[Mark] = []
    for kind, (colour, symbol) in KINDS.items():
        if not (own := [stick for stick in sticks if stick.kind == kind]):
            continue
        traces.append(_lines(own, colour, 2 if symbol else 1))
        names = [f"{stick.mz:.{digits}f}" for stick in own]
        names = [f"<s>{name}</s>" for name in names] if kind in ("left out", "set aside") else names
        traces.append(
            {
                "x": [stick.mz for stick in own],
                "y": [round(stick.percent, 2) for stick in own],
                "name": kind,
                "meta": {"precursor_mz": stage.precursor_mz},
                "mode": "markers+text",
                "marker": {"color": colour, "symbol": symbol or "circle", "size": 6, "opacity": 1 if symbol else 0},
                "text": [f"{n} {s.note}".strip() if s in labelled else "" for n, s in zip(names, own, strict=True)],
                "textposition": [_label_place(s, sticks, label_width) if s in labelled else "top center" for s in own],
                "textfont": {"color": colour if symbol else theme.MUTED, "size": 10},
                "hovertext": [
                    f"m/z {name} · {abs(stick.percent):.1f} % {plain(stick.note)}"
                    for name, stick in zip(names, own, strict=True)
                ],
                "hoverinfo": "text",
                "cliponaxis": False,
            }
        )
    return traces


def _lines(sticks: list[_Stick], colour: str, width: float) -> Mark:
    x = [mz for stick in sticks for mz in (stick.mz, stick.mz, None)]
    y = [percent for stick in sticks for percent in (0, round(stick.percent, 2), None)]
    return {"x": x, "y": y, "mode": "lines", "line": {"color": colour, "width": width}, "hoverinfo": "skip"}


def _label_place(stick: _Stick, sticks: list[_Stick], label_width: float) -> str:
    """At its tip, turned away from a taller neighbour."""
    below, reach = stick.percent < 0, label_width * (1 if stick.note else 0.5)
    near = [other for other in sticks if abs(other.mz - stick.mz) < reach and (other.percent < 0) == below]
    tallest = max(near, key=lambda other: abs(other.percent))
    side = "center" if abs(tallest.percent) < abs(stick.percent) + 10 else "right" if tallest.mz < stick.mz else "left"
    return f"{'bottom' if below else 'top'} {side}"


def _labelled(sticks: list[_Stick], label_width: float) -> set[_Stick]:
    """The most telling ions first, and none whose label would cover another's."""
    order = list(KINDS)
    ranked = sorted(sticks, key=lambda stick: (-order.index(stick.kind), -abs(stick.percent)))
    marked = sum(stick.kind != "other" for stick in sticks)
    chosen: set[_Stick] = set()
    for stick in ranked[: marked + 2 * PLAIN_LABELS]:
        if (stick.kind != "other" or abs(stick.percent) >= SEEN_FROM_PERCENT) and not any(
            abs(stick.mz - other.mz) < label_width * (1 + bool(stick.note or other.note))
            and abs(stick.percent - other.percent) < LABEL_HEIGHT
            and (stick.percent < 0) == (other.percent < 0)
            for other in chosen
        ):
            chosen.add(stick)
    return chosen


Stage = StageSpectra  # the released name
