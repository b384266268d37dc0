"""A trace that has the ion's masses, but does not show what the method asks for."""

import numpy as np
import pytest

from confirm_app.engine.method import Ion
from tests.support.data_files.mzml import chromatogram, precursor, spectrum
from tests.support.data_files.reading import TIMES, analyte, levels, traces

FLAT, SIM = np.ones(len(TIMES)), 1001472
MZ = 400.2  # 5 ppm of it is 0.002 Da
ACCURATE, ACCURATE_PRODUCT = Ion(MZ, tolerance_ppm=5), Ion(MZ, 500, tolerance_ppm=5)


def sim(offset, mz=MZ):
    return [chromatogram(mz, None, TIMES, FLAT, kind=SIM, offsets=(offset, offset))]


def srm(offset, **more):
    return [chromatogram(500, MZ, TIMES, FLAT, product_offsets=(offset, offset), **more)]


def product_scans(**more):
    return [spectrum(time, {MZ: 1}, precursors=precursor(500, energy=35), **more) for time in TIMES]


def source(folder, records, ion):
    return traces(folder, records, analyte(ion))[0].source


@pytest.mark.parametrize(
    ("records", "ion", "said"),
    [
        (
            sim(2),
            ACCURATE,
            "covers a mass range of 4 Da, but 5 ppm allows only 0.004 Da. Convert the file again",
        ),
        (sim(0.0025), ACCURATE, "range of 0.005 Da"),
        (sim(0.002, MZ + 0.1), ACCURATE, "is of m/z 400.3"),
        (srm(0.35), ACCURATE_PRODUCT, "--srmAsSpectra"),
        (product_scans(terms=(1000583,), ranges=[(MZ - 0.5, MZ + 0.5)]), ACCURATE_PRODUCT, "range of 1 Da"),
    ],
    ids=["wide SIM", "just too wide", "narrow but elsewhere", "a wide product", "summed SRM scans"],
)
def test_an_accurate_ion_is_missing_from_a_chromatogram_that_holds_other_masses(tmp_path, records, ion, said):
    assert said in source(tmp_path, records, ion).absent


def test_scans_serve_where_the_chromatogram_is_too_wide(tmp_path):
    records = [*(spectrum(time, {MZ: 7, MZ + 0.9: 100}) for time in TIMES), *sim(2)]
    assert levels(traces(tmp_path, records, analyte(ACCURATE), acquisition="sim")) == [{7}]


@pytest.mark.parametrize(
    ("records", "ion", "kinds"),
    [
        (sim(0.002), ACCURATE, []),
        (srm(0.001, offsets=(0.5, 0.5)), ACCURATE_PRODUCT, []),
        (sim(None), ACCURATE, ["mass_window"]),
        (sim(0.5), Ion(MZ), []),
        (sim(2), Ion(MZ), ["mass_window"]),
        (srm(None, energy=35), Ion(MZ, 500, collision_energy=20), ["collision_energy"]),
        (product_scans(), Ion(MZ, 500, collision_energy=20), ["collision_energy"]),
        (srm(None, energy=35), Ion(MZ, 500, collision_energy=-35.4), []),
        (product_scans(), Ion(MZ, 500, collision_energy=35), []),
        (srm(None), Ion(MZ, 500, collision_energy=20), []),
        (srm(None, energy=35), Ion(MZ, 500), []),
    ],
)
def test_a_trace_that_is_used_with_a_doubt_or_without(tmp_path, records, ion, kinds):
    found = source(tmp_path, records, ion)
    assert (found.absent, [kind for kind, _ in found.caveats]) == ("", kinds)
