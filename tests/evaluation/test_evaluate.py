import csv
import json
import subprocess
import sys

import pytest

from confirm_app.simulation import write_batch, write_demo
from tests.support.processes import ROOT
from tests.support.shared import shared_path

WADA = "wada-td2023idcr"
AGREEING_STANDARDS = [WADA, "aorc-2016", "iso-21253-1"]


def evaluate(folder, *options, standard=WADA):
    command = [sys.executable, ROOT / "manage.py", "evaluate", folder, "--standard", standard, *options]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def report(folder, *options, status=0, **arguments):
    done = evaluate(folder, "--format", "json", *options, **arguments)
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


def verdicts(output):
    return {(result["file"], result["analyte"]): result["verdict"] for result in output["results"]}


@pytest.fixture
def folder(tmp_path):
    write_batch(tmp_path, samples=2, analytes=2)
    return tmp_path


def test_the_demonstration_shows_what_was_simulated(tmp_path):
    truth = write_demo(tmp_path)
    found = verdicts(report(tmp_path))
    assert [(t.file, t.analyte, found[t.file, t.analyte]) for t in truth] == [(*t[:2], t.verdict) for t in truth]
    assert len(found) == 12 * 14 and found["11_reference.mzML", "Clenbuterol"] is None


@pytest.mark.parametrize("kind", ["srm", "hrms", "gc_full_scan"])
def test_simulated_batches_get_their_true_verdicts(tmp_path, kind):
    truth = write_batch(tmp_path, kind, samples=3, analytes=6, seed=7, centroids=200)
    for standard in AGREEING_STANDARDS:
        found = verdicts(report(tmp_path, standard=standard))
        identified = {key for key, verdict in found.items() if verdict == "identified"}
        assert identified == {(t.file, t.analyte) for t in truth if t.identified}, standard


@pytest.mark.parametrize(("kind", "size"), [("srm", ["--analytes", "60"]), ("hrms", ["--peaks", "300"])])
def test_an_independent_generators_batches(tmp_path, kind, size):
    subprocess.run(
        [sys.executable, shared_path("tools/make_batch.py"), kind, tmp_path, "--seed", "11", *size], check=True
    )
    with (tmp_path / "truth.csv").open() as file:
        true = {(row["file"], row["analyte"]) for row in csv.DictReader(file) if row["identified"] == "yes"}
    for standard in AGREEING_STANDARDS:
        found = verdicts(report(tmp_path, standard=standard))
        assert {key for key, verdict in found.items() if verdict == "identified"} == true, standard


def test_more_jobs_print_the_same(folder):
    assert report(folder, "--jobs", "1") == report(folder, "--jobs", "2")


def test_samples_that_are_read_ahead_keep_their_place_and_their_errors(tmp_path, monkeypatch):
    truth = write_batch(tmp_path / "batch", samples=6, analytes=2)
    last = max(row.file for row in truth if row.file.startswith("sample"))
    (tmp_path / "batch" / last).write_text("Not a data file")
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    output = report(tmp_path / "batch", "--jobs", "3", status=2)
    assert [error["file"] for error in output["errors"]] == [last]
    assert all(verdicts(output)[t.file, t.analyte] == ("inconclusive" if t.file == last else t.verdict) for t in truth)
    assert output == report(tmp_path / "batch", "--jobs", "1", status=2)
    assert not list((tmp_path / "temporary").iterdir())


def test_a_result_has_the_fixed_fields_and_nulls_where_there_is_no_peak(folder):
    blank = report(folder)["results"][0]
    assert blank.keys() >= {"file", "name", "role", "analyte", "verdict", "reference_file", "ions", "checks"}
    assert blank["reference_file"] == "reference.mzML"
    assert [blank["ions"][0][field] for field in ("rt_min", "area", "height", "snr")] == [None] * 4


@pytest.mark.parametrize("damage", ["truncated", "empty", "foreign", "missing"])
def test_a_bad_file_fails_alone(folder, damage):
    before, path = verdicts(report(folder)), folder / "sample_001.mzML"
    path.write_bytes({"truncated": path.read_bytes()[:-2000], "foreign": b"%PDF-1.7"}.get(damage, b""))
    if damage == "missing":
        path.unlink()
    output = report(folder, status=2)
    assert [error["file"] for error in output["errors"]] == [path.name] and path.name in output["errors"][0]["message"]
    assert verdicts(output) == {key: "inconclusive" if key[0] == path.name else was for key, was in before.items()}


def test_the_table_states_what_was_assumed_and_what_was_given(folder):
    output = evaluate(folder, "--ionization", "apci").stdout
    assert "ionization APCI (as given)" in output and "separation LC" in output
    assert "Sample 001" in output


def test_a_setting_reaches_the_judging(folder):
    def ratio(output):
        result = next(r for r in output["results"] if r["verdict"] == "identified")
        return result["ions"], next(c["value"] for c in result["checks"] if c["kind"] == "ion_ratio" and c["ion"] == 1)

    ions, value = ratio(report(folder, "--set", "abundance=height"))
    assert value == pytest.approx(100 * ions[1]["height"] / ions[0]["height"])


@pytest.mark.parametrize(
    ("spoil", "options", "expected"),
    [
        (lambda folder: (folder / "method.csv").unlink(), [], "no method.csv"),
        (lambda folder: (folder / "method.csv").write_text("analyte,rt_min,mz\nA,soon,100\n"), [], "soon"),
        (lambda folder: (folder / "sequence.csv").write_text("order,file,name,role\n1,a,a,judge\n"), [], "judge"),
        (lambda folder: None, ["--method", "nowhere.csv"], "nowhere.csv"),
        (lambda folder: None, ["--standard", "wada-1999"], "wada-1999"),
        (lambda folder: None, ["--set", "abundance=volume"], "abundance"),
    ],
)
def test_unusable_input_gives_one_message_and_status_2(folder, spoil, options, expected):
    spoil(folder)
    done = evaluate(folder, *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert expected in done.stderr and "Traceback" not in done.stderr
