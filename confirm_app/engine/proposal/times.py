"""The retention time of a known list of ions."""

from collections.abc import Sequence

from confirm_app.engine.proposal.components import MIN_HEIGHT_SHARE, components_of
from confirm_app.engine.traces import Trace

RIVAL_SHARE = 0.1  # of the height of the weakest ion


def retention_time_min(traces: Sequence[Trace]) -> float | None:
    """Where most of the ions peak together. None if they do so twice: a wrong time would name the wrong compound."""
    present = [trace for trace in traces if not trace.source.absent and not trace.source.data_dependent]
    components = components_of([(trace.rt_min, trace.intensity) for trace in present])
    clear = [c for c in components if c.bumps[0].height >= MIN_HEIGHT_SHARE * components[0].bumps[0].height]
    most_ions = max((len(component.bumps) for component in clear), default=0)
    if not clear or 2 * most_ions < len(present):
        return None
    best, *rivals = sorted((c for c in clear if len(c.bumps) == most_ions), key=lambda c: -c.bumps[-1].height)
    if rivals and rivals[0].bumps[-1].height >= RIVAL_SHARE * best.bumps[-1].height:
        return None
    return round(best.rt_min, 3)
