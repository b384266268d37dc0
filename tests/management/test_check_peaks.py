import json
import os
import subprocess
import sys
from io import StringIO
from pathlib import Path

import msgspec
import pytest
from django.core.management import call_command

from tests.support.peak_tables import ISO, WADA, table, transitions

ROOT = Path(__file__).resolve().parents[2]
FAILING = table(WADA, transitions(100, 60), transitions(100, 70.04), name="Two\nlines")


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "peaks.json"
    path.write_bytes(msgspec.json.encode([FAILING, table(ISO, transitions(100, 60))]))
    return path


def test_json_needs_no_database_and_exits_with_zero_whatever_the_verdicts(file, tmp_path):
    command = [sys.executable, ROOT / "manage.py", "check_peaks", file, "--format", "json"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"MSCONFIRM_DATA": str(tmp_path / "data")})
    assert done.returncode == 0, done.stderr
    assert [result["verdict"] for result in json.loads(done.stdout)] == ["not_identified", "identified"]
    assert not (tmp_path / "data").exists()


def test_the_table_for_people(file):
    out = StringIO()
    call_command("check_peaks", str(file), stdout=out)
    lines = [" ".join(line.split()) for line in out.getvalue().splitlines()]
    assert lines[0] == "Two lines: not identified under WADA TD2023IDCR"
    assert "ion ratio Table 1 320 > 230 FAIL 70.04 50.00 70.00 Ion ratio is outside its window" in lines
    assert any(line.startswith("Points: 4 (Precursor m/z 320: 1;") for line in lines)


@pytest.mark.parametrize(
    ("content", "message"), [(None, "cannot be read"), ("{", "line 1"), ("{}", "standard: is required")]
)
def test_unusable_input_gives_status_two(tmp_path, content, message):
    path, out, errors = tmp_path / "peaks.json", StringIO(), StringIO()
    if content:
        path.write_text(content)
    with pytest.raises(SystemExit) as caught:
        call_command("check_peaks", str(path), stdout=out, stderr=errors)
    assert (caught.value.code, out.getvalue()) == (2, "")
    assert errors.getvalue().startswith(f"{path}: {message}")


@pytest.mark.parametrize("form", ["table", "json"])
def test_the_technique_may_be_written_in_capitals(tmp_path, form):
    data = json.loads(msgspec.json.encode(FAILING))
    data["technique"] |= {"separation": "LC", "ionization": "Esi", "acquisition": "SRM"}
    path, out = tmp_path / "peaks.json", StringIO()
    path.write_text(json.dumps([data]))
    call_command("check_peaks", str(path), format=form, stdout=out)
    assert "not identified" in out.getvalue().replace("_", " ")


def test_a_code_page_is_named(file):
    file.write_bytes(file.read_bytes().replace(b"Two", b"Cr\xe8me"))
    said = StringIO()
    call_command("check_peaks", str(file), stdout=StringIO(), stderr=said)
    assert "Windows-1252" in said.getvalue() and "Crème" in said.getvalue()
