"""The error for input that cannot be used."""

from collections.abc import Sequence
from typing import NamedTuple


class Fault(NamedTuple):
    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class InputError(ValueError):
    """Names the file, the place and the cause, in words meant for the user. It may carry many faults of one file."""

    def __init__(self, cause: str, file: str = "", place: str = "", more: Sequence[Fault] = ()) -> None:
        super().__init__(cause, file, place, tuple(more))
        self.file = file
        self.faults = [Fault(place, cause), *more]

    @classmethod
    def of(cls, faults: Sequence[Fault], file: str = "") -> "InputError":
        return cls(faults[0].cause, file, faults[0].place, faults[1:])

    def in_file(self, file: str) -> "InputError":
        return InputError.of(self.faults, file)

    def __str__(self) -> str:
        text = "\n  ".join(map(str, self.faults))
        return f"{self.file}: {text}" if self.file else text
