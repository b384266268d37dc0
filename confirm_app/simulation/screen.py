"""A suspect screen: no reference, and each sample on a gradient of its own, up to a third longer than the method's."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from molmass import Formula

from confirm_app.simulation.folder import write_csv
from confirm_app.simulation.mzml import write_mzml
from confirm_app.simulation.records import Array, Spectrum

PROTON = 1.00727645
MARKER_INDICES = np.arange(100, 1300, 100)
MARKER_SHARES = np.linspace(0.06, 0.7, len(MARKER_INDICES))  # of the run, on the method's gradient
MARKER_MZ = (105.9 + 3.3 * np.arange(len(MARKER_INDICES))).round(4)
CASES = {"absent": 0.7, "present": 0.2, "other_rti": 0.05, "no_chlorine": 0.05}
RUN_MIN, SIGMA_MIN, THRESHOLD, SCAN_RANGE = 19.0, 0.035, 300.0, (100.0, 1000.0)


class Eluent(NamedTuple):
    rt_min: float
    peaks: Sequence[tuple[float, float]]  # m/z and height, the monoisotopic ion first
    products: Sequence[tuple[float, float]] = ()  # given: the apex triggers this product-ion scan
    energy: float | None = None


def protonated(formula: str, height: float) -> list[tuple[float, float]]:
    """[M+H]+ with a centroid for each nominal mass."""
    peaks = list(Formula(f"{formula}H").spectrum(min_intensity=0.1).values())
    added = PROTON - Formula("H").monoisotopic_mass
    return [(peak.mass + added, height * peak.fraction / peaks[0].fraction) for peak in peaks]


def markers_at(times_min: Sequence[float]) -> list[Eluent]:
    return [Eluent(rt_min, [(mz, 2e5)]) for rt_min, mz in zip(times_min, MARKER_MZ.tolist(), strict=False) if rt_min]


def write_screen(
    folder: Path, *, suspects: int = 200, samples: int = 3, scans: int = 1500, centroids: int = 300, seed: int = 1
) -> None:
    """In truth.csv, `indicated` is no for an isomer at another RTi, and for the suspect's mass without its chlorine."""
    rng = np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    listed = [(f"Suspect {n}", *one, int(rng.integers(150, 1050))) for n, one in enumerate(_formulas(suspects, rng), 1)]
    files, truth = [f"sample{number}.mzML" for number in range(1, samples + 1)], []
    for file in files:
        times_min = RUN_MIN * MARKER_SHARES * rng.uniform(1, 4 / 3) + rng.normal(0, 0.08, len(MARKER_SHARES))
        eluents = markers_at(times_min.tolist())
        for name, rest, chlorine, rti in listed:
            case = str(rng.choice(list(CASES), p=list(CASES.values())))
            case = "absent" if case == "no_chlorine" and not chlorine else case
            truth.append((file, name, case, "yes" if case == "present" else "no"))
            if case != "absent":
                index, height = rti * (1.1 if case == "other_rti" else rng.uniform(0.98, 1.02)), rng.uniform(1e5, 1e6)
                peaks = protonated(rest + chlorine, height)
                if case == "no_chlorine":
                    others = protonated(rest, height)
                    peaks = [(mz - others[0][0] + peaks[0][0], own) for mz, own in others]
                eluents.append(Eluent(float(np.interp(index, MARKER_INDICES, times_min)), peaks))
        record_screen(folder / file, eluents, np.linspace(0, RUN_MIN, scans + 1)[1:], rng, centroids)
    markers = zip(MARKER_INDICES, (RUN_MIN * MARKER_SHARES).round(2), MARKER_MZ, strict=True)
    rows: list[tuple[object, ...]] = [(f"Marker {i}", rt_min, 5, mz, 5, "", "", i, "") for i, rt_min, mz in markers]
    rows += [(name, "", "", "", 5, rest + chlorine, "[M+H]+", "", rti) for name, rest, chlorine, rti in listed]
    columns = "analyte,rt_min,rt_window_min,mz,tolerance_ppm,formula,adduct,marker_index,stored_rti"
    write_csv(folder / "method.csv", columns.split(","), rows)
    sequence = ((order, file, f"Sample {order}", "sample") for order, file in enumerate(files, 1))
    write_csv(folder / "sequence.csv", ("order", "file", "name", "role"), sequence)
    write_csv(folder / "truth.csv", ("file", "analyte", "case", "indicated"), truth)


def _formulas(count: int, rng: np.random.Generator) -> list[tuple[str, str]]:
    """Each without its chlorine, and the chlorine. No two lie within 20 ppm."""
    found: list[tuple[str, str]] = []
    masses = np.full(count, np.inf)
    while len(found) < count:
        carbons, chlorines = int(rng.integers(8, 30)), int(rng.integers(0, 3))
        rest = f"C{carbons}H{rng.integers(carbons, 2 * carbons)}N{rng.integers(1, 5)}O{rng.integers(1, 7)}"
        chlorine = f"Cl{chlorines}" if chlorines else ""
        mass = Formula(rest + chlorine).monoisotopic_mass
        if np.abs(masses - mass).min() > 2e-5 * mass:
            masses[len(found)] = mass
            found.append((rest, chlorine))
    return found


def record_screen(
    path: Path, eluents: Sequence[Eluent], times_min: Array, rng: np.random.Generator, centroids: int
) -> None:
    """Thresholded centroids, among `centroids` of noise."""
    ions = np.array([(mz, one.rt_min, height) for one in eluents for mz, height in one.peaks]).reshape(-1, 3)
    triggered = [(int(np.abs(times_min - one.rt_min).argmin()), one) for one in eluents if one.products]

    def spectra() -> Iterator[Spectrum]:
        for scan, rt_min in enumerate(times_min.tolist()):
            level = ions[:, 2] * np.exp(-0.5 * np.minimum(((rt_min - ions[:, 1]) / SIGMA_MIN) ** 2, 100))
            seen = np.flatnonzero(level > THRESHOLD)
            mz = np.r_[rng.uniform(*SCAN_RANGE, centroids), ions[seen, 0] * rng.normal(1, 7e-7, len(seen))]
            heights = np.r_[THRESHOLD + rng.exponential(100, centroids), level[seen] * rng.normal(1, 0.03, len(seen))]
            order = mz.argsort()
            yield Spectrum(rt_min, mz[order], heights[order], scan_range=SCAN_RANGE)
            for place, one in enumerate((one for apex, one in triggered if apex == scan), 1):
                mz, heights = np.array(sorted(one.products), dtype=np.float64).T
                yield Spectrum(rt_min + place * 1e-3, mz, heights, "positive", one.peaks[0][0], (50, 1000), one.energy)

    write_mzml(path, spectra=spectra(), spectrum_count=len(times_min) + len(triggered), accurate_mass=True)
