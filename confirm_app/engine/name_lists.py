"""Lists of names, short enough for a message."""

from collections.abc import Sequence


def first_names(names: Sequence[str], most: int) -> str:
    """Such as "Morphine, Codeine and 3 more"."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more} more" if more > 0 else "")
