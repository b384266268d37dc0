"""The data folder lies on a small file system of its own, which only the site's processes can see."""

import shutil
import subprocess
import sys

import pytest

from tests.support import lab
from tests.support.processes import ROOT, Service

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
