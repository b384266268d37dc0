"""An ion's identity: its polarity, precursor and m/z together."""

from collections.abc import Iterable, Sequence

from confirm_app.engine.checks.limits import EPSILON
from confirm_app.engine.method import Acquisition, Ion
from confirm_app.engine.table import TableIon

UNIT_TOLERANCE_DA = 0.5
ACCURATE_TOLERANCE_DA = 0.01
ACCURATE_TOLERANCE_PPM = 20
MIN_NOISELESS_SCANS = 5

AnyIon = Ion | TableIon


def mz_tolerance_da(mz: float, accurate: bool) -> float:
    """How far apart two peaks may lie and still be the same ion."""
    if accurate:
        return max(ACCURATE_TOLERANCE_DA, mz * ACCURATE_TOLERANCE_PPM * 1e-6) + EPSILON
    return UNIT_TOLERANCE_DA + EPSILON


def label(mz: float, precursor_mz: float | None) -> str:
    return f"m/z {mz:.10g}" if precursor_mz is None else f"m/z {precursor_mz:.10g} > {mz:.10g}"


def same_polarity(one: AnyIon, other: AnyIon) -> bool:
    return one.polarity == other.polarity or one.polarity is None or other.polarity is None


def same_ion(one: AnyIon, other: AnyIon, accurate: bool) -> bool:
    if abs(one.mz - other.mz) > mz_tolerance_da(one.mz, accurate) or not same_polarity(one, other):
        return False
    return same_precursor(one.precursor_mz, other.precursor_mz)


def same_precursor(one: float | None, other: float | None) -> bool:
    return one is other if one is None or other is None else abs(one - other) < UNIT_TOLERANCE_DA


def distinct(ions: Iterable[TableIon], accurate: bool) -> list[TableIon]:
    """Each ion once, however many collision energies or techniques recorded it."""
    kept: list[TableIon] = []
    for ion in sorted(ions, key=lambda ion: (ion.mz, ion.precursor_mz or 0)):
        if not kept or ion.mz - kept[-1].mz > 1 or not any(same_ion(ion, other, accurate) for other in kept):
            kept.append(ion)
    return kept


def is_surviving_precursor(ion: AnyIon) -> bool:
    return ion.precursor_mz is not None and abs(ion.mz - ion.precursor_mz) < UNIT_TOLERANCE_DA


def counterparts(wanted: Sequence[TableIon], offered: Sequence[TableIon], accurate: bool) -> Sequence[TableIon | None]:
    """For each wanted ion, the nearest offered one of the same identity. None is used twice."""
    if len(wanted) == len(offered):
        for position, one in enumerate(wanted):
            other = offered[position]
            if (
                one.mz != other.mz
                or one.precursor_mz != other.precursor_mz
                or one.polarity != other.polarity
                or one.collision_energy != other.collision_energy
            ):
                break
        else:
            return offered
    options = sorted(
        (_distance(one, other), position, place)
        for position, one in enumerate(wanted)
        for place, other in enumerate(offered)
        if same_ion(one, other, accurate)
    )
    found: list[TableIon | None] = [None] * len(wanted)
    taken = set()
    for _, position, place in options:
        if found[position] is None and place not in taken:
            found[position] = offered[place]
            taken.add(place)
    return found


def _distance(one: TableIon, other: TableIon) -> tuple[float, bool, float]:
    return (
        abs(one.mz - other.mz) + abs((one.precursor_mz or 0) - (other.precursor_mz or 0)),
        one.polarity != other.polarity,
        abs((one.collision_energy or 0) - (other.collision_energy or 0)),
    )


def acquisition_of(ion: AnyIon, stated: Acquisition, any_precursor: bool) -> Acquisition:
    """An analyte may hold two MS stages; an ion's precursor tells which one it belongs to."""
    if ion.precursor_mz is None:
        return "full_scan" if any_precursor and stated in ("srm", "product_scan") else stated
    if stated == "full_scan":
        return "product_scan"
    return "srm" if stated == "sim" else stated


def has_peak(ion: TableIon, snr_floor: float) -> bool:
    if ion.abundance <= 0 and not (ion.from_spectrum and ion.spectrum_intensity):
        return False
    if ion.snr is None:
        return ion.from_spectrum or ion.points is None or ion.points >= MIN_NOISELESS_SCANS
    return ion.snr > snr_floor


def is_unproven(ion: TableIon) -> bool:
    """Without noise only the number of scans shows a peak, and the table does not give it."""
    return ion.snr is None and ion.points is None and not ion.from_spectrum


def is_fit(ion: TableIon, snr_floor: float) -> bool:
    return not ion.absent and has_peak(ion, snr_floor) and not is_unproven(ion)
