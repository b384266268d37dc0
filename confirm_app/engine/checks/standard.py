"""What a module of `standards` provides."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from confirm_app.engine.checks.limits import Parameter
from confirm_app.engine.table import Departure, PeakTable, Verdict

if TYPE_CHECKING:
    from confirm_app.engine.checks.case import Case
    from confirm_app.engine.checks.plan import Advice, Plan

Limits = Mapping[str, Any]  # by the name of the parameter


@dataclass(frozen=True)
class Standard:
    id: str
    name: str
    edition: str
    reading_version: int  # goes up with every change that can alter a verdict
    parameters: list[Parameter]  # "min_snr" is always among them
    reference_clause: str
    retention_clause: str
    apply: Callable[["Case"], None]  # the checks of one technique
    conclude: Callable[["Case"], None] | None = None  # the ion count or the points, over linked techniques too
    advise: Callable[["Plan"], Iterable["Advice"]] | None = None
    stand_in: Callable[[PeakTable], PeakTable | None] | None = None  # where the batch has no fit reference
    snr_must_exceed: bool = False
    base_ion_clause: str = ""  # given: an analyst may scale to the second ion
    link_clause: str = ""  # given: techniques may be combined
    counts_points: bool = False
    screening: bool = False  # RTi decides, and the best verdict is "indicated"
    default_reference_rule: Literal["nearest", "closest_signal", "mean"] = "nearest"
    words: Mapping[str, str] = field(default_factory=dict)
    further_points: bool = False  # a second column and a spiked injection may be linked too
    traces_spectra: bool = False  # it needs the trace of every ion in a peak's spectrum
    needs_survey: bool = False  # it needs the full scan around each precursor

    @cached_property
    def snr_clause(self) -> str:
        return next(parameter.clause for parameter in self.parameters if parameter.name == "min_snr")

    def word(self, verdict: Verdict) -> str:
        """The standard's own word for a verdict."""
        return self.words.get(verdict, verdict.replace("_", " "))


class Criteria(NamedTuple):
    """A standard with the limits that are in force for one analyte."""

    standard: Standard
    limits: Limits
    departures: list[Departure]
    name: str
    version: str
    snr_floor: float  # an ion meets the S/N rule above this
    detection_floor: float
