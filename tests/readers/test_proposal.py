import csv

import numpy as np
import pytest
from msgspec.structs import replace

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ion
from confirm_app.readers.methods import read_analytes
from confirm_app.readers.proposal import fill_retention_times, propose_analytes
from confirm_app.readers.proposal_traces import sketches
from tests.support.data_files import andi
from tests.support.data_files.mzml import chromatogram, document, precursor, spectrum
from tests.support.data_files.reading import TIMES, analyte, peak, saved
from tests.support.shared import shared_path


def noisy(signal, seed=0):
    return signal + np.random.default_rng(seed).normal(100, 10, len(TIMES))


def srm(q1, q3, signal, **more):
    return chromatogram(q1, q3, TIMES, noisy(signal, q3), **more)


def spectra(*compounds):
    """Each compound is its time, and m/z: height."""
    signals = {mz: peak(rt_min, height) for rt_min, ions in compounds for mz, height in ions.items()}
    return [{mz: signals[mz][row] for mz in sorted(signals) if signals[mz][row] > 1} for row in range(len(TIMES))]


def product_scans(scans, mz, half_width=0.5):
    selected = precursor(mz, (half_width, half_width))
    return [spectrum(time + 0.005, scan, precursors=selected) for time, scan in zip(TIMES, scans, strict=True)]


def proposed(tmp_path, content):
    return propose_analytes(saved(tmp_path, document(*content) if isinstance(content, list) else content), name="ref")


def outline(analytes):
    return [(round(one.rt_min, 1), [ion.label for ion in one.ions]) for one in analytes]


def test_transitions_are_grouped_by_precursor_and_time(tmp_path):
    heights = [(300, 100, 5.5, 1e4), (300, 120, 5.5, 3e4), (300, 140, 4.5, 1e4), (410, 90, 5.5, 1e4), (500, 80, 5, 0)]
    found = proposed(tmp_path, [srm(q1, q3, peak(rt_min, height)) for q1, q3, rt_min, height in heights])
    assert sorted(outline(found)) == [(4.5, ["300 > 140"]), (5.5, ["300 > 120", "300 > 100"]), (5.5, ["410 > 90"])]
    assert found[0].rt_min == pytest.approx(4.5, abs=0.005)
    assert all(one.ions[0].quantifier and one.ions[0].polarity == "positive" for one in found)


def test_the_name_comes_from_the_file_and_a_transition_is_listed_once_at_its_best_energy(tmp_path):
    acquired = [(182, 10, 5e4), (182, 20, 1e5), (182, 30, 2e4), (82, 30, 3e4), (82.01, 40, 4e4), (105, 40, 1e4)]
    records = [
        chromatogram(304, q3, TIMES, noisy(peak(5, height), n), energy=ev, name=f"SRM SIC ce={ev} name=Cocaine {n}")
        for n, (q3, ev, height) in enumerate(acquired)
    ]
    [found] = proposed(tmp_path, records)
    assert found.name == "Cocaine"
    assert [(ion.mz, ion.collision_energy) for ion in found.ions] == [(182, 20), (82.01, 40), (105, None)]


def doubts_by_time(path, tmp_path):
    found = propose_analytes(path, name="ref")
    drawn = sketches(path, found, tmp_path / "store", name="ref")
    return {round(one.rt_min, 2): sketch.doubt for one, sketch in zip(found, drawn, strict=True)}


def test_two_compounds_a_fraction_of_a_scan_apart_are_not_offered_as_one_without_a_word(tmp_path):
    scans = spectra((4.6, {78: 1e5, 77: 2e4}), (4.595, {84: 3e4}), (5.4, {58: 5e4, 91: 1e4, 134: 2e4}))
    scans = [scan | {200 + row: 10} for row, scan in enumerate(scans)]  # noise, as in any full scan
    doubts = doubts_by_time(saved(tmp_path, andi.document(TIMES * 60, scans)), tmp_path)
    assert doubts[5.4] == "" and "with m/z 78: m/z 84 by -0.3 s. Keep" in doubts[4.6]


@pytest.mark.parametrize("name", ["datasample1.CDF", "datasample2.CDF"])
def test_of_the_known_compounds_only_benzene_with_cyclohexane_is_doubted(tmp_path, name):
    doubts = doubts_by_time(shared_path(f"data/batches/gc-phenol-standards/{name}"), tmp_path)
    [(rt_min, doubt)] = [(rt_min, doubt) for rt_min, doubt in doubts.items() if doubt and 2.3 < rt_min < 15]
    assert rt_min == pytest.approx(3.07, abs=0.015)
    assert "m/z 84 by" in doubt and "m/z 56 by" in doubt and "m/z 77" not in doubt


def test_noise_spikes_and_steps_are_no_compounds(tmp_path):
    records = [srm(300, 100, 0), srm(310, 110, 1e5 * (TIMES == 5)), srm(320, 120, 1e5 * (TIMES > 5))]
    with pytest.raises(InputError, match=r"ref: No clear peak.*3 positive SRM chromatograms"):
        proposed(tmp_path, records)


