"""The product on Python for Windows. `.ci/windows` prepares Wine and runs this file, which other runs leave out."""

import json
import os
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

from confirm_app import __version__
from tests.support import lab, vendor_files
from tests.support.processes import ROOT, listening, wait_until
from tests.support.site import PASSWORD, Site

WINE = ["bash", "-c", 'exec wine "$@" > >(cat) 2> >(cat >&2)', "wine"]  # Wine 8 takes pipes, but no log file
COMMAND = [*WINE, os.environ["WINDOWS_PYTHON"], Path(os.environ["WINDOWS_PRODUCT"], "run.py")]


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


def new_site(folder):
    python, converter = map(windows_path, (os.environ["WINDOWS_PYTHON"], ROOT / "tests/support/stand_in_converter.py"))
    return Site(
        folder,
        command=COMMAND,
        MSCONFIRM_DATA=windows_path(folder / "data"),
        MSCONFIRM_ALLOWED_HOSTS="lab_pc",
        MSCONFIRM_CONVERTER=f'"{python}" "{converter}" work {{input}} {{output}}',
    )


def pythons():
    """Wine's processes are not children of the one that started them."""
    found = psutil.process_iter(["name", "environ", "status"])
    ours = (one for one in found if (one.info["environ"] or {}).get("WINEPREFIX") == os.environ["WINEPREFIX"])
    return [one for one in ours if one.info["name"] == "python.exe" and one.info["status"] != psutil.STATUS_ZOMBIE]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    done = subprocess.run([*COMMAND, "version"], input="", capture_output=True, text=True)  # installs the packages
    assert done.stdout.strip() == __version__, done.stderr
    site = new_site(tmp_path_factory.mktemp("wine") / "Labor Zürich").start()
    yield site
    print(site.output)


@pytest.fixture(scope="module")
def results(site, simulated):
    api = site.api()
    return lab.await_results(api, lab.post_batch(api, simulated, lab.post_method(api, simulated)), simulated)


def test_a_batch_gives_a_report_and_a_package_that_verifies(site, results):
    api, result = site.api(), next(result for result in results if result["verdict"] == "identified")
    assert api.get(f"/api/v1/injections/{result['injection']}/pdf/").content.startswith(b"%PDF")
    package = site.folder / "evidence.zip"
    package.write_bytes(api.get(f"/api/v1/batches/{result['batch']}/package/").content)
    site.manage("verify_package", windows_path(package))


def test_a_backup_is_restored_and_verifies(site, results, tmp_path):
    site.manage("backup", windows_path(tmp_path / "backup"))
    restored = new_site(tmp_path / "restored")
    restored.manage("restore", windows_path(tmp_path / "backup"))
    restored.manage("verify_audit")


def test_a_computers_name_may_have_an_underscore(site):
    assert site.api().get("/accounts/login/", headers={"Host": f"LAB_PC:{site.port}"}).status_code == 200


def test_a_piped_password_keeps_its_letters(site):
    password = f"Δ9-ü-{PASSWORD}"
    site.manage("create_user", "piped", "--role", "auditor", "--password-stdin", stdin=password)
    assert site.python(f"result = User.objects.get(username='piped').check_password({password!a})")


def test_a_watched_folder_with_a_greek_name_and_vendors_files_gives_results(site, results, simulated, tmp_path):
    vendor_files.write_parts(tmp_path / "Δ9-THC", vendor_files.from_instruments(simulated.folder))
    options = ["--method", "Simulated", "--user", "lims", "--settle", "0", "--once"]
    assert "Δ9-THC" in site.manage("watch", windows_path(tmp_path), *options).stdout
    api = site.api()
    (path,) = (
        f"/api/v1/batches/{b['id']}/" for b in api.get("/api/v1/batches/").json()["results"] if "Δ9" in b["name"]
    )
    wait_until(lambda: api.get(path).json()["status"] not in ("queued", "processing"), "the batch", interval_s=1)
    rows = api.get(f"{path}results/").json()["results"]
    found = sorted([row["name"], row["analyte"], row["verdict"]] for row in rows if row["verdict"])
    assert found == vendor_files.true_verdicts(simulated)


def test_evaluate_takes_more_jobs_than_windows_can_wait_for(site, tmp_path):
    many = lab.simulate(tmp_path, samples=62, analytes=1)
    options = ["--standard", "wada-td2023idcr", "--jobs", "64", "--format", "json"]
    rows = json.loads(site.manage("evaluate", windows_path(tmp_path), *options).stdout)["results"]
    assert sorted([row["file"], row["analyte"], row["verdict"]] for row in rows if row["verdict"]) == many.verdicts


def test_ctrl_c_stops_every_process(site):
    started = pythons()
    assert len(started) >= 3  # run.py, the web server and the worker
    for process in started:  # as a console does
        process.send_signal(signal.SIGINT)
    assert site.server.process.wait(60) == 0
    wait_until(lambda: not pythons(), "every process to end")
    assert "Stopped." in site.output and "Traceback" not in site.output and not listening(site.port)
