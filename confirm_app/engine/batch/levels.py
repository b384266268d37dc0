"""What each reference and positive control holds."""

from collections.abc import Sequence

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.method import Level, Method

LEVELLED_ROLES = ("reference", "positive_control")


class Levels:
    def __init__(self, method: Method) -> None:
        self._by_name = {level.name: level for level in method.levels}
        self._always_there = {analyte.name for analyte in method.analytes if not analyte.is_target}

    def level_of(self, injection: InjectionRecord) -> Level | None:
        """A level that the method lacks holds nothing, so that it can never stand in for another."""
        if not (self._by_name and injection.level and injection.role in LEVELLED_ROLES):
            return None
        return self._by_name.get(injection.level) or Level(injection.level, {})

    def holds(self, injection: InjectionRecord, analyte: str) -> bool:
        """Without a level, an injection may hold anything. Internal standards and markers are in every level."""
        level = self.level_of(injection)
        return level is None or analyte in self._always_there or level.amounts.get(analyte, 0) != 0

    def nominal(self, injection: InjectionRecord, analyte: str) -> float | None:
        level = self.level_of(injection)
        return level.amounts.get(analyte) if level else None


def holder_of_runs(injections: Sequence[InjectionRecord]) -> InjectionRecord:
    """The injection whose results carry the runs. It is chosen by number, which a change of order leaves alone."""
    return min(
        injections, key=lambda injection: (injection.role != "reference", injection.role == "sample", injection.number)
    )
