"""Whether two results of one sample are different techniques that may be combined."""

from confirm_app.engine import standards
from confirm_app.engine.checks.case import SINGLE_STAGE
from confirm_app.engine.checks.further_points import MAX_TECHNIQUES, has_other_polarity
from confirm_app.engine.checks.ions import same_ion
from confirm_app.engine.table import PeakTable


def link_refusal(table: PeakTable, other: PeakTable, *, spiked: bool = False) -> str | None:
    """Why `other` may not join `table` and what is linked to it already. The caller vouches for the sample."""
    standard = standards.get_standard(table.standard)
    if not standard.link_clause:
        return f"{standard.name} does not combine techniques."
    if table.analyte.name.strip().casefold() != other.analyte.name.strip().casefold():
        return f"The results are for different analytes: {table.analyte.name} and {other.analyte.name}."
    if standard.counts_points and 1 + len(table.rulings.linked) >= MAX_TECHNIQUES:
        return f"{standard.name} combines at most {MAX_TECHNIQUES} techniques."
    if spiked:
        return (
            _spike_refusal(table, other) if standard.further_points else f"{standard.name} gives no point for a spike."
        )
    parts = [table, *(link.table for link in table.rulings.linked if not link.spiked)]
    if standard.further_points and all(has_other_polarity(part.technique, other.technique) for part in parts):
        return None
    if any(_technique(part, standard.counts_points) == _technique(other, standard.counts_points) for part in parts):
        column = " Columns of different polarity also count, if both methods name them." * standard.further_points
        return f"The technique is the same. A link needs another derivative, ionization or dissociation.{column}"
    accurate = all(part.technique.accurate_mass for part in (*parts, other))
    known = [ion for part in parts for ion in part.sample.ions]
    if all(any(same_ion(ion, earlier, accurate) for earlier in known) for ion in other.sample.ions):
        return "The other technique gives no different ion."
    return None


def _spike_refusal(table: PeakTable, other: PeakTable) -> str | None:
    if any(link.spiked for link in table.rulings.linked):
        return "Only one spiked injection counts."
    if not is_measured_alike(table, other):
        return "A spiked injection must be measured like the sample, with the same technique, column and ions."
    return None


def _technique(table: PeakTable, by_polarity: bool) -> tuple[object, ...]:
    technique, ions = table.technique, table.sample.ions
    tandem = technique.acquisition not in SINGLE_STAGE or any(ion.precursor_mz for ion in ions)
    dissociation = (technique.dissociation.strip().casefold() or "cid") if tandem else ""
    negative = by_polarity and any(ion.polarity == "negative" for ion in ions)
    return technique.derivative.strip().casefold(), technique.ionization, dissociation, negative


def is_measured_alike(table: PeakTable, other: PeakTable) -> bool:
    ions, others = ([(ion.mz, ion.precursor_mz) for ion in each.sample.ions] for each in (table, other))
    return table.technique == other.technique and ions == others
