"""What an mzML chromatogram monitors."""

import re

from confirm_app.engine.run import Monitored
from confirm_app.readers.data.mzml.fields import Fields, isolation_of, value_of
from confirm_app.readers.data.mzml.layout import Layout

_SIM, _SRM = "MS:1001472", "MS:1001473"
_OTHER_KINDS = {f"MS:{n}" for n in (1000235, 1000627, 1000628, 1000811, 1000812, 1000813, 1001474)}
_NAMED_VALUE = re.compile(r"\b(Q1|Q3|CE|ce)=(-?\d{1,6}(?:\.\d+)?)")
_NAMED_MASSES = re.compile(r"\bSIC (\d{1,6}(?:\.\d+)?)(?:,(\d{1,6}(?:\.\d+)?))?(?:\s|$)")


def monitored_by(layout: Layout, values: Fields) -> Monitored | None:
    """None for TIC, UV, pressure and the like. What the terms leave out is taken from the name that msconvert gave."""
    name = values["id"]
    named = _said_by(name)
    q1 = value_of(values, "precursor0.target") or value_of(values, "precursor0.selected") or named.get("Q1")
    q3 = value_of(values, "product0.target") or named.get("Q3")
    polarity = layout.polarity or ("negative" if name.startswith("- ") else None)
    if _SIM in layout.terms or "SIM SIC" in name:
        summed_da = _width(values, q1, "precursor0") or _width(values, q3, "product0")
        return Monitored(name, "sim", polarity, None, q1 or q3, None, None, summed_da)
    if not (_SRM in layout.terms or "SRM SIC" in name or (layout.terms.isdisjoint(_OTHER_KINDS) and q1 and q3)):
        return None
    width, summed_da = _width(values, q1, "precursor0"), _width(values, q3, "product0")
    energy = value_of(values, "precursor0.energy") or named.get("CE") or None  # some converters write 0 for unknown
    return Monitored(name, "srm", polarity, q1 or None, q3 or None, energy, width, summed_da)


def _width(values: Fields, centre: float | None, of: str) -> float | None:
    window = isolation_of(values, centre, of)
    return round(window[1] - window[0], 4) if window else None


def _said_by(name: str) -> dict[str, float]:
    settings = name.partition(" name=")[0]  # a compound's name may hold anything
    said = {key.upper(): float(value) for key, value in _NAMED_VALUE.findall(settings)}
    if masses := _NAMED_MASSES.search(settings):
        said |= {key: float(mz) for key, mz in zip(("Q1", "Q3"), masses.groups(), strict=True) if mz}
    return said
