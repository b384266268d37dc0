"""The panels of a result's chromatograms: their ranges, scales and marks."""

from typing import Any

from confirm_app.engine.batch.records import NO_DECISION
from confirm_app.engine.measurement import Interval, Peak
from confirm_app.plots import theme
from confirm_app.plots.panel import Panel
from confirm_app.plots.runs import InjectionTraces, hull, widened
from confirm_app.plots.shown import Chromatograms
from confirm_app.plots.theme import caption, compact, ion_colour, plain
from confirm_app.plots.view import View

HEADROOM = 1.14
NEIGHBOUR_LIMIT = 1.6  # a neighbouring peak may stretch the axis to this many times the peak's own height
NOISE_HEADROOM = 3  # a trace without a peak reaches a third of the height
LEAST_RESIDUAL_SHARE = 0.03  # of a panel's height, so that a good fit's residual does not look large
RIVAL_SHARE = 0.2  # of the peak's height, from which another candidate is kept in sight


class Drawing:
    def __init__(self, shown: Chromatograms, view: View) -> None:
        self.shown, self.view = shown, view
        outcome, self.base = shown.outcome, shown.base_ion
        judgement, self.decision = outcome.judgement, outcome.decision or NO_DECISION
        self.left_out = {item.ion for item in self.decision.left_out}
        self.window_min = judgement.rt_window_min if judgement else None
        self.mirrored = view.layout == "mirror" and shown.reference is not None
        reach_min = shown.analyte.rt_window_min
        self.search_min = outcome.expected_rt_min - reach_min, outcome.expected_rt_min + reach_min
        self.range_min = self._range_min()
        self.sent_min = widened(hull(self.range_min, self.search_min) or self.range_min, 0.5)

    def _range_min(self) -> Interval:
        shown = self.shown
        extent_min = hull(shown.sample.extent_min, shown.reference.extent_min if shown.reference else None)
        if self.view.span == "whole":
            return extent_min or self.search_min
        wanted_min = hull(self.search_min, self.window_min) or self.search_min
        if saved := shown.saved_peak:
            compared = shown.reference.peak if shown.reference else None
            around = widened(hull(saved.bounds_min, compared.bounds_min if compared else None) or wanted_min, 0.9)
            rivals = [peak.bounds_min for peak in shown.candidates if _height(peak) >= RIVAL_SHARE * _height(saved)]
            rivals += [(saved.fit.rt_min[0], saved.fit.rt_min[-1])] if saved.fit else []
            wanted_min = widened(hull(around, self.window_min, *rivals) or around, 0.03)
        peak = shown.sample.peak
        own_min = widened(peak.bounds_min, 0.05) if peak else None
        start, end = hull(wanted_min, own_min, self.decision.noise_region_min) or wanted_min
        if extent_min and extent_min[0] < end and start < extent_min[1]:
            return max(start, extent_min[0]), min(end, extent_min[1])
        return start, end

    def _full_scale(self, run: InjectionTraces, base: int, range_min: Interval) -> float:
        """The intensity that is drawn as 100 %: the base ion's apex, if there is one."""
        own = run.ion_peak(base)
        top = run.highest([base], own.bounds_min) if own else 0
        in_sight = run.highest(list(range(len(run.traces))), range_min)
        return top or in_sight * (1 if run.peak else NOISE_HEADROOM) or 1

    def _factor(self, run: InjectionTraces, base: int, range_min: Interval) -> float:
        return 100 / self._full_scale(run, base, range_min) if self.view.scale == "scaled" else 1

    def _compare(
        self, panel: Panel, sample: InjectionTraces, reference: InjectionTraces | None, ions: dict[int, str], base: int
    ) -> None:
        """`ions` gives each ion's colour."""
        tops = []
        for run, is_reference in ((reference, True), (sample, False)):
            if run is None:
                continue
            factor = self._factor(run, base, panel.range_min)
            tops.append(factor * self._top(run, list(ions), panel.range_min))
            factor *= -1 if is_reference and self.mirrored else 1
            overlaid = is_reference and not self.mirrored
            for ion, colour in ions.items():
                name, style = plain(run.name), {"dash": "3px,3px", "width": 1.2} if overlaid else {}
                if run is self.shown.sample or run is self.shown.reference:
                    name += f" · m/z {plain(self.shown.analyte.ions[ion].label)}"
                if not overlaid:
                    panel.integration(run, ion, factor, colour, 0.16 if len(ions) == 1 else 0.07)
                panel.line(run, ion, factor, name, color=colour, **style)
        top = HEADROOM * (max(tops) or 1)
        panel.y_axis["range"] = [-top if self.mirrored else -0.05 * top, top]
        panel.y_axis |= {"zeroline": True, "zerolinecolor": theme.LINE}

    def _top(self, run: InjectionTraces, ions: list[int], range_min: Interval) -> float:
        in_sight = run.highest(ions, range_min)
        own = run.highest(ions, run.peak.bounds_min) if run.peak and self.view.span == "peak" else 0
        return min(in_sight, NEIGHBOUR_LIMIT * own) if own else in_sight

    def ion_panel(self, number: int, ions: list[int]) -> Panel:
        shown, sample = self.shown, self.shown.sample
        title = self._title() if self.view.ions == "all" else self._ion_title(ions[0])
        panel = Panel(number, title, self.range_min, self.sent_min)
        colours = {ion: theme.LINE if ion in self.left_out else ion_colour(ion) for ion in ions}
        self._compare(panel, sample, shown.reference, colours, self.base)
        if self.window_min:
            panel.band("Retention window", self.window_min, theme.GOOD, 0.1)
        else:
            panel.rule("Expected time", shown.outcome.expected_rt_min, theme.GOOD, "dot")
        handles = self.handles(panel, ions)
        if handles["noise"]:
            panel.band("Noise region", handles["noise"], theme.NOISE, 0.55, 0.025)
        automatic = shown.outcome.automatic.peak if shown.outcome.automatic and self.decision.changes_peak else None
        for rt_min in automatic.bounds_min if automatic else ():
            panel.rule("Automatic bound", rt_min, theme.BLANK, "dot")
        for rt_min in handles["bounds"] or ():
            panel.rule("Bound", rt_min, theme.MANUAL if self.decision.changes_peak else theme.BLANK)
        if number == 0:
            self._mark_candidates(panel)
        if not any(len(sample.points(ion, self.sent_min)[0]) for ion in ions):
            panel.note("No trace in this injection")
        return panel

    def residual_panel(self, number: int, ions: list[int], above: Panel) -> Panel:
        """What the sample's fit leaves unexplained, in the units of the panel above."""
        sample, panel = self.shown.sample, Panel(number, "", self.range_min, self.sent_min)
        factor, reach = self._factor(sample, self.base, self.range_min), LEAST_RESIDUAL_SHARE * above.y_axis["range"][1]
        for ion in ions:
            if fitted := sample.fitted(ion):
                colour = theme.LINE if ion in self.left_out else ion_colour(ion)
                panel.curve("Residual", fitted.scans_min, fitted.residual * factor, colour)
                reach = max(reach, HEADROOM * factor * float(abs(fitted.residual).max(initial=0)))
        tick = float(f"{0.65 * reach:.1g}")
        panel.y_axis |= {"range": [-reach, reach], "tickvals": [-tick, tick], "zeroline": True}
        # As text, since a mirror plot drops the minus signs of numbers.
        panel.y_axis |= {"ticktext": [f"-{compact(tick)}", f"+{compact(tick)}"], "zerolinecolor": theme.LINE}
        panel.annotations = [caption(panel.suffix, "Residual", yanchor="top")]
        return panel

    def _title(self) -> str:
        if self.view.scale == "absolute":
            return "Intensity"
        runs = [run for run in (self.shown.sample, self.shown.reference) if run and run.extent_min]
        scales = [f"{compact(self._full_scale(r, self.base, self.range_min))} in {plain(r.name, 24)}" for r in runs]
        return f"100 % = {', '.join(scales)}" if scales else ""

    def _ion_title(self, ion: int) -> str:
        label = f"m/z {plain(self.shown.analyte.ions[ion].label)}"
        return f"<s>{label}</s> left out" if ion in self.left_out else f"<b>{label}</b>"

    def _mark_candidates(self, panel: Panel) -> None:
        if times := [peak.rt_min for peak in self.shown.other_candidates]:
            panel.add(
                x=times,
                y=[panel.y_axis["range"][1] * 0.96] * len(times),
                name="Other candidates",
                meta="candidate",
                mode="markers",
                marker={"symbol": "triangle-down-open", "size": 9, "color": theme.MUTED},
                hovertemplate="Another candidate at %{x:.3f} min<extra></extra>",
            )

    def handles(self, panel: Panel, ions: list[int]) -> dict[str, Any]:
        """What the page needs to let the bounds and the noise region be dragged."""
        sample, alone = self.shown.sample, ions[0] if self.view.ions == "each" else None
        own = sample.ion_peak(self.base if alone is None else alone)
        apart = self.decision.ion_bounds_min.get(alone) if alone is not None else None
        return {
            "suffix": panel.suffix,
            "ion": alone,
            "apart": apart is not None,
            "bounds": apart or (sample.peak.bounds_min if sample.peak else None),
            "noise": own.noise_region_min if own else None,
        }

    def standard_panel(self, number: int, standard: InjectionTraces) -> Panel:
        compared = self.shown.reference_standard
        peaks_min = hull(*(run.peak.bounds_min for run in (standard, compared) if run and run.peak))
        range_min, sent_min = self.range_min, self.sent_min
        if not peaks_min or not range_min[0] < sum(peaks_min) / 2 < range_min[1]:
            range_min = widened(peaks_min, 1) if peaks_min else standard.extent_min or range_min
            sent_min = widened(range_min, 1)
        panel = Panel(number, f"<b>IS</b> {plain(self.shown.analyte.internal_standard or '', 22)}", range_min, sent_min)
        base = (compared if compared and compared.peak else standard).strongest_ion
        self._compare(panel, standard, compared, {base: theme.INK}, base)
        if standard.peak is None:
            panel.note("Not found")
        return panel

    def blank_panel(self, number: int, blank: InjectionTraces) -> Panel:
        """On the sample's scale, so that its size means something."""
        sample, ions = self.shown.sample, list(range(len(blank.traces)))
        panel = Panel(number, f"<b>Blank</b> {plain(blank.name, 20)}", self.range_min, self.sent_min)
        factor = self._factor(sample, self.base, self.range_min)
        for ion in ions:
            name = f"{plain(blank.name)} · m/z {plain(self.shown.analyte.ions[ion].label)}"
            panel.line(blank, ion, factor, name, color=ion_colour(ion), width=1.2)
        in_sample = self._top(sample, ions, self.range_min) * (1 if sample.peak else NOISE_HEADROOM)
        highest = max(in_sample, blank.highest(ions, self.range_min))
        top = HEADROOM * (factor * highest or 1)
        panel.y_axis["range"] = [-0.05 * top, top]
        panel.annotations.append(caption(panel.suffix, "sample’s scale", 1, yanchor="top"))
        return panel


def _height(peak: Peak) -> float:
    return max((ion.height for ion in peak.ions if ion), default=0)
