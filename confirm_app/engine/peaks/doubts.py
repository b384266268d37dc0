"""Plain reasons for a person to look at a peak."""

from collections.abc import Sequence

from confirm_app.engine.measurement import Doubt, IonPeak
from confirm_app.engine.method import Analyte
from confirm_app.engine.peaks.measuring import RegionMeasurement
from confirm_app.engine.peaks.overlaps import STEADY_SNR

FEW_POINTS = 7  # ISO 21253-1 asks for seven scans across a peak
LOW_SNR = 5  # below it, noise alone can take an S/N or a ratio past its limit
APEX_SPREAD = 0.4  # of the width at half height, as in ISO 21253-1, 7.3.2
WIDTH_SPREAD = 1.6  # ions of one substance have one width; noise moves a weak ion's by less than this
STEADY_WIDTH_SPREAD = 1.3  # and a strong ion's by far less; so much wider, a neighbour has bent its ratio
_ABOUT_IONS = (
    ("truncated", "The trace stops inside the peak on {}."),
    ("saturated", "The top is flat or blunt on {}: the detector may be saturated."),
    ("ion_shape", "The signal on {} does not co-elute with the other ions, so it is treated as another substance."),
    ("ion_shape", "The peak has a different retention time or width on {}."),
    ("ion_shape", "There is signal on {}, but it does not form a peak here."),
    ("shoulder", "The peak has a shoulder on {}."),
    ("unresolved", "The peak is not resolved from its neighbour on {}."),
    (
        "noise_region",
        "There is no peak-free region on {}, so the noise is estimated from the lower points of the trace.",
    ),
)


def doubts_about(
    analyte: Analyte, reading: RegionMeasurement, lead: IonPeak, displaced: Sequence[int] = ()
) -> list[Doubt]:
    """`lead` is the ion that gives the peak its time and width."""
    truncated, saturated, differing, scans = [], [], [], 0
    for position, ion in enumerate(reading.ions):
        if ion is None or ion.from_spectrum:
            continue
        if ion.truncated:
            truncated.append(position)
        elif ion is not lead and not ion.saturated and _differs(ion, lead):
            differing.append(position)
        if ion.saturated:
            saturated.append(position)
        if reading.scans[position] > scans:
            scans = reading.scans[position]
    marked = (
        truncated,
        saturated,
        displaced,
        differing,
        reading.misshapen,
        reading.shouldered,
        reading.unresolved,
        reading.noise_within,
    )
    doubts = []
    if any(marked):
        findings = zip(_ABOUT_IONS, marked, strict=True)
        doubts = [Doubt(kind, text.format(named(analyte, ions))) for (kind, text), ions in findings if ions]
    if scans < FEW_POINTS:
        doubts.append(Doubt("few_points", f"The peak has only {scans} scans."))
    if lead.snr is not None and lead.snr < LOW_SNR:
        doubts.append(Doubt("weak", "The peak is close to the noise."))
    return doubts


def named(analyte: Analyte, ions: Sequence[int]) -> str:
    return "m/z " + ", ".join(analyte.ions[ion].label for ion in ions)


def _differs(ion: IonPeak, lead: IonPeak) -> bool:
    """Noise moves the apex and width of a weak ion, and a cut-off one has its own doubt."""
    if lead.fwhm_min is None or lead.truncated or (ion.snr is not None and ion.snr < LOW_SNR):
        return False
    widths = (ion.area / ion.height) / (lead.area / lead.height)
    apart = abs(ion.rt_min - lead.rt_min) > APEX_SPREAD * lead.fwhm_min
    is_steady = all(one.snr and one.snr >= STEADY_SNR for one in (ion, lead))
    return apart or max(widths, 1 / widths) > (STEADY_WIDTH_SPREAD if is_steady else WIDTH_SPREAD)
