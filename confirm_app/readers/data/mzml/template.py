"""Matching markup that is known letter for letter, apart from some attribute values."""

import re
from collections.abc import Collection, Sequence
from operator import itemgetter


class Template:
    """A regular expression compares a character at a time. So it only steps over the fixed stretches, which are long,
    and they are then compared whole."""

    def __init__(self, parts: Sequence[str], changing: Collection[int], wanted: Collection[int]) -> None:
        """`parts` is the markup split at its quotation marks. The others are positions among them."""
        pattern, fixed, start = r"[ \t\r\n]*+", {}, 0
        groups = 0
        values = []
        for end in [*sorted(changing), len(parts)]:
            fixed[groups] = '"'.join(parts[start:end])
            pattern += f"(.{{{len(fixed[groups])}}})"
            groups, start = groups + 1, end + 1
            if end in wanted:
                pattern += '"([^"]*+)"'
                values.append(groups)
                groups += 1
            elif end in changing:
                pattern += '"[^"]*+"'
        self._match = re.compile(pattern, re.DOTALL).match
        self._fixed_of, self._fixed = _picker(list(fixed)), tuple(fixed.values())
        self._values_of = _picker(values)

    def match(self, text: str, position: int) -> tuple[int, tuple[str, ...]] | None:
        """Where the markup ends, and its wanted values. White space may stand before it."""
        if (found := self._match(text, position)) and self._fixed_of(groups := found.groups()) == self._fixed:
            return found.end(), self._values_of(groups)
        return None


def _picker(positions: list[int]) -> itemgetter:
    """Gives a tuple, however few the positions."""
    if len(positions) > 1:
        return itemgetter(*positions)
    return itemgetter(slice(positions[0], positions[0] + 1) if positions else slice(0))