def test_electron_ionization_gives_the_base_ion_and_strong_heavy_ions(tmp_path):
    ions = {28.1: 9e5, 82.1: 1e5, 83.1: 8e3, 94.1: 3e4, 105.2: 3e4, 182.2: 8e4, 272.2: 1e3, 303.2: 2e4}
    content = andi.document(TIMES * 60, spectra((4.6, ions), (5.4, {58.1: 5e4, 91.1: 1e4})))
    assert outline(proposed(tmp_path, content)) == [(4.6, ["82", "182", "303", "105"]), (5.4, ["58", "91"])]


def test_compounds_that_elute_together_get_their_own_fragments(tmp_path):
    survey = spectra((5, {304.15433: 1e6, 305.15768: 2e5, 326.13627: 2e5}), (5, {290.13868: 5e5}))
    records = list(map(spectrum, TIMES, survey))
    records += product_scans(spectra((5, {182.11761: 1e5, 82.06513: 2e4, 304.15433: 5e4})), 304.1543)
    records += product_scans(spectra((5, {201.09101: 1e4})), 290.1387)
    found = proposed(tmp_path, records)
    assert sorted(outline(found)) == [
        (5, ["290.1387", "290.1387 > 201.091"]),
        (5, ["304.1543", "304.1543 > 182.1176", "304.1543 > 82.0651"]),
    ]
    assert all(ion.tolerance_ppm for one in found for ion in one.ions)


def test_in_full_scans_only_ions_of_one_shape_belong_together(tmp_path):
    survey = spectra((5, {304.15433: 1e6, 182.11761: 2e5}), (5.03, {290.13868: 5e5}))
    found = proposed(tmp_path, list(map(spectrum, TIMES, survey)))
    assert outline(found) == [(5, ["304.1543", "182.1176"]), (5, ["290.1387"])]


def test_in_a_wide_window_fragments_must_follow_their_precursor(tmp_path):
    records = list(map(spectrum, TIMES, spectra((5, {304.15433: 1e6}))))
    records += product_scans(spectra((5, {182.11761: 1e4}), (5.04, {150.09134: 1e5})), 300, 12.5)
    assert outline(proposed(tmp_path, records)) == [(5, ["304.1543", "304.1543 > 182.1176"])]


def test_targeted_scans_without_a_survey(tmp_path):
    records = product_scans(spectra((5, {182.11761: 1e5, 82.06513: 2e4})), 304.15)
    assert outline(proposed(tmp_path, records)) == [(5, ["304.15 > 182.1176", "304.15 > 82.0651"])]


def test_times_are_filled_only_where_one_peak_is_clear(tmp_path):
    twice = peak(4.5, 1e4) + peak(5.5, 5e3)
    records = [srm(300, 100, peak(4.4, 1e4) + peak(5.4, 1e5)), srm(300, 120, peak(4.4, 5e3))]
    records += [srm(310, 100, twice), srm(320, 100, 0), srm(330, 100, peak(5, 1e4)), srm(340, 100, peak(5, 1e4))]
    wanted = {
        "beside a taller peak of one ion": ([Ion(100, 300), Ion(120, 300)], None, pytest.approx(4.4, abs=0.005)),
        "two peaks": ([Ion(100, 310)], None, None),
        "no peak": ([Ion(100, 320)], None, None),
        "isomer 1": ([Ion(100, 330)], None, None),
        "isomer 2": ([Ion(100, 330)], None, None),
        "given": ([Ion(100, 340)], 5.2, 5.2),
        "not acquired": ([Ion(100, 350)], None, None),
    }
    drafts = [analyte(*ions, name=name, rt_min=given) for name, (ions, given, _) in wanted.items()]
    filled = fill_retention_times(saved(tmp_path, document(*records)), drafts, name="ref")
    assert {one.name: one.rt_min for one in filled} == {name: row[2] for name, row in wanted.items()}


@pytest.mark.parametrize(
    "batch", ["thermo-standards", "sciex-yeast", "gc-phenol-standards", "hrms-dda-qexactive", "hrms-dia-plasma"]
)
def test_real_references(batch):
    folder = shared_path(f"data/batches/{batch}")
    rows = csv.DictReader((folder / "sequence.csv").read_text(encoding="utf-8").splitlines())
    reference = folder / next(row["file"] for row in rows if row["role"] == "reference")
    known, found = read_analytes(folder / "method.csv"), propose_analytes(reference, name="ref")
    filled = fill_retention_times(reference, [replace(one, rt_min=None) for one in known], name="ref")
    assert 2 * sum(one.rt_min is not None for one in filled) > len(known)
    for one, timed in zip(known, filled, strict=True):
        assert timed.rt_min is None or timed.rt_min == pytest.approx(one.rt_min, abs=0.1), one.name
        masses = [ion.mz for other in found if abs(other.rt_min - one.rt_min) < 0.15 for ion in other.ions]
        assert any(abs(mz - one.ions[0].mz) < 0.01 for mz in masses), one.name
