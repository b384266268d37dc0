"""One peak table while it is judged: its ions in pairs, its MS stages, and the checks so far."""

from typing import TYPE_CHECKING

from msgspec import Struct

from confirm_app.engine.checks.ions import acquisition_of
from confirm_app.engine.checks.limits import within
from confirm_app.engine.method import Acquisition
from confirm_app.engine.table import Check, PeakTable, PointItem, Status, TableIon, TablePeak, Verdict

if TYPE_CHECKING:
    from confirm_app.engine.checks.standard import Criteria

SINGLE_STAGE: tuple[Acquisition, ...] = ("full_scan", "sim")
SELECTED_IONS = ("sim", "srm")


class Pair(Struct, eq=False, gc=False):
    """A diagnostic ion in the reference and in the sample. Abundances are in percent of the stage's base ion."""

    position: int
    reference: TableIon
    sample: TableIon
    reference_ra: float = 0.0
    sample_ra: float | None = None  # None: the sample has no base ion to scale to


class Stage(Struct, eq=False, gc=False):
    """The ions of one MS stage. Ratios never cross stages."""

    acquisition: Acquisition
    pairs: list[Pair]
    base: Pair
    from_spectra: bool
    counted: list[TableIon] = []  # those that count toward the minimum or earn points
    needed: int = 0
    ratios: int = 0  # measured, the base ion's own aside

    @property
    def tandem(self) -> bool:
        return self.acquisition not in SINGLE_STAGE

    @property
    def scanning(self) -> bool:
        return self.acquisition not in SELECTED_IONS


class Case:
    def __init__(self, table: PeakTable, criteria: "Criteria") -> None:
        self.table = table
        self.criteria = criteria
        self.limits = criteria.limits
        self.accurate = table.technique.accurate_mass
        self.sample = table.sample
        self.reference: TablePeak = table.reference or TablePeak([])
        self.stood_in = False  # the reference is a library entry or a stored value
        self.checks: list[Check] = []
        self.pairs: list[Pair] = []
        self.stages: list[Stage] = []
        self.linked: list[tuple[str, Case]] = []  # other techniques that passed their own checks
        self.spike: tuple[str, Case, str] | None = None  # a spiked injection's label, its case, and why it is no use
        self.stopped: Verdict | None = None  # settled before the standard's own checks
        self.cap: Check | None = None  # the first reason why "indicated" is the best verdict
        self.rt_window_min: tuple[float, float] | None = None
        self.rti: tuple[float, float] | None = None
        self.points: float | None = None
        self.point_items: list[PointItem] = []
        self.base: Pair

    def add(
        self,
        kind: str,
        clause: str,
        status: Status,
        message: str,
        pair: Pair | None = None,
        value: float | None = None,
        low: float | None = None,
        high: float | None = None,
        reference: float | None = None,
    ) -> None:
        if pair is None:
            check = Check(kind, clause, status, message, None, None, value, low, high, reference)
        else:
            ion = pair.reference
            check = Check(
                kind, clause, status, message, ion.mz, ion.precursor_mz, value, low, high, reference, pair.position
            )
        self.checks.append(check)

    def add_window(
        self,
        kind: str,
        clause: str,
        subject: str,
        pair: Pair,
        value: float,
        centre: float,
        half_width: float,
        strict: bool = False,
        otherwise: Status = "fail",
    ) -> bool:
        """Checks that a value lies around the centre; a strict window excludes its ends."""
        low, high = centre - half_width, centre + half_width
        inside = within(value, low, high, strict)
        if inside:
            message = f"{subject} is within its window"
        else:
            where = "on the limit, which counts as outside" if within(value, low, high) else "outside"
            message = f"{subject} is {where} its window"
        self.add(kind, clause, "pass" if inside else otherwise, message, pair, value, low, high, centre)
        return inside

    def cap_at_indicated(self) -> None:
        """The latest warning keeps the verdict from being "identified"."""
        self.cap = self.cap or next(check for check in reversed(self.checks) if check.status == "warning")

    def first(self, status: Status) -> int | None:
        for check in self.checks:
            if check.status == status:
                return self.checks.index(check)
        return None

    def group_stages(self) -> None:
        technique = self.table.technique
        any_precursor = self.pairs[0].reference.precursor_mz is not None or _any_precursor(self.reference.ions)
        groups: dict[Acquisition, list[Pair]] = {}
        spectral = set()
        for pair in self.pairs:
            ion = pair.reference
            acquisition = ion.acquisition or acquisition_of(ion, technique.acquisition, any_precursor)
            groups.setdefault(acquisition, []).append(pair)
            if ion.from_spectrum or pair.sample.from_spectrum:
                spectral.add(acquisition)
        for acquisition in sorted(groups):
            pairs, from_spectra = groups[acquisition], technique.abundance == "spectrum" or acquisition in spectral
            self.stages.append(Stage(acquisition, pairs, _most_abundant(pairs, from_spectra), from_spectra))
        # Times come from the base ion, so a stage with chromatograms goes first.
        self.base = (self.stages[0] if len(self.stages) == 1 else max(self.stages, key=_rank_for_time)).base


def _any_precursor(ions: list[TableIon]) -> bool:
    return any(ion.precursor_mz is not None for ion in ions)


def _rank_for_time(stage: Stage) -> tuple[bool, bool, float]:
    reference, sample = stage.base.reference, stage.base.sample
    return not stage.from_spectra, not (reference.from_spectrum or sample.from_spectrum), reference.abundance


def amounts(ions: list[TableIon], from_spectra: bool) -> list[float]:
    """One kind of measure for all ions of a stage in one injection."""
    if from_spectra and any(ion.spectrum_intensity for ion in ions):
        return [ion.spectrum_intensity or 0.0 for ion in ions]
    return [ion.abundance for ion in ions]


def _most_abundant(pairs: list[Pair], from_spectra: bool) -> Pair:
    found = amounts([pair.reference for pair in pairs], from_spectra)
    most = max(found)
    return pairs[found.index(most)] if found.count(most) == 1 else by_abundance(pairs, from_spectra)[0]


def by_abundance(pairs: list[Pair], from_spectra: bool) -> list[Pair]:
    """Most abundant in the reference first. A tie goes to the higher m/z, so that the order of ions never matters."""
    ions = [pair.reference for pair in pairs]
    ranks = [
        (amount, ion.mz, ion.precursor_mz or 0, ion.polarity or "", ion.collision_energy or 0, place)
        for place, (amount, ion) in enumerate(zip(amounts(ions, from_spectra), ions, strict=True))
    ]
    return [pairs[rank[-1]] for rank in sorted(ranks, reverse=True)]
