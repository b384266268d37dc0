"""What the injection order says about blanks and carry-over."""

from collections.abc import Sequence

from confirm_app.engine.batch.records import CLEAN_ROLES, InjectionRecord
from confirm_app.engine.measurement import Detection, Doubt, Peak
from confirm_app.engine.table import Order

CARRY_OVER_FACTOR = 100


def order_facts(shots: Sequence[InjectionRecord], sample: InjectionRecord, reference: InjectionRecord | None) -> Order:
    earlier = {injection.role for injection in shots if injection.order < sample.order and not injection.error}
    previous = max(
        (injection for injection in shots if injection.order < sample.order),
        key=lambda injection: injection.order,
        default=None,
    )
    follows_wash = previous is not None and previous.role == "wash" and not previous.error
    return Order(
        negative_control_before_sample="negative_control" in earlier,
        blank_before_sample="blank" in earlier or follows_wash,
        blank_before_reference=reference is not None and follows_blank(shots, reference),
    )


def follows_blank(shots: Sequence[InjectionRecord], reference: InjectionRecord) -> bool:
    """A run of references and positive controls needs one blank ahead of it, not one each."""
    before = [s for s in shots if s.order < reference.order and s.role not in ("reference", "positive_control")]
    last = max(before, key=lambda injection: injection.order, default=None)
    return last is not None and last.role in CLEAN_ROLES and not last.error


def carry_over(peak: Peak, previous: InjectionRecord, detection: Detection | None) -> Doubt | None:
    start, end = peak.bounds_min
    size = _area if _area(peak) > 0 else _spectrum_intensity  # a peak that is known from one scan has no area
    rivals = [size(other) for other in detection.candidates if start <= other.rt_min <= end] if detection else []
    if not 0 < CARRY_OVER_FACTOR * size(peak) <= max(rivals, default=0):
        return None
    # The other injection is not named: doubts may be shown with this sample alone.
    kind = previous.role.replace("_", " ")
    return Doubt(
        "carry_over",
        f"The {kind} injected just before has over {CARRY_OVER_FACTOR} times this signal, so this may be carry-over.",
    )


def _area(peak: Peak) -> float:
    return max((ion.area for ion in peak.ions if ion), default=0.0)


def _spectrum_intensity(peak: Peak) -> float:
    return max((ion.spectrum_intensity or 0.0 for ion in peak.ions if ion), default=0.0)
