"""Which changes to a method's fields can let a result pass that did not pass before."""

import math
from collections.abc import Callable
from typing import Any

Rule = Callable[[Any, Any], bool]  # takes the value before and the value after, which differ


def _rises(unset: float) -> Rule:
    return lambda before, after: (unset if after is None else after) > (unset if before is None else before)


def _falls(unset: float) -> Rule:
    return lambda before, after: _rises(unset)(after, before)


def _is_set(before: Any, after: Any) -> bool:
    return after is not None and after is not False


def _changes(before: Any, after: Any) -> bool:
    return True


_RULES: dict[str, Rule] = {
    # Of an ion
    "tolerance_ppm": _rises(unset=math.inf),
    "kind": lambda before, after: before == "isotope" or after == "fragment",  # it may now count toward the minimum
    # Of an analyte
    "rt_window_min": _rises(unset=0),
    "fixed_start_min": _changes,  # other signal is then summed with the peak
    "fixed_end_min": _changes,
    "internal_standard": _changes,  # retention is then judged by another rule, or against another peak
    "internal_standard_kind": lambda before, after: after == "analogue",
    "molecular_weight": _falls(unset=math.inf),  # small molecules need fewer ions
    "is_internal_standard": _is_set,  # it no longer gets a verdict
    "marker_index": lambda before, after: before is None,
    "stored_rti": _is_set,
    "reporting_limit": _falls(unset=0),
    "peptide": _is_set,
    "no_more_ions": _is_set,
    "wide_isolation_required": _is_set,
    "authorised": _is_set,
    "library_as_reference": _is_set,
    "curve": _changes,  # these move concentrations or findings, either way
    "weighting": _changes,
    "cutoff": _changes,
    "lloq": lambda before, after: None in (before, after) or after < before,  # the calibrators may lie on either side
    "uloq": lambda before, after: None in (before, after) or after > before,
    # Of a run's limits, as they are in force
    **dict.fromkeys(("calibrator_percent", "lowest_calibrator_percent", "qc_percent"), _rises(unset=0)),
    **dict.fromkeys(("blank_warning_percent", "standard_high_percent"), _rises(unset=0)),
    **dict.fromkeys(("calibrators_in_use_percent", "fewest_levels", "qcs_passing_percent"), _falls(unset=0)),
    **dict.fromkeys(("qcs_passing_a_level_percent", "standard_low_percent", "standard_lost_percent"), _falls(unset=0)),
    # Of the settings
    "cutoff_rule": lambda before, after: after == "reaches",
    "qc_bracketing": _is_set,  # a failed QC then rejects only the samples beside it
    "separation": _changes,  # these four choose the standard's table of limits
    "ionization": _changes,
    "acquisition": _changes,
    "abundance": lambda before, after: after == "spectrum",
    "column_polarity": _is_set,  # it may now differ from that of a linked result
    "void_time_min": _falls(unset=0),
    "resolution": _rises(unset=math.inf),
    "isolation_width": _falls(unset=0),
    "noise": lambda before, after: after == "rms",  # gives the same peak a higher S/N
    "fit_overlaps": _is_set,  # a fit can take an interference out of a ratio
    "unit_tolerance_da": _rises(unset=0),
    "same_run_hours": _rises(unset=0),
    "reporting_limit_from": _changes,
    "blank_limit_percent": _rises(unset=0),
    "spread_percent": _rises(unset=0),
    "open_positives_singly": lambda before, after: not after,
    "approvers": _falls(unset=0),
}


def may_loosen(field: str, before: Any, after: Any) -> bool:
    """For a field of an ion, an analyte or the settings. Where it depends on the data, the answer is yes."""
    return field in _RULES and _RULES[field](before, after)
