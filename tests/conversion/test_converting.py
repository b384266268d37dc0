import dataclasses
import re
import subprocess
import sys

import psutil
import pytest

from confirm_app.conversion import converters
from confirm_app.conversion.allowance import Allowance
from confirm_app.conversion.converting import convert
from confirm_app.conversion.rows import allot
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import SequenceEntry
from confirm_app.readers import limits
from confirm_app.readers.data import summarize
from tests.support.processes import ROOT, wait_until
from tests.support.vendor_files import as_folder, as_raw, as_wiff, real_msconvert, stand_in, write_parts


@pytest.fixture
def mzml(simulated):
    return (simulated.folder / "reference.mzML").read_bytes()


@pytest.fixture
def run(tmp_path, monkeypatch):
    def run(parts, line="", work="work", **allowed):
        monkeypatch.setenv("MSCONFIRM_CONVERTER", line)
        monkeypatch.setenv("STAND_IN_PIDS", str(tmp_path / "pids"))
        paths = write_parts(tmp_path / "instrument", parts)
        (tmp_path / work).mkdir()
        return convert(paths, paths.__getitem__, tmp_path / work, Allowance(**allowed))

    return run


def has_ended(pids):
    return not any(psutil.pid_exists(p) and psutil.Process(p).status() != "zombie" for p in map(int, pids.split()))


@pytest.mark.parametrize("name", ["Run[1].raw", "--help.raw", "50% MeOH; $(x) Δ9.raw"])
def test_the_real_msconvert_is_found_and_takes_any_name(run, simulated, mzml, name):
    usage = subprocess.run([real_msconvert(), "--help"], capture_output=True, text=True)
    converted = run({name: mzml}, work="work [x]")
    (output,) = converted.outputs
    assert output.name == name.replace(".raw", ".mzML")
    before, after = summarize(simulated.folder / "reference.mzML"), summarize(output.path)
    assert after.ion_chromatograms == before.ion_chromatograms > 0
    assert after.chromatogram_intensity_sum == pytest.approx(before.chromatogram_intensity_sum)
    assert converted.converter == "ProteoWizard " + re.search(r"release: (\S+)", usage.stdout + usage.stderr)[1]
    assert "--simAsSpectra" in converted.command and name not in converted.command


def test_the_real_msconvert_says_in_its_own_words_what_it_cannot_read(run, mzml):
    real_msconvert()
    with pytest.raises(
        InputError, match=r"status 1\. It said: \[Reader.*Agilent DLLs only work on Windows.*Install ProteoWizard"
    ):
        run(as_folder("QC.d", mzml))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (stand_in("fail"), r"status 1\. It said: Corrupt index in a\[1\]\.raw$"),
        (stand_in("nothing"), "wrote no mzML file"),
        (stand_in("cut"), "cannot be read.*cut short"),
        ("no-such-program {input} {output}", "MSCONFIRM_CONVERTER.*no program no-such-program"),
        (f'"{sys.executable}" {{input}}', r"must hold \{input\} and \{output\}"),
        ('"msconvert {input} {output}', "not closed"),
    ],
    ids=["fail", "nothing", "cut", "absent", "no output", "quote"],
)
def test_a_failure_is_explained(run, mzml, line, message):
    with pytest.raises(InputError, match=message):
        run(as_raw("a[1].raw", mzml), line)


def test_what_it_writes_is_limited(run, mzml, monkeypatch):
    monkeypatch.setattr(limits, "LIMITS", dataclasses.replace(limits.LIMITS, file_bytes=1000))
    with pytest.raises(InputError, match="MSCONFIRM_MAX_FILE_BYTES"):
        run(as_raw("a.raw", mzml), stand_in())


@pytest.mark.parametrize(
    ("allowed", "setting"), [({"time_s": 3}, "TIME_LIMIT_S.*Opening"), ({"memory_mb": 1}, "MEMORY")]
)
def test_one_that_hangs_is_ended_with_all_that_it_started(run, tmp_path, allowed, setting):
    with pytest.raises(InputError, match=setting):
        run({"a.raw": b"\0"}, stand_in("hang"), **allowed)
    if "time_s" in allowed:
        wait_until(lambda: has_ended((tmp_path / "pids").read_text()), "the converter's end")


