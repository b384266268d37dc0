"""Processes die in the middle of a file."""

import os
import signal

import pytest

from tests.support import lab
from tests.support.processes import running, wait_until

pytestmark = pytest.mark.slow

FILE = "sample_002.mzML"


def test_a_worker_is_killed_mid_file(new_site, saboteur, simulated):
    site = new_site(MSCONFIRM_JOB_LEASE_S=10, **saboteur.environment).start()
    saboteur.order(FILE, "hang")
    batch_id = lab.upload(site, simulated)
    reader = saboteur.await_victim(FILE)
    reader.parent().kill()
    wait_until(lambda: not running(reader), "the job's process to follow its worker")
    saboteur.relent(FILE)

    assert lab.assert_judged_once(site, batch_id, simulated)["most_attempts"] > 1
    assert "Starting another" in site.output
    assert f"batch={batch_id} job=" in site.output


def test_the_whole_site_is_killed_mid_batch_and_restarted(new_site, saboteur, simulated):
    site = new_site(**saboteur.environment).start()
    saboteur.order(FILE, "hang")
    batch_id = lab.upload(site, simulated)
    saboteur.await_victim(FILE)
    site.server.kill()

    site.start()
    wait_until(lambda: len(saboteur.victims(FILE)) == 2, "work on the file to resume", timeout_s=60)
    saboteur.relent(FILE)
    lab.assert_judged_once(site, batch_id, simulated)


@pytest.mark.skipif(os.name == "nt", reason="a test cannot press Ctrl-C in another console")
def test_ctrl_c_stops_everything_and_hands_the_file_back(new_site, saboteur, simulated):
    site = new_site(MSCONFIRM_JOB_LEASE_S=3000, **saboteur.environment).start()
    saboteur.order(FILE, "hang")
    batch_id = lab.upload(site, simulated)
    saboteur.await_victim(FILE)
    family = site.server.family()
    for process in family:  # as a terminal does
        process.send_signal(signal.SIGINT)
    wait_until(lambda: not any(map(running, family)), "every process to end")
    assert site.server.process.wait() == 0
    assert "Traceback" not in site.output

    saboteur.relent(FILE)
    assert lab.assert_judged_once(site.start(), batch_id, simulated)["most_attempts"] == 1
