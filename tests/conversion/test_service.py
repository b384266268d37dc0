"""The script of Compose's converter, with the real msconvert in place of ProteoWizard's image."""

import os
import sys

import pytest

from confirm_app.conversion.allowance import Allowance
from confirm_app.conversion.converting import convert
from confirm_app.engine.errors import InputError
from confirm_app.readers.data.vendor import MSCONVERT_OPTIONS
from tests.support import compose
from tests.support.processes import ROOT, Service, wait_until
from tests.support.vendor_files import real_msconvert

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the container runs Linux")


def test_a_worker_hands_a_file_to_the_service_and_gets_it_back(tmp_path, simulated, monkeypatch):
    real_msconvert()
    spool, programs, described = tmp_path / "conversions", tmp_path / "bin", compose.services()["converter"]
    for folder in (spool, programs):
        folder.mkdir()
    for name, script in {"wine": 'echo "$@" >"$0.log"; exec "$@"', "mywine": "true"}.items():
        (programs / name).write_text(f"#!/bin/sh\n{script}\n")
        (programs / name).chmod(0o755)
    line = f'"{sys.executable}" -m confirm_app.conversion.handover "{spool}" {{input}} {{output}}'
    monkeypatch.setenv("MSCONFIRM_CONVERTER", line)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))

    def converted(name, path):
        (work := tmp_path / name).mkdir()
        return convert([name], lambda part: path, work, Allowance())

    with pytest.raises(InputError, match="'converter' is not running"):
        converted("early.raw", simulated.folder / "reference.mzML")
    script, mounted = next(each for each in described["volumes"] if "service.sh" in each).split(":")[:2]
    command = [{mounted: ROOT / script, "/conversions": spool}.get(word, word) for word in described["command"]]
    environment = {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    service = Service(list(map(str, command)), tmp_path / "service.log", env=environment)
    try:
        stack = compose.Stack(tmp_path, programs, {}, {"/conversions": spool})
        service.wait_until(lambda: stack.healthy("converter"), "the service")
        assert [each.name for each in converted("QC 1.raw", simulated.folder / "reference.mzML").outputs] == [
            "QC 1.mzML"
        ]
        assert MSCONVERT_OPTIONS.replace('"', "") in (programs / "wine.log").read_text()
        with pytest.raises(InputError, match=r"status 1.*don't know how to read bad\.raw"):
            converted("bad.raw", simulated.folder / "method.csv")
        wait_until(lambda: not any(path.is_dir() for path in spool.iterdir()), "the copies to be removed")
    finally:
        service.kill()
