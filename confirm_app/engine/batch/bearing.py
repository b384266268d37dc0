"""Which injections a sample's results can rest on."""

from collections.abc import Collection, Iterable

from confirm_app.engine.batch.records import InjectionRecord


def sole_samples(shots: Iterable[InjectionRecord]) -> dict[int, int]:
    """For each injection that bears on one sample alone, that sample: itself, or the one just after a wash.

    References, blanks and controls bear on every sample, and so does a wash that stands just before one of them.
    """
    found: dict[int, int] = {}
    following: InjectionRecord | None = None
    for shot in sorted(shots, key=lambda shot: -shot.order):
        if shot.role == "sample" or (shot.role == "wash" and (following is None or following.role == "wash")):
            found[shot.number] = shot.number
        elif shot.role == "wash" and following and following.role == "sample":
            found[shot.number] = following.number
        following = shot
    return found


def bearing_shots(shots: Collection[InjectionRecord], covered: Collection[int]) -> list[InjectionRecord]:
    """The `covered` injections, which are given by number, and all that they can rest on."""
    sole = sole_samples(shots)
    return [s for s in shots if s.number in covered or s.number not in sole or sole[s.number] in covered]
