"""Each release's package, checked by a copy of the software with every message reworded and another peak finder."""

import ast
import json
import re
import shutil
import subprocess
import sys
import zipfile

import pytest

from confirm_app.evidence.verification import verify_package
from tests.stored.make import HERE
from tests.stored.test_stored import FORMATS
from tests.support.reports import packed

ROOT = HERE.parents[1]
ANOTHER_FINDER = """

from msgspec.structs import replace as _replace

_detect = detect


def detect(*arguments, **options):
    def larger(peak):
        return _replace(peak, ions=[ion and _replace(ion, area=1.02 * ion.area) for ion in peak.ions])

    first, *rest = _detect(*arguments, **options)
    return [_replace(first, candidates=[]), *(_replace(d, candidates=list(map(larger, d.candidates))) for d in rest)]
"""


def reworded(source):
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and re.search("[a-z] [a-z0-9]", node.value):
            node.value = node.value.swapcase()
    return ast.unparse(tree)


@pytest.fixture(scope="module")
def later(tmp_path_factory):
    """Runs that copy's verify_package."""

    def copy(name, *, other_finder):
        root = tmp_path_factory.mktemp(name)
        for part in ("confirm_app", "labsite"):
            shutil.copytree(ROOT / part, root / part, ignore=shutil.ignore_patterns("__pycache__"))
        for part in ("batch", "checks", "judging", "peaks", "standards"):
            for path in (root / "confirm_app/engine" / part).glob("*.py"):
                path.write_text(reworded(path.read_text("utf-8")), "utf-8")
        with (root / "confirm_app/engine/peaks/__init__.py").open("a") as file:
            file.write(ANOTHER_FINDER if other_finder else "")
        return root

    roots = {False: copy("reworded", other_finder=False), True: copy("disturbed", other_finder=True)}

    def verify(package, *options, other_finder=True):
        command = [sys.executable, "-m", "labsite", "verify_package", package, *options]
        return subprocess.run(command, cwd=roots[other_finder], capture_output=True, text=True, check=False)

    return verify


def files_of(name):
    with zipfile.ZipFile(HERE / name / "package.zip") as package:
        return {path: package.read(path) for path in package.namelist()}


@pytest.mark.parametrize("name", FORMATS)
def test_new_wording_alone_makes_no_difference(later, name):
    found = json.loads(later(HERE / name / "package.zip", "--format=json", other_finder=False).stdout)
    here = verify_package(HERE / name / "package.zip")
    assert found["intact"] and found["engine"] != here.engine
    assert found["other_engines"]["differences"] == here.other_engines.differences


@pytest.mark.parametrize("name", FORMATS)
def test_what_another_finder_finds_is_information(later, name):
    done = later(HERE / name / "package.zip")
    assert (done.returncode, done.stdout.startswith("Intact.")) == (0, True), done.stdout + done.stderr
    assert "events unchanged? Yes." in done.stdout and "from the raw data? Yes." in done.stdout
    assert "These are information, not faults." in done.stdout
    assert "verdict is recorded as 'identified', and recomputes as 'inconclusive'" in done.stdout
    listed = [line for line in done.stdout.splitlines() if line.startswith("   results/")]
    assert listed == sorted(listed, key=lambda line: ": verdict is" not in line) and ": verdict is" not in listed[-1]


@pytest.mark.parametrize("name", FORMATS)
def test_a_falsified_area_is_a_fault(later, name, tmp_path):
    files = files_of(name)
    first, rest = files["results/004.jsonl"].split(b"\n", 1)
    outcome = json.loads(first)
    outcome["peak"]["ions"][1]["area"] *= 1.001
    files["results/004.jsonl"] = json.dumps(outcome).encode() + b"\n" + rest
    done = later(packed(files, tmp_path, renew_manifest=True), "--format=json")
    found = json.loads(done.stdout)
    assert (done.returncode, found["intact"], found["figures"]["holds"]) == (1, False, False)
    assert re.search(r"in Reference: .*but the data file gives", found["figures"]["differences"][0])


@pytest.mark.parametrize("name", FORMATS[:2])
def test_an_unsigned_format_is_of_unknown_origin(later, name):
    package = HERE / name / "package.zip"
    assert "Its origin is unknown" in later(package).stdout
    found = verify_package(package, fingerprint="ab" * 32)
    assert (found.fingerprint, found.difference_count) == (None, 1) and "not signed" in found.differences[0]


@pytest.mark.parametrize(
    ("path", "old", "new", "named"),
    [
        ("decisions.json", b'"by": "analyst"', b'"by": "supervisor"', "names supervisor for a change by analyst"),
        ("sources/worklist_1_sequence.csv", b"Sample 001", b"Sample 009", "is not a file whose upload"),
        ("reports/R000001_v3.pdf", b"", b"%PDF", "no record of the package refers to it"),
        ("results.csv", b",identified,", b",inconclusive,", "results.csv does not state"),
    ],
)
def test_an_unsigned_package_is_held_against_itself(tmp_path, path, old, new, named):
    files = files_of("format-2")
    files[path] = files.get(path, b"").replace(old, new, 1)
    [difference] = verify_package(packed(files, tmp_path, renew_manifest=True)).differences
    assert named in difference
