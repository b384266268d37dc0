"""Naming the field at fault, and saying in plain words what is wrong with it."""

import re
from typing import get_args

from confirm_app.engine import method
from confirm_app.engine.errors import Fault

MAX_FAULTS = 20
CHOICES = {
    "separation": get_args(method.Separation),
    "ionization": get_args(method.Ionization),
    "acquisition": get_args(method.Acquisition),
    "abundance": get_args(method.Abundance),
    "polarity": get_args(method.Polarity),
    "kind": get_args(method.IonKind),
    "internal_standard": get_args(method.InternalStandardKind),
}
TYPE_WORDS = {"float": "a number", "int": "a whole number", "str": "text", "bool": "true or false", "array": "a list"}


def inside(place: str, faults: list[Fault]) -> list[Fault]:
    return [Fault(".".join(filter(None, (place, fault.place))), fault.cause) for fault in faults]


def place_of(path: tuple[str | int, ...]) -> str:
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).lstrip(".")
    return place.encode(errors="backslashreplace").decode()


def reworded(message: str) -> Fault:
    cause, _, place = message.partition(" - at `$")
    place = place.rstrip("`").lstrip(".")
    if found := re.fullmatch(r"Object (missing required|contains unknown) field `(.*)`", cause, re.DOTALL):
        cause = "is required" if found[1] == "missing required" else "is not a field of a peak table"
        return inside(place, [Fault(found[2], cause)])[0]
    if found := re.fullmatch(r"Invalid enum value (.*)", cause, re.DOTALL):
        choices = CHOICES.get(place.rpartition(".")[2])
        return Fault(
            place, f"{found[1][:80]} is not allowed" + (f"; choose from {', '.join(choices)}" if choices else "")
        )
    if found := re.fullmatch(r"Expected `(\w+)[^`]*`, got `(\w+)`", cause):
        wanted, given = (TYPE_WORDS.get(name, "an object" if name == "object" else name) for name in found.groups())
        return Fault(place, f"must be {wanted}, not {given}")
    return Fault(place, cause.replace("`", ""))
