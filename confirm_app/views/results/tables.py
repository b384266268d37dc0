"""The rows of a result's tables of ions and of checks."""

from dataclasses import dataclass
from typing import NamedTuple

from confirm_app.engine import judging
from confirm_app.engine.batch.fit_figures import JudgedIonFigures, abundance_of, fit_and_drop
from confirm_app.engine.batch.records import NO_DECISION, Outcome
from confirm_app.engine.batch.wording import measured_ion
from confirm_app.engine.measurement import IonPeak
from confirm_app.engine.method import Abundance, Analyte, Ion
from confirm_app.engine.table import Check, Judgement
from confirm_app.plots.spectra import mass_error_ppm
from confirm_app.plots.theme import SERIES
from confirm_app.web.symbols import SYMBOLS, words

WINDOW_FROM, WINDOW_TO = 25, 75  # where every ratio's window lies on its bar, in percent of the bar
BAR_FROM, BAR_TO = 3, 97
UNMET = ("fail", "missing", "warning")
_WORST_FIRST = (*UNMET, "pass", "not_evaluated")
_SUBJECTS = {
    "signal_to_noise": "S/N",
    "relative_retention_time": "Relative RT",
    "retention_index": "RTi deviation",
    "reference_ions_present": "Reference ions",
    "coelution": "Co-elution",
    "stored_rti": "Stored RTi",
    "isotope_pattern": "Isotope peak",
    "lighter_isotope": "Lighter ion",
}
_TRACEABLE = ("extraneous_ions", "reference_ions_present", "ion_set_aside", "no_other_ions")


@dataclass(frozen=True)
class CheckRow:
    check: Check
    subject: str
    ion: str
    value: str
    limits: str

    @property
    def status(self) -> str:
        return words(self.check.status)

    @property
    def symbol(self) -> str:
        return SYMBOLS["status"][self.check.status]

    @property
    def is_sentence(self) -> bool:
        """Its message says all."""
        return self.check.status not in UNMET and not self.value and not self.traceable

    @property
    def explained(self) -> bool:
        """A pass with its figures needs no sentence."""
        plain_pass = self.check.status == "pass" and self.check.kind not in (
            "library_match",
            "coelution",
            "spike",
            "precursor",
        )
        return self.traceable or not (plain_pass or self.is_sentence)

    @property
    def traceable(self) -> bool:
        return self.check.kind in _TRACEABLE and self.check.mz is not None


class Bar(NamedTuple):
    """Places on a ratio's bar, in percent of its width."""

    value: float | None
    reference: float | None
    beyond: str  # "below" or "above" if the value lies off the bar


@dataclass(frozen=True)
class IonRow:
    label: str
    series: int
    is_base: bool
    left_out: str  # the reason
    absent: str
    peak: IonPeak | None
    abundance: str
    remark: str
    snr: str
    mass_error: str
    ratio: CheckRow | None
    bar: Bar | None
    drop: tuple[str, str] | None = None  # of a fitted peak: the abundance by a plain drop, and its ratio


def check_row(check: Check) -> CheckRow:
    value, low, high = judging.shown(check)
    limits = f"{low} – {high}" if low and high else f"min {low}" if low else f"max {high}" if high else ""
    ion = "" if check.mz is None else measured_ion(check.mz, check.precursor_mz)
    return CheckRow(check, _SUBJECTS.get(check.kind) or words(check.kind), ion, value, limits)


def check_rows(judgement: Judgement, statuses: tuple[str, ...] = _WORST_FIRST) -> list[CheckRow]:
    return [check_row(check) for status in statuses for check in judgement.checks if check.status == status]


def deciding_row(judgement: Judgement) -> CheckRow | None:
    """The check behind the verdict, if its figures add to the sentence."""
    if judgement.deciding_check is None or judgement.verdict != "not_identified":
        return None
    row = check_row(judgement.checks[judgement.deciding_check])
    return row if row.value and row.limits else None


