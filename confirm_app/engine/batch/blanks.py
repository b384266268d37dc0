"""What a batch's blanks and negative controls show of each analyte."""

from confirm_app.engine.batch.measuring import Measured, Measurer
from confirm_app.engine.batch.records import BLANK_ROLES, InjectionRecord
from confirm_app.engine.measurement import Peak
from confirm_app.engine.table import Blank, TablePeak


class Blanks:
    def __init__(self, measurer: Measurer, wash: InjectionRecord | None = None) -> None:
        """Of that wash alone, if one is given."""
        self._measurer = measurer
        self._injections = (
            [wash] if wash else [injection for injection in measurer.shots if injection.role in BLANK_ROLES]
        )
        self._chosen: dict[int, list[Blank]] = {}
        self._passed_over: dict[int, list[tuple[float, Blank]]] = {}

    def measured(self, position: int) -> list[Measured]:
        return [self._measurer.measured(injection, position) for injection in self._injections]

    def beside(self, peak: Peak | None, position: int) -> list[Blank]:
        """The peak chosen in a blank must not hide another that lies at the time of the sample's."""
        blanks = self._chosen_of(position)
        if peak is None or not (others := self._passed_over_of(position)):
            return blanks
        start, end = (peak.rt_min - peak.fwhm_min, peak.rt_min + peak.fwhm_min) if peak.fwhm_min else peak.bounds_min
        return blanks + [blank for rt_min, blank in others if start <= rt_min <= end]

    def _passed_over_of(self, position: int) -> list[tuple[float, Blank]]:
        """The candidates that were not chosen, with their times. An analyst's choice stands."""
        if position not in self._passed_over:
            found, tabulate = [], self._measurer.tabulator(position).tabulate
            for blank in self.measured(position):
                for other in () if blank.manual else blank.detection.candidates:
                    if other is not blank.peak:
                        ions = tabulate(other, blank.detection.sources, None, [])[1].ions
                        name = f"{blank.shot.name} at {other.rt_min:.2f} min"
                        found.append((other.rt_min, Blank(name, TablePeak(ions))))
            self._passed_over[position] = found
        return self._passed_over[position]

    def _chosen_of(self, position: int) -> list[Blank]:
        """The first clean blank stands for all clean ones, or a blank after each sample would be stored n² times."""
        if position not in self._chosen:
            blanks = self.measured(position)
            first_clean = next(filter(_is_clean, blanks), None)
            self._chosen[position] = [
                Blank(blank.shot.name, None if blank.shot.error else TablePeak(blank.table.ions))
                for blank in blanks
                if blank is first_clean or not _is_clean(blank)
            ]
        return self._chosen[position]


def _is_clean(blank: Measured) -> bool:
    return blank.peak is None and not any(ion.absent for ion in blank.table.ions)
