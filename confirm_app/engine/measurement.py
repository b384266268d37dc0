"""Peaks as measured, before any standard has looked at them."""

from confirm_app.engine.method import Record
from confirm_app.engine.traces import IonSource, SuspectWindow

Interval = tuple[float, float]
Polyline = list[tuple[float, float]]  # times and levels, joined by straight lines


class IonPeak(Record, frozen=True):
    rt_min: float  # apex, interpolated between scans
    area: float  # intensity x seconds, above the baseline
    height: float
    snr: float | None  # None: no measurable noise
    bounds_min: Interval
    baseline: Interval  # its level at each bound
    points: int  # consecutive non-zero scans within the bounds
    fwhm_min: float | None = None
    noise: float | None = None
    noise_region_min: Interval | None = None
    measured_mz: float | None = None
    spectrum_intensity: float | None = None  # in the averaged, subtracted spectrum
    from_spectrum: bool = False  # too few scans to integrate: only spectrum_intensity gives a ratio
    truncated: bool = False
    saturated: bool = False
    curved_baseline: Polyline | None = None  # from bound to bound, in place of the straight line

    @property
    def measured_area(self) -> float | None:
        """An ion that is known only from a spectrum has no area, though 0 is stored."""
        return None if self.from_spectrum else self.area

    @property
    def baseline_points(self) -> Polyline:
        return self.curved_baseline or list(zip(self.bounds_min, self.baseline, strict=True))


BELONGS_FROM = 0.9  # the correlation with the base ion's trace from which an ion is part of the peak


class TracedIon(Record, frozen=True):
    """An ion of a spectrum, with the figures of its own chromatogram across the peak."""

    mz: float
    intensity: float  # in the averaged, subtracted spectrum
    snr: float | None  # None: no measurable noise
    points: int  # consecutive scans with signal
    correlation: float  # with the trace of the method's strongest ion in these scans
    listed_for: str = ""  # another analyte of the method that has this ion and is expected within the peak


class Spectrum(Record, frozen=True):
    """The peak's spectrum in one MS stage: the mean of several scans, minus the background."""

    peaks: list[tuple[float, float]]
    precursor_mz: float | None = None
    scan_range: Interval | None = None
    scans: list[int] = []
    background_scans: list[int] = []
    traced: list[TracedIon] | None = None  # those above their noise; None: not traced, or too few scans
    survey: list[tuple[float, float]] | None = None  # the concurrent full scan around the precursor


class IsotopePeak(Record, frozen=True):
    """The sum of the isotopologues of one nominal mass.

    A peak with `expected_percent` 0 lies below the monoisotopic ion. It is measured to find out whether that ion is
    itself an isotope peak of another compound.
    """

    step: int  # whole mass units from the monoisotopic ion
    mz: float  # theoretical
    summed_mz: Interval  # from the first up to, and without, the second
    expected_percent: float  # of the monoisotopic ion
    intensity: float | None  # mean of the scans less mean of the background, and at least 0; None: not scanned

    @property
    def name(self) -> str:
        return f"M{self.step:+d}".replace("-", "−") if self.step else "M"


class IsotopePattern(Record, frozen=True):
    ion: int  # position in the method; for a product ion, the pattern is its precursor's in the survey scans
    formula: str  # with the atoms of the adduct
    peaks: list[IsotopePeak]
    noise: float
    scans: list[int]
    background_scans: list[int]

    @property
    def first(self) -> float:
        return next((peak.intensity or 0.0 for peak in self.peaks if peak.step == 0), 0.0)

    def percent(self, peak: IsotopePeak) -> float | None:
        return None if peak.intensity is None else 100 * peak.intensity / self.first


class Doubt(Record, frozen=True):
    """A reason why an analyst should look at the result. It changes no figure and no verdict."""

    kind: str
    message: str


class IonFit(Record, frozen=True):
    """Over the ion's scans within the fit's times, its trace less the baseline is a sum of the fit's shapes.

    The amplitudes that are not 0 are the unweighted least-squares solution for their shapes.
    """

    amplitudes: list[float]  # one for each shape
    baseline: Polyline


class Fit(Record, frozen=True):
    """How a peak was separated from its neighbours.

    An ion's area is its first amplitude times the area under the first shape, by trapezoids, in seconds.
    """

    rt_min: list[float]  # where the shapes are sampled; they run straight in between
    shapes: list[list[float]]  # about 1 at the apex: the peak's own, then its neighbours'
    ions: list[IonFit | None]  # in the method's order; None: the ion has no trace here
    drop: "Peak"  # as measured without the fit


class Peak(Record, frozen=True):
    rt_min: float
    bounds_min: Interval
    fwhm_min: float | None
    ions: list[IonPeak | None]  # in the method's order; None: no peak on that ion
    spectra: list[Spectrum] = []
    doubts: list[Doubt] = []
    unscanned: list[int] = []  # ions with no scan within the bounds: their None is missing data, not a missing peak
    fit: Fit | None = None
    displaced: list[int] = []  # ions with no peak here, whose signal peaks just beside it
    has_twin: bool = False  # the labelled standard, or for a standard its analyte, has a peak of this time and width
    has_fixed_bounds: bool = False  # the method's
    isotopes: list[IsotopePattern] = []

    @property
    def height(self) -> float:
        return max((ion.height for ion in self.ions if ion), default=0.0)


class UnlistedPeak(Record, frozen=True):
    """A peak on a transition of the analyte's precursor that the method does not list."""

    precursor_mz: float
    mz: float
    rt_min: float
    abundance: float  # its area or height, as the method says
    listed: list[float]  # the same for each of the method's ions, between the same bounds
    snr: float | None  # None: no measurable noise
    scan_min: float  # the time between two points of its trace


class Detection(Record, frozen=True):
    """Every candidate for one analyte in one injection. It depends on no other injection."""

    sources: list[IonSource]
    candidates: list[Peak] = []
    doubts: list[Doubt] = []  # why finding no peak would be unsafe; a choice of none passes them on
    acquired_min: list[list[Interval]] = []  # for each ion, the times that hold data; empty: not recorded
    drift_min: float = 0.0  # from the method's times, where the injection's other peaks agree on one

    def was_acquired(self, ion: int, span_min: Interval) -> bool:
        """Triggered scans have gaps by nature, and make no claim."""
        if not self.acquired_min or self.sources[ion].data_dependent:
            return True
        return any(start <= span_min[0] and span_min[1] <= end for start, end in self.acquired_min[ion])

    unlisted: list[UnlistedPeak] = []
    searched_min: Interval | None = None  # of a suspect: the times from which candidates were kept


class Guide(Record, frozen=True):
    """All that choosing among candidates may know. It holds no ratio and no tolerance."""

    expected_rt_min: float  # the reference's or the method's, moved by the internal standard's drift
    drift_known: bool = False
    reference_fwhm_min: float | None = None
    reference_height: float | None = None  # of its tallest ion
    reference_size: float | None = None  # the area of its median ion
    standard_fwhm_min: float | None = None  # of the labelled standard in this injection
    injection_drift_min: float = 0.0  # the part of the expected time that rests on the injection's other peaks
    place: SuspectWindow | None = (
        None  # of a suspect, by this injection's markers; it replaces the method's time and window
    )


class Choice(Record, frozen=True):
    candidate: int | None  # position in Detection.candidates
    doubts: list[Doubt] = []  # about the choice; the peak carries its own
