"""The reporting limit of ISO 21253-1, 7.5.2, taken from the batch's weakest reference."""

from confirm_app.engine.batch.internal_standards import quantifier_of
from confirm_app.engine.batch.measuring import Measured, Measurer
from confirm_app.engine.checks.ions import has_peak
from confirm_app.engine.peaks.measuring import DETECTION_SNR


def counted_references(measurer: Measurer, position: int) -> list[Measured]:
    """They need not be fit: at the limit of reporting a qualifier may well be in the noise."""
    name = measurer.inputs.method.analytes[position].name
    return [
        measurer.measured(injection, position)
        for injection in measurer.references
        if measurer.levels.holds(injection, name) and not measurer.decision(injection, position).excluded
    ]


def weakest_abundances(measurer: Measurer, sample: Measured, position: int) -> list[float | None]:
    """For each ion, the abundance at which the sample's response equals the lowest among the references."""
    analytes = measurer.inputs.method.analytes
    standard = next((one for one in analytes if one.name == analytes[position].internal_standard), None)

    def scale(measured: Measured) -> float:
        return measured.standard.table.ions[quantifier_of(standard)].abundance if measured.standard and standard else 1

    references = [(one.table.ions, scale(one)) for one in counted_references(measurer, position) if scale(one)]
    limits: list[float | None] = []
    for place, own in enumerate(sample.table.ions):
        responses = [
            ions[place].abundance / of_standard
            for ions, of_standard in references
            if has_peak(ions[place], DETECTION_SNR) and ions[place].from_spectrum == own.from_spectrum
        ]
        limits.append(min(responses) * scale(sample) if responses and scale(sample) else None)
    return limits
