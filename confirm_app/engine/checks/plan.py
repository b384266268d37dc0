"""One analyte of a method, as a standard sees it before there are any data."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from confirm_app.engine import masses
from confirm_app.engine.checks.case import SINGLE_STAGE
from confirm_app.engine.checks.ions import UNIT_TOLERANCE_DA, acquisition_of, is_surviving_precursor, same_ion
from confirm_app.engine.checks.limits import reaches
from confirm_app.engine.checks.points import Worth
from confirm_app.engine.checks.standard import Limits
from confirm_app.engine.method import Acquisition, Analyte, Ion, IonKind, Method, Record


class Advice(Record, frozen=True):
    analyte: str  # empty: about the whole method
    level: Literal["error", "advice"]  # error: by itself, the method cannot meet its standard
    clause: str
    message: str


@dataclass
class Plan:
    method: Method
    analyte: Analyte
    limits: Limits

    @cached_property
    def accurate(self) -> bool:
        return all(ion.tolerance_ppm for ion in self.analyte.ions)

    @cached_property
    def kinds(self) -> list[IonKind | None]:
        return masses.ion_kinds(self.analyte, self.method.settings.ionization)

    @cached_property
    def ions(self) -> list[Ion]:
        """Each ion once."""
        kept: list[Ion] = []
        for ion in self.analyte.ions:
            if not any(same_ion(ion, other, self.accurate) for other in kept):
                kept.append(ion)
        return kept

    @cached_property
    def precursors(self) -> set[float]:
        return {ion.precursor_mz for ion in self.ions if ion.precursor_mz is not None}

    def of_kind(self, kind: IonKind) -> list[Ion]:
        return [ion for ion, its_kind in zip(self.analyte.ions, self.kinds, strict=True) if its_kind == kind]

    def acquisitions(self, ion: Ion) -> tuple[Acquisition, ...]:
        """How the ion may be acquired. The method can leave that to the files."""
        if stated := self.method.settings.acquisition:
            return (acquisition_of(ion, stated, bool(self.precursors)),)
        return SINGLE_STAGE if ion.precursor_mz is None else ("srm", "product_scan")

    def error(self, clause: str, message: str) -> Advice:
        return Advice(self.analyte.name, "error", clause, message)

    def advice(self, clause: str, message: str) -> Advice:
        return Advice(self.analyte.name, "advice", clause, message)

    def too_few_ions(
        self, clause: str, needed: Mapping[Acquisition, int], remedy: str = "", without_isotopes: bool = False
    ) -> Iterator[Advice]:
        ions = self.ions
        if without_isotopes and not masses.abundant_isotope_spacings(self.analyte.formula or ""):
            ions = [ion for ion in ions if ion not in self.of_kind("isotope")]
        counts: dict[Acquisition, int] = {}
        for ion in self.ions:
            for acquisition in self.acquisitions(ion):
                counts[acquisition] = counts.get(acquisition, 0) + (ion in ions)
        if counts and all(count < needed[acquisition] for acquisition, count in counts.items()):
            closest = min(counts, key=lambda acquisition: needed[acquisition] - counts[acquisition])
            yield self.error(
                clause, f"Too few diagnostic ions: {counts[closest]}, of {needed[closest]} needed.{remedy}"
            )

    def neutral_losses(self, losses: Mapping[str, float]) -> Iterator[tuple[Ion, str]]:
        for ion in self.ions:
            for name, mass in losses.items():
                if ion.precursor_mz and abs(ion.precursor_mz - ion.mz - mass) < (0.02 if self.accurate else 0.5):
                    yield ion, name

    def selects_precursor(self) -> bool:
        return any(map(is_surviving_precursor, self.ions))

    def points(self, worth: Worth, unit_ion_twice: bool = False) -> float:
        """The most that the ions can earn."""
        single = [ion.mz for ion in self.ions if ion.precursor_mz is None]
        products = [ion for ion in self.ions if ion.precursor_mz is not None and not is_surviving_precursor(ion)]
        excluded = [] if unit_ion_twice and not self.accurate else single
        precursors = [mz for mz in self.precursors if all(abs(mz - other) >= UNIT_TOLERANCE_DA for other in excluded)]
        return len(single) * worth.ion + len(precursors) * worth.precursor + len(products) * worth.product

    def too_early(self, clause: str) -> Iterator[Advice]:
        void_min, rt_min = self.method.settings.void_time_min, self.analyte.rt_min
        if void_min and rt_min is not None and not reaches(rt_min, void_min * self.limits["void_factor"]):
            yield self.error(clause, "The analyte elutes too close to the void time.")
