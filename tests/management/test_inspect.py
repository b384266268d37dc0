import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import call_command

from tests.support.data_files.mzml import SECOND, chromatogram, document, precursor, spectrum
from tests.support.data_files.reading import saved
from tests.support.shared import shared_path

MIXED = document(
    spectrum(90, {100: 1, 200: 2}, unit=SECOND),
    spectrum(120, {50: 4}, unit=SECOND, precursors=precursor(200)),
    chromatogram(300, 100, [60, 180], [8, 16], unit=SECOND),
    chromatogram(None, None, [9], [999], kind=1000235),
)


def inspect(path, *options):
    output = io.StringIO()
    call_command("inspect", str(path), *options, stdout=output)
    return output.getvalue()


def test_json(tmp_path):
    printed = json.loads(inspect(saved(tmp_path, MIXED), "--format", "json"))
    spectra = {"ms_spectra": 2, "ms_levels": {"1": 1, "2": 1}, "points": 3, "intensity_sum": 7}
    chromatograms = {"ion_chromatograms": 1, "chromatogram_intensity_sum": 24, "chromatogram_rt_min_last": 3}
    assert printed.items() >= (spectra | chromatograms | {"rt_min_first": 1.5, "rt_min_last": 2}).items()


def test_times_are_null_where_there_are_none(tmp_path):
    printed = json.loads(inspect(saved(tmp_path, document()), "--format", "json"))
    assert [printed[key] for key in ("rt_min_first", "rt_min_last", "chromatogram_rt_min_last")] == [None] * 3


def test_table(tmp_path):
    printed = inspect(saved(tmp_path, MIXED))
    assert "2 (MS1: 1, MS2: 1)" in printed
    assert "positive SRM chromatogram (300 > 100)" in printed


def test_unusable_input_gives_status_2_and_one_message(tmp_path):
    manage = Path(__file__).parents[2] / "manage.py"
    command = [sys.executable, manage, "inspect", saved(tmp_path, MIXED[:-99])]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "run.mzML: line " in done.stderr


def test_public_files():
    folder = shared_path("data/formats")
    for entry in json.loads((folder / "expected.json").read_text(encoding="utf-8")):
        printed = json.loads(inspect(folder / entry["name"], "--format", "json"))
        for key, value in entry["expect"].items():
            expected = pytest.approx(value, rel=1e-6) if isinstance(value, float) else value
            assert printed[key] == expected, (entry["name"], key)
