"""Which injections a sample's results can rest on."""

from collections.abc import Collection, Iterable

from confirm_app.engine.batch.records import InjectionRecord


def sole_samples(injections: Iterable[InjectionRecord]) -> dict[int, int]:
    """For each injection that bears on one sample alone, that sample: itself, or the one just after a wash.

    References, blanks and controls bear on every sample, and so does a wash that stands just before one of them.
    """
    found: dict[int, int] = {}
    following: InjectionRecord | None = None
    for injection in sorted(injections, key=lambda injection: -injection.order):
        if injection.role == "sample" or (injection.role == "wash" and (following is None or following.role == "wash")):
            found[injection.number] = injection.number
        elif injection.role == "wash" and following and following.role == "sample":
            found[injection.number] = following.number
        following = injection
    return found


def bearing_injections(injections: Collection[InjectionRecord], covered: Collection[int]) -> list[InjectionRecord]:
    """The `covered` injections, which are given by number, and all that they can rest on."""
    sole = sole_samples(injections)
    return [s for s in injections if s.number in covered or s.number not in sole or sole[s.number] in covered]
