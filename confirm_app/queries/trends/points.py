"""The stored figures of controls, as points."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from confirm_app.engine.trending.figures import ControlFigures, decode_figures
from confirm_app.engine.trending.measures import SLOPE, TITLES, kind_of
from confirm_app.models import PointExclusion, TrendFigures
from confirm_app.queries.trends.controls import Control, batches_of
from confirm_app.queries.trends.exclusions import exclusions_in_force


class TrendPoint(NamedTuple):
    control: Control
    result: int
    value: float
    exclusion: PointExclusion | None


class History:
    """The figures of some analytes, or else of all, in these controls. Only those analytes are held in memory."""

    def __init__(self, controls: Sequence[Control], analytes: Collection[str] | None = None) -> None:
        self.controls, batches = controls, batches_of(controls)
        self._places = {control.injection: place for place, control in enumerate(controls)}
        rows = TrendFigures.objects.filter(batch__in=batches)
        rows = rows if analytes is None else rows.filter(analyte__in=analytes)
        self._figures: dict[str, list[ControlFigures]] = defaultdict(list)
        for analyte, data in rows.values_list("analyte", "data"):
            self._figures[analyte].append(decode_figures(data))
        self._exclusions: dict[str, dict[tuple[int, str], PointExclusion]] = defaultdict(dict)
        for each in exclusions_in_force(batches):
            self._exclusions[each.result.analyte][each.result_id, each.measure] = each

    def measures(self, analyte: str) -> list[str]:
        """Those that have a value somewhere."""
        names = {name for figures in self._figures[analyte] for name in figures.values}
        return sorted(names, key=lambda name: (list(TITLES).index(kind_of(name)), name))

    def places(self, analyte: str) -> list[int]:
        """The positions of the controls in which it was looked for."""
        injections = (injection for figures in self._figures[analyte] for injection in figures.injections)
        return [self._places[injection] for injection in injections if injection in self._places]

    def points(self, analyte: str, measure: str) -> list[TrendPoint]:
        """In the order of time. A slope is of all the batch's references, and so has no level."""
        found = sorted(self._values(analyte, measure))
        controls = {place: self.controls[place] for place, _, _ in found}
        if measure == SLOPE:
            controls = {place: control._replace(level="") for place, control in controls.items()}
        excluded = self._excluded(analyte, measure)
        return [TrendPoint(controls[place], result, value, excluded.get(result)) for place, result, value in found]

    def counted(self, analyte: str, measure: str) -> list[tuple[int, float]]:
        """The control's position and the value of each point that is not excluded, in any order."""
        excluded = self._excluded(analyte, measure)
        return [(place, value) for place, result, value in self._values(analyte, measure) if result not in excluded]

    def _values(self, analyte: str, measure: str) -> Iterator[tuple[int, int, float]]:
        places = self._places
        for figures in self._figures[analyte]:
            values = figures.values.get(measure, ())
            for injection, result, value in zip(figures.injections, figures.results, values, strict=False):
                if value is not None and injection in places:
                    yield places[injection], result, value

    def _excluded(self, analyte: str, measure: str) -> dict[int, PointExclusion]:
        covering = (measure,) if measure == SLOPE else (measure, "")
        return {result: each for (result, its), each in self._exclusions[analyte].items() if its in covering}
