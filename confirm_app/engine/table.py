"""The peak table that a standard judges, and what it answers. The JSON of `check_peaks` has this shape."""

from typing import Any, Literal

from msgspec import field

from confirm_app.engine.measurement import IsotopePattern, Spectrum
from confirm_app.engine.method import (
    Abundance,
    Acquisition,
    ColumnPolarity,
    InternalStandardKind,
    Ionization,
    IonKind,
    LibrarySpectrum,
    Polarity,
    Profile,
    Record,
    Role,
    Separation,
)

Status = Literal["pass", "fail", "missing", "warning", "not_evaluated"]
Verdict = Literal["identified", "indicated", "not_identified", "not_detected", "inconclusive"]


class Technique(Record, frozen=True):
    separation: Separation
    ionization: Ionization
    acquisition: Acquisition
    accurate_mass: bool = False
    abundance: Abundance = "area"
    derivative: str = ""
    dissociation: str = ""
    column: str = ""
    column_polarity: ColumnPolarity | None = None


class TableAnalyte(Record, frozen=True):
    name: str
    molecular_weight: float | None = None
    peptide: bool = False
    void_time_min: float | None = None
    internal_standard: InternalStandardKind | Literal["unspecified"] | None = None
    formula: str | None = None
    uniqueness_evidence: str = ""
    no_more_ions: bool = False
    wide_isolation_required: bool = False
    authorised: bool = False
    reporting_limit: float | None = None
    stored_rti: float | None = None
    library_spectrum: LibrarySpectrum | None = None
    library_as_reference: bool = False
    overrides: dict[str, Any] = {}


class TableIon(Record, frozen=True):
    """One diagnostic ion in one injection. If it has no peak, give abundance 0, S/N 0 and a null time."""

    mz: float
    abundance: float
    snr: float | None  # None: no measurable noise
    rt_min: float | None
    precursor_mz: float | None = None
    measured_mz: float | None = None
    kind: IonKind | None = None
    polarity: Polarity | None = None
    collision_energy: float | None = None
    theoretical_mz: float | None = None
    acquisition: Acquisition | None = None  # where it differs from the technique's: two MS stages in one analyte
    spectrum_intensity: float | None = None
    from_spectrum: bool = False  # too few scans to integrate
    absent: str = ""  # why the file holds no trace
    points: int | None = None
    isolation_width: float | None = None
    resolution: float | None = None
    truncated: bool = False
    saturated: bool = False
    quantifier: bool = False
    area: float | None = None  # where the abundance is something else: blanks are compared by area
    displaced: bool = False  # it has no peak with the other ions, but one just beside them
    bounds_apart_min: float | None = None  # how far an analyst has set its bounds from the peak's


class Marker(Record, frozen=True):
    index: float
    rt_min: float | None  # None: looked for and not found


class TablePeak(Record, frozen=True):
    ions: list[TableIon]
    fwhm_min: float | None = None
    internal_standard_rt_min: float | None = None
    spectrum: list[tuple[float, float]] | None = None  # short for one entry of `spectra`
    spectra: list[Spectrum] = []
    markers: list[Marker] = []
    isotopes: list[IsotopePattern] = []


class Blank(Record, frozen=True):
    """A blank or negative control of the batch."""

    name: str
    peak: TablePeak | None  # None: it could not be read


class Order(Record, frozen=True):
    negative_control_before_sample: bool
    blank_before_sample: bool
    blank_before_reference: bool


class OtherRun(Record, frozen=True):
    """A reference, blank or negative control from another instrument, or acquired long before or after the sample."""

    role: Role
    limit_hours: float
    hours: float | None  # None: a file does not say when it was acquired
    other_instrument: bool = False


class BatchContext(Record, frozen=True):
    """What is known about the rest of the batch. Every field is optional, and null means that it is not known."""

    blanks: list[Blank] | None = None
    blank_limit_percent: float = 10.0
    failed_controls: list[str] = []  # positive controls in which the analyte was not identified
    order: Order | None = None
    reference_injections: int | None = None
    reference_material_recorded: bool | None = None
    mean_reference_rti: float | None = None
    unlisted_transitions: list[TableIon] = []  # they peak with the analyte in the reference, but the method lacks them
    other_runs: list[OtherRun] = []
    weakest_reference: list[float | None] | None = None  # for each ion, the sample's abundance at that response
    other_peaks_min: list[float] | None = None  # the times of further peaks and shoulders on the analyte's traces


class LeftOut(Record, frozen=True):
    """An ion that an analyst has left out. `ion` is its position among the reference's ions, counted from 0."""

    ion: int  # position among the reference's ions
    reason: str


class SetAside(Record, frozen=True):
    """An ion of a spectrum whose trace shows that it does not belong to the peak."""

    mz: float
    reason: str
    precursor_mz: float | None = None


class Evidence(Record, frozen=True):
    """Further evidence that can earn an identification point under ISO 21253-1, Table 5."""

    source: str
    note: str
    sha256: str = ""  # of a file that is attached to the sample


class Linked(Record, frozen=True):
    """A result of the same sample and analyte from another technique, or from a spiked injection."""

    label: str
    table: "PeakTable"
    spiked: bool = False  # or by the same technique, with the analyte added


class Rulings(Record, frozen=True):
    """An analyst's decisions that can change the verdict, such as leaving out an ion or linking another result."""

    left_out: list[LeftOut] = []
    set_aside: list[SetAside] = []
    base_ion: int | None = None  # FBI 9.4
    evidence: list[Evidence] = []
    linked: list[Linked] = []


class PeakTable(Record, frozen=True):
    """One analyte's peaks in a sample and its reference, with everything else that a standard needs to judge them."""

    standard: str
    technique: Technique
    analyte: TableAnalyte
    reference: TablePeak | None  # None: the batch has none
    sample: TablePeak
    profile: Profile | None = None
    batch: BatchContext = field(default_factory=BatchContext)
    rulings: Rulings = field(default_factory=Rulings)


class Check(Record, frozen=True):
    """One criterion applied to one result. `value` is what was measured, and `low` and `high` are its limits."""

    kind: str
    clause: str
    status: Status
    message: str
    mz: float | None = None
    precursor_mz: float | None = None
    value: float | None = None
    low: float | None = None
    high: float | None = None
    reference: float | None = None  # the reference's value, around which the window lies
    ion: int | None = None  # position among the reference's ions


class PointItem(Record, frozen=True):
    source: str
    points: float


class Departure(Record, frozen=True):
    """A criterion that a profile or an override changed."""

    clause: str
    message: str
    loosens: bool


class Judgement(Record, frozen=True):
    verdict: Verdict
    checks: list[Check]
    why: str  # one sentence
    criteria: str  # the name to report under; never the standard's alone if a departure loosens it
    criteria_version: str  # the edition, and the version of our reading
    base_ion: int | None = None
    rt_window_min: tuple[float, float] | None = None  # where the sample's apex must lie, also under RRT
    points: float | None = None
    point_items: list[PointItem] = []
    rti: tuple[float, float] | None = None
    departures: list[Departure] = []
    deciding_check: int | None = None  # position among the checks; None where all is met
    library_as_reference: bool = False  # FBI 11.5: to be shown prominently
