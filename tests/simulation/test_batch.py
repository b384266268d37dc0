"""The files are measured here with pymzml and plain arithmetic, apart from the product's peak finder."""

import numpy as np
import pymzml
import pytest

from confirm_app.engine.method import Method
from confirm_app.engine.validation import method_faults
from confirm_app.readers.methods import read_analytes
from confirm_app.readers.worklists import read_worklist
from confirm_app.simulation import write_batch, write_demo


def traces(path, analytes):
    """By analyte: times, and intensities by ion."""
    with pymzml.run.Reader(str(path), skip_chromatogram=False) as reader:
        items = list(reader)
    if isinstance(items[0], pymzml.spec.Spectrum):
        times = np.array([scan.scan_time_in_minutes() for scan in items])

        def extract(ion):
            return [scan.i[abs(scan.mz - ion.mz) < (0.005 if ion.tolerance_ppm else 0.5)].sum() for scan in items]

        return {analyte.name: (times, np.array([extract(ion) for ion in analyte.ions])) for analyte in analytes}
    found = {}
    for analyte in analytes:
        own, items = items[: len(analyte.ions)], items[len(analyte.ions) :]
        found[analyte.name] = np.array(own[0].time), np.array([item.i for item in own])
    return found


def areas(analyte, times, intensities):
    near = abs(times - analyte.rt_min) < 0.07
    return (intensities - np.median(intensities, axis=1, keepdims=True))[:, near].sum(axis=1)


def check(folder, truths, reference_file):
    analytes = read_analytes(folder / "method.csv")
    assert method_faults(Method("wada-td2023idcr", analytes)) == []
    by_name = {analyte.name: analyte for analyte in analytes}
    runs = {file: traces(folder / file, analytes) for file in {reference_file, *(truth.file for truth in truths)}}
    for truth in truths:
        analyte, (times, intensities) = by_name[truth.analyte], runs[truth.file][truth.analyte]
        sample, reference = areas(analyte, times, intensities), areas(analyte, *runs[reference_file][truth.analyte])
        assert (sample[0] < 0.01 * reference[0]) == (truth.case in ("absent", "wrong_time")), truth
        if truth.case == "wrong_time":
            assert 0.28 < abs(times[intensities[0].argmax()] - analyte.rt_min) < 0.36
        elif truth.case != "absent":
            departure = max(abs(sample / sample[0] / (reference / reference[0]) - 1))
            assert departure > 0.4 if truth.disturbed_mz else departure < 0.07, truth


@pytest.mark.parametrize(
    ("kind", "sizes"), [("srm", {}), ("hrms", {"scans": 500, "centroids": 30}), ("gc_full_scan", {"scans": 400})]
)
def test_files_hold_what_the_truth_says(tmp_path, kind, sizes):
    truths = write_batch(tmp_path, kind, samples=1, analytes=6, seed=3, **sizes)
    roles = [entry.role for entry in read_worklist(tmp_path / "sequence.csv")]
    assert roles == ["negative_control", "blank", "sample", "blank", "reference"]
    in_sample = [truth for truth in truths if truth.role == "sample"]
    assert {truth.case for truth in in_sample if truth.identified} == {"present", "weak", "neighbour"}
    assert {truth.case for truth in in_sample if not truth.identified} == {"absent", "wrong_ratio", "wrong_time"}
    check(tmp_path, in_sample, "reference.mzML")


def test_the_seed_decides_every_byte(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        write_batch(tmp_path / name, samples=1, analytes=1, seed=seed)
    a, b, c = ((tmp_path / name / "sample_001.mzML").read_bytes() for name in "abc")
    assert a == b != c


def test_demo(tmp_path):
    truths = write_demo(tmp_path)
    assert {(truth.case, truth.verdict) for truth in truths if truth.role == "sample"} == {
        ("present", "identified"),
        ("wrong_ratio", "not_identified"),
        ("wrong_time", "not_identified"),
        ("interference", "not_identified"),
        ("contaminated_blank", "inconclusive"),
        ("absent", "not_detected"),
    }
    check(tmp_path, truths, "11_reference.mzML")
