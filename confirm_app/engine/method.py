"""A method: what to look for, how to process it, and which standard decides. Stored as JSON, field for field."""

from typing import Any, Literal

from msgspec import Struct, field

Polarity = Literal["positive", "negative"]
IonKind = Literal["fragment", "molecular", "adduct", "isotope"]
Separation = Literal["gc", "lc", "uhplc"]
ColumnPolarity = Literal["nonpolar", "mid_polar", "polar"]
Ionization = Literal["ei", "ci", "esi", "apci"]
Acquisition = Literal["full_scan", "sim", "srm", "product_scan", "precursor_scan", "neutral_loss"]
Abundance = Literal["area", "height", "spectrum"]
InternalStandardKind = Literal["labelled", "analogue"]
Role = Literal["reference", "sample", "blank", "negative_control", "positive_control", "wash"]
CurveModel = Literal["linear", "quadratic", "through_zero", "mean_response_factor"]
Weighting = Literal["none", "1/x", "1/x2"]

DEFAULT_RT_WINDOW_MIN = 0.5


class Record(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    """Base of the engine's records. Defaults are left out of stored JSON, so a default never changes."""


class Ion(Record, frozen=True):
    mz: float
    precursor_mz: float | None = None
    polarity: Polarity | None = None
    kind: IonKind | None = None
    collision_energy: float | None = None
    tolerance_ppm: float | None = None  # given: accurate mass
    formula: str | None = None  # of this ion, before the adduct is added
    adduct: str | None = None  # such as "[M+H]+"
    charge: int | None = None
    quantifier: bool = False

    @property
    def label(self) -> str:
        product = f"{self.mz:.10g}"
        return product if self.precursor_mz is None else f"{self.precursor_mz:.10g} > {product}"


class LibrarySpectrum(Record, frozen=True):
    name: str
    peaks: list[tuple[float, float]]
    library: str = ""
    origin: Literal["own", "reference"] = "reference"
    precursor_mz: float | None = None
    formula: str | None = None
    polarity: Polarity | None = None
    inchikey: str | None = None
    cas: str | None = None


class Analyte(Record, frozen=True):
    name: str
    ions: list[Ion]
    rt_min: float | None = None  # None only in a draft, until a reference injection gives it
    rt_window_min: float = DEFAULT_RT_WINDOW_MIN  # half width of the search window
    formula: str | None = None  # of the neutral analyte
    molecular_weight: float | None = None
    internal_standard: str | None = None
    internal_standard_kind: InternalStandardKind | None = None
    is_internal_standard: bool = False
    marker_index: float | None = None  # given: a retention marker with this RTi
    stored_rti: float | None = None  # from another batch or laboratory; replaces the reference's
    peptide: bool = False
    uniqueness_evidence: str = ""  # AORC 30
    no_more_ions: bool = False  # FBI: the reference offers no further diagnostic ion
    wide_isolation_required: bool = False  # WADA: mass and charge state need more than 1.3
    authorised: bool = False  # EU 2021/808
    reporting_limit: float | None = None  # ISO 7.5.2: the quantifier's abundance at the limit
    library_spectrum: LibrarySpectrum | None = None
    library_as_reference: bool = False  # FBI 11.5
    overrides: dict[str, Any] = {}  # criteria changed for this analyte, as in Profile.changes
    # Fixed bounds, as for a sum of isomers: both or neither, in minutes from the expected time. Before it is negative.
    fixed_start_min: float | None = None
    fixed_end_min: float | None = None
    # These count once a level gives an amount of the analyte.
    unit: str = ""
    curve: CurveModel = "linear"
    weighting: Weighting = "1/x"
    cutoff: float | None = None
    lloq: float | None = None  # None: the lowest calibrator in use
    uloq: float | None = None  # None: the highest
    uncertainty_percent: float | None = None  # expanded; it is printed with the result, and decides nothing
    acceptance: Literal["default", "ich_m10"] = "default"  # the preset for the limits below; None takes its value
    calibrator_percent: float | None = None
    lowest_calibrator_percent: float | None = None
    calibrators_in_use_percent: float | None = None
    fewest_levels: int | None = None
    qc_percent: float | None = None
    qcs_passing_percent: float | None = None
    qcs_passing_a_level_percent: float | None = None
    blank_warning_percent: float | None = None
    # Of the area of this analyte's internal standard. They count without levels too.
    standard_low_percent: float | None = None
    standard_high_percent: float | None = None
    standard_lost_percent: float | None = None

    @property
    def is_target(self) -> bool:
        """Internal standards and markers are measured, but get no verdict."""
        return not self.is_internal_standard and self.marker_index is None


class Profile(Record, frozen=True):
    """A laboratory's own version of a standard."""

    name: str
    version: int
    changes: dict[str, Any]  # by the name of the standard's parameter


class Settings(Record, frozen=True):
    """The processing settings, which apply to the whole batch.

    A null value is chosen automatically, or taken from the data files if they state it.
    """

    separation: Separation | None = None
    ionization: Ionization | None = None
    acquisition: Acquisition | None = None
    abundance: Abundance = "area"
    noise: Literal["peak_to_peak", "rms"] = "peak_to_peak"
    smoothing_points: int | None = None  # None: follows the peak's width
    spectrum_scans: int = 3
    background_scans: int = 4  # 0: no subtraction
    unit_tolerance_da: float = 0.5
    reference_rule: Literal["nearest", "closest_signal", "mean"] | None = None  # None: the standard's default
    blank_limit_percent: float = 10.0
    void_time_min: float | None = None
    resolution: float | None = None
    isolation_width: float | None = None
    derivative: str = ""  # with ionization and dissociation, tells linked techniques apart
    dissociation: str = ""
    approvers: int = 1
    fit_overlaps: bool = False  # off where a stored method does not name it; new ones start from NEW_SETTINGS
    cutoff_rule: Literal["reaches", "above"] = "reaches"  # above: a result that equals the cut-off is negative
    qc_bracketing: bool = False  # a sample is governed only by the QCs on either side of it
    open_positives_singly: bool = False  # a sample's positive is accepted on its own page, never from a grid
    spread_percent: float = 20.0  # a sample's amounts conflict if the highest less the lowest is more, of their mean
    same_run_hours: float = 72.0  # a reference or blank that is further from the sample warns
    reporting_limit_from: Literal["analyte", "weakest_reference"] = "analyte"  # ISO 7.5.2
    column: str = ""  # the stationary phase
    column_polarity: ColumnPolarity | None = None


NEW_SETTINGS = Settings(fit_overlaps=True)


class Level(Record, frozen=True):
    """A named mixture for calibrators and QCs. It contains only the analytes that `amounts` lists."""

    name: str
    amounts: dict[str, float | None]  # by analyte, in the analyte's unit; None: it is there, for identity alone


class Method(Record, frozen=True):
    standard: str
    analytes: list[Analyte]
    settings: Settings = field(default_factory=Settings)
    profile: Profile | None = None
    levels: list[Level] = []

    @property
    def quantified(self) -> set[str]:
        """The analytes that get a curve."""
        return {name for level in self.levels for name, amount in level.amounts.items() if amount is not None}


class SequenceEntry(Record, frozen=True):
    """A row of a worklist."""

    order: int
    file: str
    name: str
    role: Role
    sample_id: str = ""  # the LIMS's own
    role_guessed: bool = False  # from a vendor's type or the name: to be confirmed
    level: str = ""
    dilution: float = 1.0
    cutoff_factor: float = 1.0
    replaces: str = ""  # the file of an earlier row of the same sample
    replaces_reason: str = ""