def changed_checks(before: Judgement | None, after: Judgement | None) -> list[tuple[CheckRow | None, CheckRow]]:
    """The checks that a correction turns, or adds without their passing, each with what it was."""

    def keyed(judgement: Judgement | None) -> dict[tuple[object, ...], CheckRow]:
        rows = reversed(check_rows(judgement)) if judgement else ()
        return {(row.check.kind, row.check.clause, row.ion): row for row in rows}

    old = keyed(before)
    return [
        (old.get(key), row)
        for key, row in reversed(keyed(after).items())
        if (row.check.status != old[key].check.status if key in old else row.check.status in UNMET)
    ]


def ion_rows(analyte: Analyte, outcome: Outcome, abundance: Abundance) -> list[IonRow]:
    judgement, table = outcome.judgement, outcome.table
    ratios = {check.ion: check for check in judgement.checks if check.kind == "ion_ratio"} if judgement else {}
    left_out = {item.ion: item.reason for item in (outcome.decision or NO_DECISION).left_out}
    pairs = fit_and_drop(outcome.peak, analyte, abundance, judgement.base_ion if judgement else None)
    rows = []
    for position, ion in enumerate(analyte.ions):
        peak, ratio = outcome.peak.ions[position] if outcome.peak else None, ratios.get(position)
        tabled = table.sample.ions[position] if table else None
        rows.append(
            IonRow(
                ion.label,
                position % len(SERIES) + 1,
                is_base=judgement is not None and judgement.base_ion == position,
                left_out=left_out.get(position, ""),
                absent=tabled.absent if tabled else "",
                peak=peak,
                abundance=_amount(abundance_of(peak, abundance)) if peak else "",
                remark=_remark(peak) if peak else "",
                snr=_snr(peak) if peak else "",
                mass_error=_mass_error(ion, peak, tabled.theoretical_mz if tabled else None),
                ratio=check_row(ratio) if ratio else None,
                bar=_bar(ratio) if ratio else None,
                drop=_by_drop(pairs[position][1]) if pairs else None,
            )
        )
    return rows


def _amount(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"


def _by_drop(ion: JudgedIonFigures | None) -> tuple[str, str]:
    if ion is None:
        return "No peak", ""
    return _amount(ion.abundance), "" if ion.percent_of_base is None else f"{ion.percent_of_base:.1f}"


def _remark(peak: IonPeak) -> str:
    remarks = {"from the spectrum": peak.from_spectrum, "cut off": peak.truncated, "saturated": peak.saturated}
    return ", ".join(remark for remark, applies in remarks.items() if applies)


def _snr(peak: IonPeak) -> str:
    if peak.snr is None:
        return "not measured" if peak.from_spectrum else "no noise"
    return f"{peak.snr:,.0f}" if peak.snr >= 100 else f"{peak.snr:.1f}"


def _mass_error(ion: Ion, peak: IonPeak | None, theoretical_mz: float | None) -> str:
    if peak is None or peak.measured_mz is None:
        return ""
    exact_mz = theoretical_mz or ion.mz
    if ion.tolerance_ppm:
        return f"{mass_error_ppm(peak.measured_mz, exact_mz):+z.1f} ppm"
    return f"{peak.measured_mz - exact_mz:+z.2f} Da"


def _bar(check: Check) -> Bar | None:
    low, high = check.low, check.high
    if low is None or high is None or high <= low:
        return None

    def place(value: float | None) -> float | None:
        return None if value is None else WINDOW_FROM + (value - low) / (high - low) * (WINDOW_TO - WINDOW_FROM)

    value = place(check.value)
    if value is None or BAR_FROM <= value <= BAR_TO:
        return Bar(value, place(check.reference), "")
    return Bar(min(max(value, BAR_FROM), BAR_TO), place(check.reference), "below" if value < BAR_FROM else "above")
