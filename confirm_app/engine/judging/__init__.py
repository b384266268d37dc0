"""Judging a peak table under one of the `standards`, as a profile changes it."""

import sys
from importlib import import_module

from confirm_app.engine.checks.further_points import EVIDENCE_SOURCES
from confirm_app.engine.checks.plan import Advice
from confirm_app.engine.checks.rti import retention_index
from confirm_app.engine.judging.advice import method_advice
from confirm_app.engine.judging.comparison import Comparison, side_by_side
from confirm_app.engine.judging.display import near_limits, shown
from confirm_app.engine.judging.gates import reference_is_fit
from confirm_app.engine.judging.links import link_refusal
from confirm_app.engine.judging.profiles import criteria_name, departures, describe, loosened, real_changes
from confirm_app.engine.judging.verdict import judge

__all__ = [
    "EVIDENCE_SOURCES",
    "Advice",
    "Comparison",
    "criteria_name",
    "departures",
    "describe",
    "judge",
    "link_refusal",
    "loosened",
    "method_advice",
    "near_limits",
    "real_changes",
    "reference_is_fit",
    "retention_index",
    "shown",
    "side_by_side",
]

# These modules of `checks` were released as part of this package, and can still be imported from it.
_MOVED = (
    "case",
    "counting",
    "ions",
    "library",
    "limits",
    "mass",
    "molecular",
    "plan",
    "points",
    "ratios",
    "retention",
    "rti",
    "signal",
    "spectra",
    "standard",
)
for _name in _MOVED:
    sys.modules[f"{__name__}.{_name}"] = globals()[_name] = import_module(f"confirm_app.engine.checks.{_name}")
