"""What Thermo's scan filter says, such as "FTMS + c ESI d Full ms2 167.01@hcd30.00 [50.00-190.00]"."""

import re
from functools import lru_cache
from typing import NamedTuple

from confirm_app.engine.method import Acquisition, Polarity
from confirm_app.engine.run import Range

_NUMBER = r"\d{1,6}(?:\.\d{1,12})?"
_KINDS: dict[str, Acquisition] = {"pr": "precursor_scan", "cnl": "neutral_loss", "SRM": "srm", "SIM": "sim"}


class FilterLine(NamedTuple):
    acquisition: Acquisition | None = None  # None: full or product-ion scan, as the MS level says
    polarity: Polarity | None = None
    fixed_mz: float | None = None
    mz_ranges: tuple[Range, ...] = ()
    data_dependent: bool | None = None
    experiment: str = ""
    multiplexed: bool = False


@lru_cache(maxsize=1024)
def read_filter_line(text: str) -> FilterLine:
    settings, _, ranges = text.partition("[")
    words = settings.split()
    if not {"Full", "SRM", "SIM", "Z"}.intersection(words):
        return FilterLine()
    fixed = re.search(rf"\b(?:ms2|pr|cnl) ({_NUMBER})", settings)
    apart = [word for word in words if word in ("FTMS", "ITMS", "ASTMS") or word.startswith(("cv=", "sid="))]
    return FilterLine(
        acquisition=next((kind for word, kind in _KINDS.items() if word in words), None),
        polarity="positive" if "+" in words else "negative" if "-" in words else None,
        fixed_mz=float(fixed[1]) if fixed else None,
        mz_ranges=tuple((float(low), float(high)) for low, high in re.findall(rf"({_NUMBER})-({_NUMBER})", ranges)),
        data_dependent="d" in words,
        experiment=" ".join(apart + re.findall(r"@([a-z]+)", settings)),
        multiplexed="msx" in words,
    )
