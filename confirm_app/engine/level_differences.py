"""How the levels of one version of a method differ from another's."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from confirm_app.engine.method import Level
from confirm_app.engine.method_words import amount_words


class LevelChange(NamedTuple):
    analyte: str
    what: str
    before: str
    after: str
    kind: Literal["removed", "moved", "other"]  # moved: concentrations or the range can move with it


def level_changes(old: Sequence[Level], new: Sequence[Level], names: Mapping[str, str]) -> Iterator[LevelChange]:
    """`names` gives the new name of each analyte that is in both versions, by its old one."""
    left = {
        level.name: {names[name]: amount for name, amount in level.amounts.items() if name in names} for level in old
    }
    new_names, places = {level.name for level in new}, []
    for level in new:
        alike = (name for name, amounts in left.items() if amounts == level.amounts and name not in new_names)
        former = level.name if level.name in left else next(alike, None)
        if former is None:
            yield LevelChange("", f"Level {level.name} added", "", _contents(level), "moved")
            continue
        places.append(former)
        if former != level.name:
            yield LevelChange("", "Name of a level", former, level.name, "other")
        amounts = left.pop(former)
        for name in level.amounts | amounts:
            before, after = amount_words(amounts, name), amount_words(level.amounts, name)
            if before != after:
                yield LevelChange(name, f"Amount in {level.name}", before, after, "moved" if after else "removed")
    for level in old:
        if level.name in left:
            yield LevelChange("", f"Level {level.name} removed", _contents(level), "", "removed")
    if places != [level.name for level in old if level.name not in left]:
        yield LevelChange("", "Order of the levels", "", "Changed", "other")


def _contents(level: Level) -> str:
    return "; ".join(f"{name}: {amount_words(level.amounts, name)}" for name in level.amounts)
