"""The conclusions of a folder's samples that have several injections."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Generic

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.concluding import conclude_sample
from confirm_app.engine.conclusions import Contribution, SampleConclusion
from confirm_app.engine.quantities import Quantity
from confirm_app.evaluation.folder import Plan
from confirm_app.evaluation.folder_judge import RowStream, T

Contributions = dict[str, Contribution]  # by analyte


class FolderSamples(Generic[T]):
    """Wraps what renders an injection's rows, in the worker processes, and keeps what the conclusions need."""

    def __init__(self, plan: Plan, render: Callable[[RowStream], T]) -> None:
        self._render, self._settings, self._replaced = render, plan.method.settings, plan.replaced
        by_id: dict[str, list[InjectionRecord]] = defaultdict(list)
        for injection in plan.shots:
            if injection.role == "sample" and injection.sample_id:
                by_id[injection.sample_id].append(injection)
        self._samples = {sample_id: injections for sample_id, injections in by_id.items() if len(injections) > 1}
        self._numbers = {
            injection.file: injection.number for injections in self._samples.values() for injection in injections
        }

    def __call__(self, rows: RowStream) -> tuple[T, Contributions]:
        kept: Contributions = {}

        def keeping() -> RowStream:
            for row in rows:
                if row["file"] in self._numbers and row["verdict"]:
                    kept[row["analyte"]] = self._contribution(row)
                yield row

        return self._render(keeping() if self._samples else rows), kept

    def conclusions(
        self, kept: Mapping[int, Contributions]
    ) -> Iterator[tuple[list[InjectionRecord], list[SampleConclusion]]]:
        """`kept` holds what each call gave, by injection number."""
        for injections in self._samples.values():
            yield (
                injections,
                [
                    conclude_sample(
                        analyte,
                        [kept[injection.number][analyte] for injection in injections],
                        self._settings.spread_percent,
                    )
                    for analyte in kept[injections[0].number]
                ],
            )

    def _contribution(self, row: dict[str, Any]) -> Contribution:
        figures, quantity = row["quantity"], None
        if figures and figures["range"]:
            values = {name: figures[name] for name in ("unit", "limits", "concentration", "range", "cutoff")}
            quantity = Quantity(coefficients=(0.0, 0.0, 0.0), **values)
        number, must_exceed = self._numbers[row["file"]], self._settings.cutoff_rule == "above"
        return Contribution(
            number, "", row["verdict"], row["finding"], quantity, must_exceed, self._replaced.get(number)
        )
