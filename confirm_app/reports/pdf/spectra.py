"""The sample's spectrum above the reference's, for each MS stage."""

from collections.abc import Iterator

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.checks.ions import mz_tolerance_da, same_precursor
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.method import Analyte
from confirm_app.plots.spectra import stages_of
from confirm_app.reports.pdf.blocks import Block
from confirm_app.reports.pdf.drawing import AXIS, DIGIT_WIDTH, WIDTH, Drawing, Scale

KEY = (
    "Each spectrum is scaled to its strongest ion, with m/z along the axis. Heavy lines are the method's ions; ions "
    "below 0.5 % are not drawn."
)
_MIDDLE, _REACH, _AXIS_Y = 60, 42, 113
_LEAST_SHARE = 0.005
_OTHERS_LABELLED = 5

Peaks = list[tuple[float, float]]  # m/z, and share of the strongest


def spectra(analyte: Analyte, outcome: Outcome) -> Iterator[Block]:
    below = "Library entry" if outcome.judgement and outcome.judgement.library_as_reference else "Reference"
    for stage in stages_of(outcome):
        yield _mirrored(analyte, stage.sample or Spectrum([], stage.precursor_mz), stage.reference, below)


def _mirrored(analyte: Analyte, sample: Spectrum, reference: Spectrum | None, below: str) -> Block:
    drawing = Drawing(_AXIS_Y + 10)
    sides = [(_shares(sample), -1, "#1659b5"), (_shares(reference) if reference else [], 1, "#c4500a")]
    ions = [ion for ion in analyte.ions if same_precursor(ion.precursor_mz, sample.precursor_mz)]
    masses = [mz for peaks, _, _ in sides for mz, _ in peaks] + [ion.mz for ion in ions] or [0.0]
    margin = max((max(masses) - min(masses)) * 0.05, 2)
    x = Scale(min(masses) - margin, max(masses) + margin, 0, WIDTH)
    stage = "Spectrum" if sample.precursor_mz is None else f"Products of m/z {sample.precursor_mz:.10g}"
    drawing.label(0, 0, f"{stage}. Above: sample, {_scans(sample)}. Below: {below.lower()}, {_scans(reference)}.")
    drawing.path(f"M0 {_MIDDLE}H{WIDTH}", AXIS, 0.3)
    drawing.axis(x, _AXIS_Y, 10)
    accurate = any(ion.tolerance_ppm for ion in analyte.ions)
    for peaks, direction, colour in sides:
        near = [[p for p in peaks if abs(p[0] - ion.mz) <= mz_tolerance_da(ion.mz, accurate)] for ion in ions]
        marked = [found[0] for found in near if found]
        rest = [peak for peak in peaks if peak not in marked]
        for group, shade, width in ((rest, "#7b8796", 0.5), (marked, colour, 1.3)):
            if group:
                steps = (f"M{x(mz):.1f} {_MIDDLE}v{direction * share * _REACH:.1f}" for mz, share in group)
                drawing.path("".join(steps), shade, width)
        _label(drawing, x, [*marked, *rest[:_OTHERS_LABELLED]], peaks, direction, 4 if accurate else 1)
    return drawing.block()


def _shares(spectrum: Spectrum) -> Peaks:
    """The strongest first."""
    peaks = sorted(spectrum.peaks, key=lambda peak: -peak[1])
    return [(mz, height / peaks[0][1]) for mz, height in peaks if height > max(_LEAST_SHARE * peaks[0][1], 0)]


def _scans(spectrum: Spectrum | None) -> str:
    if spectrum is None or not spectrum.peaks:
        return "no spectrum"
    if not spectrum.scans:
        return "as stored"
    background = f" less {_numbers(spectrum.background_scans)}" if spectrum.background_scans else ""
    return f"scan{'s' * (len(spectrum.scans) > 1)} {_numbers(spectrum.scans)}{background}"


def _numbers(scans: list[int]) -> str:
    return ", ".join(map(str, scans)) if len(scans) <= 4 else f"{min(scans)} to {max(scans)} ({len(scans)})"


def _label(drawing: Drawing, x: Scale, named: Peaks, peaks: Peaks, direction: int, decimals: int) -> None:
    """In the order given, over the tip or beside it, and none that would cover a line or an earlier label."""
    taken: list[tuple[float, float]] = []
    for mz, share in named:
        text = f"{mz:.{decimals}f}"
        width, down = len(text) * DIGIT_WIDTH + 2, _MIDDLE + direction * (share * _REACH + 4.5) - 2.5
        taller = [x(other_mz) for other_mz, other in peaks if other > share + 0.04]
        for across in (x(mz), x(mz) + width / 2, x(mz) - width / 2):
            crossed = any(abs(across - line) < width / 2 for line in taller)
            if not crossed and all(abs(across - a) > width or abs(down - d) > 7 for a, d in taken):
                taken.append((across, down))
                drawing.label(across, down, text, centred=True)
                break
