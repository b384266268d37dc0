"""Judging a peak table. The checks that standards share are here; each standard's own use of them is in `standards`."""

from confirm_app.engine.judging.advice import method_advice
from confirm_app.engine.judging.comparison import Comparison, side_by_side
from confirm_app.engine.judging.display import near_limits, shown
from confirm_app.engine.judging.further_points import EVIDENCE_SOURCES
from confirm_app.engine.judging.gates import reference_is_fit
from confirm_app.engine.judging.links import link_refusal
from confirm_app.engine.judging.plan import Advice
from confirm_app.engine.judging.profiles import criteria_name, departures, describe, loosened, real_changes
from confirm_app.engine.judging.rti import retention_index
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
