"""Reading numbers from the values that a layout found."""

from functools import lru_cache

from confirm_app.engine.run import Range
from confirm_app.readers.data.binary import number

Fields = dict[str, str]

_number = lru_cache(maxsize=8192)(number)  # the files of a batch repeat the same masses


def value_of(values: Fields, key: str) -> float | None:
    text = values.get(key)
    return _number(text, key) if text else None


def isolation_of(values: Fields, centre: float | None, of: str = "precursor0") -> Range | None:
    if f"{of}.below" in values:
        below, above = value_of(values, f"{of}.below"), value_of(values, f"{of}.above")
        if not centre or below is None or above is None or not (below or above):
            return None
        if 0 < below < centre < above and abs((below + above) / 2 - centre) < 1:
            return below, above  # the limits themselves were written where their offsets belong
        return centre - abs(below), centre + abs(above)
    if f"{of}.low" in values:
        low, high = value_of(values, f"{of}.low"), value_of(values, f"{of}.high")
        return (low, high) if low and high and low < high else None
    if centre and (width := value_of(values, f"{of}.width")):
        return centre - abs(width) / 2, centre + abs(width) / 2
    return None
