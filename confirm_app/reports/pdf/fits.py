"""What a report says of a result that rests on a fit, or on fixed bounds."""

from collections.abc import Iterator

from confirm_app.engine.batch.fit_figures import JudgedIonFigures, describe_dependence, describe_fits, fit_and_drop
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.measurement import Peak
from confirm_app.engine.method import Abundance, Analyte
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block

_NONE = "–"
_IONS_A_PAGE = 50


def fit_notices(outcome: Outcome, reference: Peak | None, standard: Peak | None) -> Iterator[Block]:
    fitted = describe_fits(outcome.peak, reference, standard)
    if dependence := describe_dependence(outcome):
        yield blocks.notice("warn", "The verdict depends on the fit.", f"{fitted} {dependence}".strip())
    elif fitted:
        yield blocks.paragraph(fitted)
    if outcome.peak and outcome.peak.has_fixed_bounds:
        yield blocks.paragraph("All signal is summed between bounds that the method fixes.")


def drop_table(
    whose: str, peak: Peak | None, analyte: Analyte, measure: Abundance, base: int | None
) -> Iterator[Block]:
    if not (pairs := fit_and_drop(peak, analyte, measure, base)):
        return
    size = "intensity" if measure == "spectrum" else measure
    header = [f"{whose}\nm/z"]
    header += [f"{way}\n{what}" for what in ("RT, min", size, "S/N", "% of base ion") for way in ("Fit", "Drop")]
    rows = [
        [ion.label, *(cell for both in zip(_cells(fit), _cells(drop), strict=True) for cell in both)]
        for ion, (fit, drop) in zip(analyte.ions, pairs, strict=True)
    ]
    columns = ["\n".join(column) for column in zip(*rows, strict=True)]
    yield {"kind": "figures", "header": header, "columns": columns, "long": len(rows) > _IONS_A_PAGE}


def _cells(ion: JudgedIonFigures | None) -> list[str]:
    if ion is None:
        return [_NONE, "no peak", _NONE, _NONE]
    snr = "no noise" if ion.snr is None else blocks.amount(ion.snr) if ion.snr >= 1000 else f"{ion.snr:.1f}"
    share = _NONE if ion.percent_of_base is None else f"{ion.percent_of_base:.1f}"
    return [f"{ion.rt_min:.3f}", blocks.amount(ion.abundance), snr, share]
