import hashlib
import json
import shutil
from contextlib import suppress

from django.core.management import call_command

from tests.support.vendor_files import from_instruments, stand_in, true_verdicts, write_parts


def evaluated(folder, simulated, capsys):
    write_parts(folder, from_instruments(simulated.folder))
    shutil.copy(simulated.folder / "method.csv", folder)
    with suppress(SystemExit):
        call_command("evaluate", folder, "--standard", "wada-td2023idcr", "--format", "json", "--jobs", "1")
    return json.loads(capsys.readouterr().out)


def test_files_folders_and_wiff_samples_are_judged(tmp_path, simulated, capsys, monkeypatch):
    monkeypatch.setenv("MSCONFIRM_CONVERTER", stand_in())
    found = evaluated(tmp_path, simulated, capsys)
    verdicts = sorted([row["name"], row["analyte"], row["verdict"]] for row in found["results"] if row["verdict"])
    assert (verdicts, found["errors"]) == (true_verdicts(simulated), [])
    raw = tmp_path / "-50% [1].raw"
    assert found["conversions"][0]["original"]["files"] == [[raw.name, hashlib.sha256(raw.read_bytes()).hexdigest()]]


def test_without_a_converter_each_error_says_what_to_install(tmp_path, simulated, capsys, monkeypatch):
    monkeypatch.setenv("PATH", "")
    errors = evaluated(tmp_path, simulated, capsys)["errors"]
    assert {error["file"] for error in errors} == {"-50% [1].raw", "QC 1.d", "Day 1.wiff"}
    assert all("Install ProteoWizard" in error["message"] for error in errors)
