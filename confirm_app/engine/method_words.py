"""What a method's fields are called, for the editor, a version's page and the differences between versions."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from confirm_app.engine.quantities import RunLimits


class Words(NamedTuple):
    label: str
    help: str = ""
    unset: str = ""  # what an empty value means


FROM_FILES = "From the files"
FROM_PRESET = "The preset's"
ION_WORDS = {
    "precursor_mz": Words("Precursor m/z"),
    "mz": Words("m/z"),
    "polarity": Words("Polarity", unset="Either"),
    "tolerance_ppm": Words("Tolerance (ppm)"),
    "collision_energy": Words("Collision energy"),
    "quantifier": Words("Quantifier"),
    "kind": Words("Kind", unset="Automatic"),
    "formula": Words("Ion's formula"),
    "adduct": Words("Adduct"),
    "charge": Words("Charge"),
}
ANALYTE_WORDS = {
    "name": Words("Name"),
    "rt_min": Words("Retention time (min)"),
    "rt_window_min": Words("Search window (± min)"),
    "fixed_start_min": Words("Fixed start (min)", "Relative to the expected time, such as -0.2.", "Automatic"),
    "fixed_end_min": Words("Fixed end (min)", "Relative to the expected time, such as 0.3.", "Automatic"),
    "formula": Words("Neutral formula"),
    "molecular_weight": Words("Molecular weight", unset="From the formula"),
    "internal_standard": Words("Internal standard", unset="None"),
    "internal_standard_kind": Words("Kind of internal standard", unset="Not stated"),
    "is_internal_standard": Words("Is an internal standard"),
    "marker_index": Words("Index as a marker", "Makes it a retention marker, which gets no verdict."),
    "stored_rti": Words("Stored RTi", "From another batch or laboratory. It replaces the reference's."),
    "reporting_limit": Words("Reporting limit", "ISO 7.5.2: the quantifier's abundance at the limit."),
    "peptide": Words("Is a peptide", "AORC: the tolerances for peptides apply."),
    "no_more_ions": Words("Offers no further ion", "FBI: the reference has no other diagnostic ion."),
    "wide_isolation_required": Words(
        "Needs wide isolation", "WADA: the ion's mass and charge need a window wider than 1.3 m/z."
    ),
    "authorised": Words("Authorised substance", "EU 2021/808: fewer points are needed."),
    "uniqueness_evidence": Words("Evidence of a unique sequence", "AORC 30, for peptides."),
    "library_as_reference": Words(
        "Library spectrum replaces the reference", "FBI 11.5: used if there is no reference injection."
    ),
    "unit": Words("Unit", "The unit of the levels, the cut-off and the range, such as ng/mL."),
    "curve": Words("Curve"),
    "weighting": Words("Weighting"),
    "cutoff": Words("Cut-off", "Compared after dilution.", "None"),
    "lloq": Words("Range from (LLOQ)", "Before dilution.", "Lowest calibrator"),
    "uloq": Words("Range to (ULOQ)", "Before dilution.", "Highest calibrator"),
    "uncertainty_percent": Words(
        "Expanded uncertainty (%)", "It is printed with the result, and does not affect it.", "None"
    ),
    "acceptance": Words("Acceptance limits", "The preset for each limit that is left empty."),
    "calibrator_percent": Words("Calibrators (± %)", unset=FROM_PRESET),
    "lowest_calibrator_percent": Words("Lowest calibrator (± %)", unset=FROM_PRESET),
    "calibrators_in_use_percent": Words("Calibrators in use (at least %)", unset=FROM_PRESET),
    "fewest_levels": Words("Levels in use (at least)", unset=FROM_PRESET),
    "qc_percent": Words("QCs (± %)", unset=FROM_PRESET),
    "qcs_passing_percent": Words("QCs that must pass (%)", unset=FROM_PRESET),
    "qcs_passing_a_level_percent": Words("QCs that must pass at each level (%)", unset=FROM_PRESET),
    "blank_warning_percent": Words(
        "Blank warns above (%)", "In percent of the lowest calibrator's response.", FROM_PRESET
    ),
    "standard_low_percent": Words(
        "Internal standard's area from (%)", "In percent of its mean area in the references.", FROM_PRESET
    ),
    "standard_high_percent": Words(
        "Internal standard's area to (%)", "In percent of its mean area in the references.", FROM_PRESET
    ),
    "standard_lost_percent": Words(
        "Internal standard is lost under (%)",
        "Without levels, a result with no peak is then inconclusive.",
        FROM_PRESET,
    ),
}
QUANTITY_FIELDS = (
    *("unit", "curve", "weighting", "cutoff", "lloq", "uloq", "uncertainty_percent", "acceptance"),
    *RunLimits.__struct_fields__,
)
SETTINGS_WORDS = {
    "separation": Words("Separation", unset=FROM_FILES),
    "column": Words("Column", "The stationary phase, such as C18 or 5 % phenyl.", "Not stated"),
    "column_polarity": Words("Column's polarity", "ISO: a column of another polarity earns a point.", "Not stated"),
    "ionization": Words("Ionization", unset=FROM_FILES),
    "acquisition": Words("Acquisition", unset=FROM_FILES),
    "void_time_min": Words(
        "Void time (min)", "ISO and EU do not accept a peak that elutes too close to it.", "Not stated"
    ),
    "resolution": Words("Resolution", "Used where the files do not state it.", FROM_FILES),
    "isolation_width": Words("Isolation width (m/z)", "Used where the files do not state it.", FROM_FILES),
    "derivative": Words("Derivative", "Such as TMS. It distinguishes linked techniques."),
    "dissociation": Words("Dissociation", "Such as CID. It distinguishes linked techniques."),
    "abundance": Words("Ion ratios from"),
    "noise": Words("Noise"),
    "smoothing_points": Words("Smoothing (points)", "0 for none.", "By peak width"),
    "fit_overlaps": Words("Fit overlapping peaks", "Otherwise they are separated by a vertical drop."),
    "unit_tolerance_da": Words("Mass tolerance (Da)", "For ions without a tolerance in ppm."),
    "spectrum_scans": Words("Scans averaged", "Around the apex, for a spectrum."),
    "background_scans": Words("Background scans", "0 for no subtraction."),
    "reference_rule": Words("Choice of reference", unset="The standard's"),
    "blank_limit_percent": Words("Blank limit (%)", "In percent of the sample's signal."),
    "same_run_hours": Words(
        "Same run within (h)", "A longer time between a sample and its reference or blank gives a warning."
    ),
    "reporting_limit_from": Words("Reporting limit from", "ISO 7.5.2: an indication must exceed it."),
    "cutoff_rule": Words("A result is positive if it"),
    "qc_bracketing": Words("QCs bracket the samples", "Only the QCs just before and after a sample count for it."),
    "spread_percent": Words("Spread of aliquots (%)", "The highest amount minus the lowest, in percent of their mean."),
    "open_positives_singly": Words("Open positives singly", "A sample's positive cannot be accepted from a grid."),
    "approvers": Words("Approvers", "How many supervisors must sign."),
}
_CHOICES = {
    **{choice: choice.upper() for choice in ("gc", "lc", "uhplc", "ei", "ci", "esi", "apci", "sim", "srm", "rms")},
    "product_scan": "Product-ion scan",
    "precursor_scan": "Precursor-ion scan",
    "neutral_loss": "Neutral-loss scan",
    "nearest": "Nearest in the sequence",
    "closest_signal": "Closest in signal",
    "mean": "Mean of the references",
    "analyte": "Each analyte's abundance",
    "weakest_reference": "The weakest reference",
    "mid_polar": "Mid-polar",
    "1/x2": "1/x²",
    "ich_m10": "ICH M10",
    "reaches": "Reaches the cut-off",
    "above": "Is above the cut-off",
}
_FREE_TEXT = {
    "name",
    "formula",
    "adduct",
    "internal_standard",
    "uniqueness_evidence",
    "derivative",
    "dissociation",
    "column",
    "unit",
}


def choice_words(choice: str) -> str:
    return _CHOICES.get(choice) or choice.replace("_", " ").capitalize()


def amount_words(amounts: Mapping[str, float | None], analyte: str) -> str:
    """Empty if the level does not hold the analyte."""
    return (value_words("amount", amounts[analyte]) or "Present") if analyte in amounts else ""


def value_words(field: str, value: Any) -> str:
    """Numbers keep every digit, so two values that differ never read alike."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, str):
        return value if field in _FREE_TEXT else choice_words(value)
    return repr(float(value)).removesuffix(".0")
