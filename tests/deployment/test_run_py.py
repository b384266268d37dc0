"""run.py beside a stand-in for manage.py, with requirements that need no package index."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support.processes import ROOT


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
