"""Choosing the ions of a spectrum that say most about its compound."""

from collections.abc import Sequence

from confirm_app.engine.method import Ion
from confirm_app.engine.proposal.mass_traces import ACCURATE_PPM
from confirm_app.engine.run import ScanEvent

MAX_IONS = 4
MIN_ION_SHARE = 0.05  # of the base ion
LOWEST_DIAGNOSTIC_MZ = 40  # below are air and water
CARBON_SPACING_DA = 1.00335
PROTON_DA = 1.00728
# Isotopes (37Cl, 81Br, 34S), adducts (NH4, Na, K, Cl, formate, acetate) and the loss of water, from [M+H]+ or [M-H]-.
RELATED_DA = (1.99705, 1.99795, 1.9958, 3.995, 17.02655, 21.98194, 37.95588, 35.97668, 46.00548, 60.02113, 18.01056)
_SODIUM_FOR_AMMONIUM_DA = 4.95539

Peaks = Sequence[tuple[float, float]]  # m/z and intensity, the strongest first


def diagnostic_ions(peaks: Peaks, event: ScanEvent, accurate: bool, precursor_mz: float | None = None) -> list[Ion]:
    """The base ion, then those that are strong and heavy. Carbon isotope peaks and a surviving precursor say little."""
    highest_mz = precursor_mz - 2 if precursor_mz else float("inf")
    peaks = [peak for peak in peaks if LOWEST_DIAGNOSTIC_MZ <= peak[0] <= highest_mz]
    useful = [
        (mz, height)
        for mz, height in peaks
        if height >= MIN_ION_SHARE * peaks[0][1] and not is_carbon_isotope((mz, height), peaks, accurate)
    ]
    chosen = useful[:1] + sorted(useful[1:], key=lambda peak: -peak[0] * peak[1] ** 0.5)[: MAX_IONS - 1]
    return [
        Ion(
            mz=_as_written(mz, accurate),
            precursor_mz=precursor_mz,
            polarity=event.polarity,
            collision_energy=event.collision_energy,
            tolerance_ppm=ACCURATE_PPM if accurate else None,
        )
        for mz, _ in chosen
    ]


def is_carbon_isotope(peak: tuple[float, float], peaks: Peaks, accurate: bool) -> bool:
    mz, height = peak
    return any(
        is_same_mass(mz, other + CARBON_SPACING_DA, accurate) and height < taller * max(0.5, other / 1000)
        for other, taller in peaks
    )


def is_same_mass(mz: float, other: float, accurate: bool) -> bool:
    return abs(mz - other) < (max(0.002, mz * ACCURATE_PPM * 1e-6) if accurate else 0.4)


def are_related(mz: float, other: float, accurate: bool) -> bool:
    """Whether soft ionization gives both from one compound."""
    low, high = sorted((mz, other))
    heavier = [low + step for step in (*RELATED_DA, _SODIUM_FOR_AMMONIUM_DA)] + [
        2 * low - PROTON_DA,
        2 * low + PROTON_DA,
    ]
    return any(is_same_mass(high, expected, accurate) for expected in heavier)


def _as_written(mz: float, accurate: bool) -> float:
    if accurate:
        return round(mz, 4)
    return float(round(mz)) if abs(mz - round(mz)) <= 0.25 else round(mz, 1)
