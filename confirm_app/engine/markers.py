"""Marker sets for the retention time interpolation scale. The presets are Table 1 of Celma et al. 2018."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.masses import computed_ion
from confirm_app.engine.method import Analyte, Ion
from confirm_app.engine.validation import RANGES, TIME_MIN, analyte_causes, text_cause

MAX_CARBONS = 100
MAX_MARKERS = 200
ALKANE_IONS = [Ion(57, quantifier=True), Ion(71), Ion(85)]  # C4H9+, C5H11+ and C6H13+, by electron ionization

MarkerIons = Mapping[str, Sequence[Ion]]  # by the marker's name; a marker may have none


class MarkerPreset(NamedTuple):
    name: str
    marker_index: float
    rt_min: float | None  # on the authors' column and gradient: a laboratory enters its own


def _in_order(*markers: tuple[str, float]) -> list[MarkerPreset]:
    return [MarkerPreset(name, 100 * place, rt_min) for place, (name, rt_min) in enumerate(markers)]


PRESETS = {
    "RTi-P": _in_order(
        ("Ecgonine-d3", 0.98),
        ("Morphine-d3", 1.43),
        ("Methylone-d3", 2.97),
        ("Norfloxacin-d5", 4.03),
        ("MDPV-d8", 5.66),
        ("Venlafaxine-d6", 7.02),
        ("Salicylic acid-d4", 7.97),
        ("25-B-NBOMe-d3", 9.03),
        ("Ethofumesate-d5", 10.48),
        ("Tebuconazole-d6", 12.39),
        ("THC-COOH-d3", 14.12),
        ("DEHP-d4", 17.09),
    ),
    "RTi-N": _in_order(
        ("Ecgonine-d3", 0.98),
        ("Ampicillin-d5", 4.60),
        ("Ethylparaben-d4", 8.00),
        ("Irbesartan-d6", 10.77),
        ("Ibuprofen-d3", 12.54),
        ("THC-COOH-d3", 14.12),
    ),
}
# The paper's table only names the compounds. The formulas follow from the names.
_FORMULAS = {
    "Ecgonine-d3": "C9H12D3NO3",
    "Morphine-d3": "C17H16D3NO3",
    "Methylone-d3": "C11H10D3NO3",
    "Norfloxacin-d5": "C16H13D5FN3O3",
    "MDPV-d8": "C16H13D8NO3",
    "Venlafaxine-d6": "C17H21D6NO2",
    "Salicylic acid-d4": "C7H2D4O3",
    "25-B-NBOMe-d3": "C18H19D3BrNO3",
    "Ethofumesate-d5": "C13H13D5O5S",
    "Tebuconazole-d6": "C16H16D6ClN3O",
    "THC-COOH-d3": "C21H25D3O4",
    "DEHP-d4": "C24H34D4O4",
    "Ampicillin-d5": "C16H14D5N3O4S",
    "Ethylparaben-d4": "C9H6D4O3",
    "Irbesartan-d6": "C25H22D6N6O",
    "Ibuprofen-d3": "C13H15D3O2",
}
_ADDUCTS = {"RTi-P": "[M+H]+", "RTi-N": "[M-H]-"}
PRESET_TOLERANCE_PPM = 10
DRIFT_SHARE = 0.4  # of a marker's time: its search window then holds a gradient that is a third longer
LEAST_WIDE_WINDOW_MIN = 1.0


def preset_ions(name: str) -> dict[str, list[Ion]]:
    """For accurate-mass full scans."""
    ions, adduct = {}, _ADDUCTS[name]
    for marker in PRESETS[name]:
        mz, polarity = computed_ion(formula := _FORMULAS[marker.name], adduct)
        ions[marker.name] = [
            Ion(mz, polarity=polarity, tolerance_ppm=PRESET_TOLERANCE_PPM, formula=formula, adduct=adduct)
        ]
    return ions


def marker_window_min(marker: MarkerPreset, ions: MarkerIons) -> float | None:
    """A wide one for a marker that has an accurate mass of its own. Others, such as alkanes, could take a neighbour."""
    own = ions.get(marker.name, ())
    others = {round(ion.mz, 2) for name, theirs in ions.items() if name != marker.name for ion in theirs}
    if marker.rt_min is None or not own or not all(ion.tolerance_ppm and round(ion.mz, 2) not in others for ion in own):
        return None
    return round(max(DRIFT_SHARE * marker.rt_min, LEAST_WIDE_WINDOW_MIN), 1)


def alkanes(first: int, last: int, step: int = 1) -> list[MarkerPreset]:
    """n-Alkanes for GC, by number of carbon atoms. The index is 100 a carbon."""
    if step < 1 or not 1 <= first <= last - step or last > MAX_CARBONS:
        raise InputError(f"give at least two alkanes, between 1 and {MAX_CARBONS} carbon atoms", place="alkanes")
    return [MarkerPreset(f"n-C{carbons}", 100 * carbons, None) for carbons in range(first, last + 1, step)]


def alkane_ions(markers: Sequence[MarkerPreset]) -> dict[str, list[Ion]]:
    """For what `alkanes` returns. Each gets the fragments that are no heavier than itself."""
    return {
        marker.name: [ion for ion in ALKANE_IONS if ion.mz < 14 * marker.marker_index / 100 + 2] for marker in markers
    }


def checked_markers(markers: Sequence[MarkerPreset], ions: MarkerIons | None = None) -> list[MarkerPreset]:
    """By rising index. Raises InputError, naming each marker at fault by its row."""
    if not 2 <= len(markers) <= MAX_MARKERS:
        raise InputError(f"A set needs from 2 to {MAX_MARKERS} markers.")
    faults = [
        Fault(f"Row {place + 1}", cause)
        for place, marker in enumerate(markers)
        for cause in (*_causes(marker, markers[:place]), *_ion_causes((ions or {}).get(marker.name, ())))
    ]
    if faults:
        raise InputError.of(faults)
    ordered = sorted(markers, key=lambda marker: marker.marker_index)
    timed = [(marker.name, marker.rt_min) for marker in ordered if marker.rt_min is not None]
    for (earlier, earlier_min), (later, later_min) in pairwise(timed):
        if later_min <= earlier_min:
            raise InputError(f"{later} has a higher index than {earlier}, so it must elute later.")
    return ordered


def _ion_causes(ions: Sequence[Ion]) -> list[str]:
    return [cause for _, cause in analyte_causes([Analyte("Marker", list(ions))])] if ions else []


def _causes(marker: MarkerPreset, earlier: Sequence[MarkerPreset]) -> Iterator[str]:
    if cause := text_cause(marker.name) if marker.name.strip() else "is empty":
        yield f"the name {cause}"
    elif any(other.name.casefold() == marker.name.casefold() for other in earlier):
        yield "another marker has the same name"
    if not RANGES["marker_index"].holds(marker.marker_index):
        yield f"the index must be {RANGES['marker_index']}"
    elif any(other.marker_index == marker.marker_index for other in earlier):
        yield "another marker has the same index"
    if marker.rt_min is not None and not TIME_MIN.holds(marker.rt_min):
        yield f"the time must be {TIME_MIN} min"
