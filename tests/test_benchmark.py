"""The benchmark still runs, at a fortieth of its size. No time is judged here."""

import re
import subprocess
import sys
from importlib.util import find_spec

import pytest

from benchmarks.__main__ import PARTS
from benchmarks.bench import Bench
from benchmarks.report import spread
from tests.support.processes import ROOT, missing


def require_the_peer():
    if not find_spec("pyopenms"):
        missing("pyOpenMS", "python run.py benchmark --help")


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    require_the_peer()
    return Bench(tmp_path_factory.mktemp("benchmark"), rounds=1, real_batches=[], shrink=40)


@pytest.mark.slow
@pytest.mark.parametrize("part", [name for name in PARTS if not name.startswith("real-")])
def test_a_part_gives_figures(bench, part):
    values = [figure.value for figure in PARTS[part](bench)]
    assert values
    assert [value for value in values if not re.search(r"\d", value) or re.search(r"\b(nan|inf)\b", value)] == []


def test_the_command_prints_a_table_and_its_status_says_whether_a_target_was_missed():
    require_the_peer()
    command = [sys.executable, "-m", "benchmarks", "--only=judging", "--rounds=1", "--shrink=40"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert re.search(r"^\| .+ \| [\d.]+ ms", done.stdout, re.MULTILINE), done.stderr
    assert done.returncode == int("NOT MET" in done.stdout)


def test_the_median_is_held_against_the_target():
    assert str(spread("Work", [9, 1, 2], "s", at_most=2)) == "| Work | 2 s (1 to 9) | ≤ 2 s | met |"
    assert str(spread("Work", [9, 1, 2], "×", at_least=3)) == "| Work | 2 × (1 to 9) | ≥ 3 × | NOT MET |"
