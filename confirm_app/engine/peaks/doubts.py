"""Plain reasons for a person to look at a peak."""

from collections.abc import Iterator, Sequence

from confirm_app.engine.measurement import Doubt, IonPeak
from confirm_app.engine.method import Analyte
from confirm_app.engine.peaks.measuring import Reading

FEW_POINTS = 7
LOW_SNR = 5
APEX_SPREAD = 0.4  # of the width at half height
WIDTH_SPREAD = 1.6


def doubts_about(analyte: Analyte, reading: Reading, lead: IonPeak) -> list[Doubt]:
    ions = [(position, ion) for position, ion in enumerate(reading.ions) if ion and not ion.from_spectrum]
    findings = (
        ("truncated", "The trace stops inside the peak on {}.", [i for i, ion in ions if ion.truncated]),
        ("saturated", "The top is flat on {}: the detector may be saturated.", [i for i, ion in ions if ion.saturated]),
        ("ion_shape", "The peak has another time or width on {}.", list(_differing(ions, lead))),
        ("ion_shape", "There is signal on {}, but it does not form a peak here.", reading.misshapen),
        ("shoulder", "The peak has a shoulder on {}.", reading.shouldered),
        ("unresolved", "The peak is not resolved from its neighbour on {}.", reading.unresolved),
        (
            "noise_region",
            "No stretch is free of peaks on {}; S/N uses the scatter of its lower points.",
            reading.noise_within,
        ),
    )
    doubts = [Doubt(kind, text.format(named(analyte, found))) for kind, text, found in findings if found]
    if (scans := max(reading.scans[i] for i, _ in ions)) < FEW_POINTS:
        doubts.append(Doubt("few_points", f"The peak has only {scans} scans."))
    if lead.snr is not None and lead.snr < LOW_SNR:
        doubts.append(Doubt("weak", "The peak is close to the noise."))
    return doubts


def named(analyte: Analyte, ions: Sequence[int]) -> str:
    return "m/z " + ", ".join(analyte.ions[ion].label for ion in ions)


def _differing(ions: list[tuple[int, IonPeak]], lead: IonPeak) -> Iterator[int]:
    """Noise moves the apex and width of a weak ion, and a cut-off one has its own doubt."""
    if lead.fwhm_min is None or lead.truncated:
        return
    for position, ion in ions:
        if ion is lead or ion.truncated or (ion.snr is not None and ion.snr < LOW_SNR):
            continue
        widths = (ion.area / ion.height) / (lead.area / lead.height)
        if abs(ion.rt_min - lead.rt_min) > APEX_SPREAD * lead.fwhm_min or max(widths, 1 / widths) > WIDTH_SPREAD:
            yield position
