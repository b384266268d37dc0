"""run.py beside a stand-in for manage.py, with requirements that need no package index."""

import json
import os
import runpy
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.processes import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a checkout")
    shutil.copy(ROOT / "run.py", folder)
    (folder / "requirements.txt").write_text("")
    (folder / "manage.py").write_text("import json, sys; print(json.dumps([sys.prefix, sys.argv[1:]])); sys.exit(3)")
    return folder


def run(checkout, *arguments):
    command = [sys.executable, "-I", "-S", checkout / "run.py", *arguments]  # only the standard library
    return subprocess.run(command, capture_output=True, text=True, env={**os.environ, "PIP_NO_INDEX": "1"})


def test_it_installs_once_and_hands_over(checkout):
    first = run(checkout)
    assert json.loads(first.stdout) == [str(checkout / ".venv"), ["serve"]]
    assert (first.returncode, "Installing" in first.stderr) == (3, True)
    second = run(checkout, "--port", "8001", "--demo")
    assert (json.loads(second.stdout)[1], second.stderr) == (["serve", "--port", "8001", "--demo"], "")
    assert json.loads(run(checkout, "backup", "there").stdout)[1] == ["backup", "there"]


def test_a_failed_installation_is_explained_and_tried_again(checkout):
    (checkout / "requirements.txt").write_text("./no-such-folder")
    for _ in range(2):
        done = run(checkout)
        assert (done.returncode, done.stdout, "could not be installed" in done.stderr) == (1, "", True)
    (checkout / "requirements.txt").write_text("# mended")
    assert run(checkout).returncode == 3


def test_two_first_commands_install_once(checkout):
    (checkout / "requirements.txt").write_text("# changed")
    with ThreadPoolExecutor() as pool:
        both = list(pool.map(lambda command: run(checkout, command), ["serve", "health"]))
    assert [done.returncode for done in both] == [3, 3]
    assert sum("Installing" in done.stderr for done in both) == 1


@pytest.mark.parametrize(
    ("options", "preset", "workers"),
    [
        ([], "", "2"),
        (["-n", "1"], "", "1"),
        (["-n0"], "", "none"),
        (["-p", "no:xdist"], "", "none"),
        (["--pdb"], "", "none"),
        ([], "-n 1", "1"),
    ],
)
def test_the_tests_run_in_parallel_unless_the_user_says_otherwise(tmp_path, monkeypatch, options, preset, workers):
    (tmp_path / "test_one.py").write_text(
        f"import os\ndef test(): assert os.environ.get('PYTEST_XDIST_WORKER_COUNT', 'none') == {workers!r}"
    )
    monkeypatch.setenv("PYTEST_ADDOPTS", preset)
    monkeypatch.setenv("PYTEST_XDIST_AUTO_NUM_WORKERS", "2")
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.delenv("PYTEST_XDIST_WORKER_COUNT", raising=False)
    plugin = [] if "no:xdist" in options else ["-p", "xdist"]
    defaults = runpy.run_path(ROOT / "run.py")["parallel_options"](options)
    command = [sys.executable, "-m", "pytest", *plugin, *defaults, *options]
    done = subprocess.run(command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert "1 passed" in done.stdout, done.stdout + done.stderr
