"""The data folder lies on a small file system of its own, which only the site's processes can see."""

import json
import shutil
import socket
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests.support import lab
from tests.support.processes import ROOT, Service, listening

pytestmark = pytest.mark.slow

FILE = "sample_002.mzML"
FILL = """
    from contextlib import suppress
    from django.conf import settings
    with suppress(OSError), open(settings.DATA_DIR / "ballast", "wb", buffering=0) as ballast:
        while True:
            ballast.write(bytes(4096))
"""
FREE_LESS_THAN_THE_RESERVE = """
    import os
    from django.conf import settings
    ballast = settings.DATA_DIR / "ballast"
    os.truncate(ballast, ballast.stat().st_size - 6_000_000)
"""
FREE = "from django.conf import settings; (settings.DATA_DIR / 'ballast').unlink()"


@pytest.fixture
def cramped_site(new_site, saboteur, tmp_path):
    if not shutil.which("unshare") or subprocess.run(["unshare", "--mount", "true"], capture_output=True).returncode:
        pytest.skip("a small file system needs Linux and the right to mount: run the tests as root")
    (tmp_path / "disk").mkdir()
    script = 'mount -t tmpfs -o size=64m disk "$0" && echo mounted && exec sleep 1800'
    holder = Service(["unshare", "--mount", "sh", "-c", script, tmp_path / "disk"], tmp_path / "disk.log")
    holder.wait_until(lambda: "mounted" in holder.output, "the file system to be mounted")
    yield new_site(
        command=["nsenter", "--mount", "--target", holder.process.pid, sys.executable, ROOT / "manage.py"],
        MSCONFIRM_DATA=tmp_path / "disk",
        MSCONFIRM_DISK_RESERVE_MB=8,
        MSCONFIRM_JOB_LEASE_S=10,
        **saboteur.environment,
    )
    holder.kill()


def test_the_disk_fills_mid_batch(cramped_site, saboteur, simulated):
    site = cramped_site.start()
    saboteur.order(FILE, "hang")
    batch_id = lab.upload(site, simulated)
    saboteur.await_victim(FILE)
    site.python(FILL)
    saboteur.relent(FILE)
    site.wait_for_log("disk is full")
    assert "refused until space is freed" in site.manage("health", check=False).stdout

    site.python(FREE)
    lab.assert_judged_once(site, batch_id, simulated)


def test_an_upload_to_a_full_disk_says_what_to_do(cramped_site, simulated):
    site = cramped_site.start()
    api = site.api()
    method_id = lab.post_method(api, simulated)
    site.python(FILL)
    site.python(FREE_LESS_THAN_THE_RESERVE)

    refused = lab.post_batch(api, simulated, method_id)
    assert (refused.ok, "free some space" in refused.text) == (False, True)
    assert site.python("from confirm_app.models import Batch; result = Batch.objects.count()") == 0

    site.python(FREE)
    lab.assert_judged_once(site, lab.post_batch(api, simulated, method_id).json()["id"], simulated)


@pytest.mark.parametrize("server", ["waitress", "gunicorn"])
def test_an_upload_larger_than_the_free_space_gets_507_at_once(cramped_site, server):
    site = cramped_site
    if server == "waitress":
        site.start("--no-worker")
    else:
        site.manage("migrate")
        gunicorn = [*site.command[:-1], "-m", "gunicorn", f"--chdir={ROOT}", f"--bind=127.0.0.1:{site.port}"]
        command = [*gunicorn, "--threads=4", "labsite.wsgi"]
        site.services.append(Service(command, site.folder / "gunicorn.log", env=site.environment))
        site.services[-1].wait_until(lambda: listening(site.port), "gunicorn listening")
    api = site.api()

    with socket.create_connection(("127.0.0.1", site.port), timeout=60) as connection:
        connection.sendall(b"POST /batches/new/ HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 100000000\r\n\r\n")
        assert connection.recv(100).startswith(b"HTTP/1.1 507")  # before any of the body
    with closing(HTTPConnection("127.0.0.1", site.port, timeout=60)) as client:  # as a browser, it first sends all
        client.request("POST", "/api/v1/batches/", bytes(100_000_000), dict(api.headers))
        refused = client.getresponse()
        assert (refused.status, json.load(refused)["code"]) == (507, "disk_full")
    if server == "waitress":  # it alone keeps a body of unstated size
        assert api.post("/api/v1/batches/", data=(bytes(1_000_000) for _ in range(100))).status_code == 507
    assert api.get("/api/v1/batches/").json()["results"] == []


def test_a_read_only_folder_for_files_is_named(cramped_site, simulated):
    site = cramped_site.start("--no-worker")
    api = site.api()
    method_id = lab.post_method(api, simulated)
    files = site.environment["MSCONFIRM_DATA"] + "/files"
    subprocess.run([*map(str, site.command[:-2]), "mount", "--bind", "-o", "ro", files, files], check=True)

    refused = lab.post_batch(api, simulated, method_id)
    assert (refused.status_code, "cannot be written (Read-only file system)" in refused.text) == (503, True)
    assert "cannot be written" in site.manage("health", check=False).stdout