def test_it_does_not_outlive_a_process_that_is_killed(tmp_path, simulated, monkeypatch):
    pids = tmp_path / "pids"
    write_parts(tmp_path, {"a.raw": b"\0", "sequence.csv": b"file,role\na.raw,reference\n"})
    for name, value in {"MSCONFIRM_CONVERTER": stand_in("hang"), "STAND_IN_PIDS": pids, "TMPDIR": tmp_path}.items():
        monkeypatch.setenv(name, str(value))
    options = ["--standard", "wada-td2023idcr", "--method", simulated.folder / "method.csv"]
    with subprocess.Popen([sys.executable, ROOT / "manage.py", "evaluate", tmp_path, *options]) as evaluating:
        try:
            wait_until(lambda: pids.exists() and pids.read_text(), "the converter's start")
        finally:
            evaluating.kill()
    wait_until(lambda: has_ended(pids.read_text()), "the converter's end")


def test_a_wiff_file_without_its_scan_file_is_told_so(run):
    with pytest.raises(InputError, match=r"b\.wiff\.scan must be in the same folder"):
        run({"b.wiff": b"\0"}, stand_in())


@pytest.mark.parametrize(
    ("behaviour", "listed", "expected"),
    [
        ("work", "B U B", ["d[1]-B.mzML", "d[1]-U.mzML", "d[1]-B (2).mzML"]),
        ("skip1", "B U B", [None, "d[1]-U.mzML", "d[1]-B (2).mzML"]),
        ("skip2", "B U B", ["d[1]-B.mzML", None, "d[1]-B (2).mzML"]),
        ("skip1", "B", [None]),
    ],
)
def test_a_row_never_gets_the_sample_after_a_skipped_one(run, mzml, behaviour, listed, expected):
    samples = [(name, mzml) for name in "BUB"[: max(2, len(expected))]]
    converted = run(as_wiff("d[1].wiff", samples), stand_in(behaviour))
    entries = [SequenceEntry(order, "d[1]", name, "sample") for order, name in enumerate(listed.split())]
    found = allot("d[1].wiff", entries, converted).of_rows
    assert [getattr(each, "name", None) for each in found] == expected
    assert all("Error opening run" in each for each in found if isinstance(each, str))


def test_a_windows_command_line_keeps_its_backslashes():
    line = r""""C:\Program Files\pwiz\msconvert.exe" {input} -c \\lab\O'Brien\a.txt --filter "msLevel 1" -o={output}"""
    expected = [
        r"C:\Program Files\pwiz\msconvert.exe",
        "{input}",
        "-c",
        r"\\lab\O'Brien\a.txt",
        "--filter",
        "msLevel 1",
    ]
    assert converters.split_command(line, windows=True) == [*expected, "-o={output}"]


def test_the_newest_thermo_parser_is_found_in_its_folder_and_given_only_thermo_files(tmp_path, monkeypatch):
    write_parts(
        tmp_path, {f"ThermoRawFileParser-{version}/ThermoRawFileParser": b"" for version in ("1.4.9", "1.4.10")}
    )
    for name, value in {"PATH": "", "MSCONFIRM_CONVERTER": "", "PROGRAMFILES": tmp_path}.items():
        monkeypatch.setenv(name, str(value))
    found = converters.installed()
    program, *arguments = converters.converter_for(["a.raw"], found).arguments("IN", "OUT")
    assert "1.4.10" in program and arguments == ["-i=IN", "-b=OUT/converted.mzML", "-f=2"]
    for parts in (["a.raw/_FUNC001.DAT"], ["a.wiff"]):
        assert converters.converter_for(parts, found) is None
        assert "Install ProteoWizard for Windows on" in converters.obstacle(parts, found)
