"""Every place for large jobs is taken."""

import pytest

from tests.support import lab
from tests.support.processes import wait_until

pytestmark = pytest.mark.slow

FILE = "sample_002.mzML"


def test_a_small_job_does_not_wait_behind_a_batch(new_site, saboteur, simulated):
    site = new_site(MSCONFIRM_WORKER_JOBS=1, **saboteur.environment).start()
    saboteur.order(FILE, "hang")
    batch_id = lab.upload(site, simulated)
    saboteur.await_victim(FILE)

    lab.call(site, "ask_for_analytes", simulated.sha256("reference.mzML"))
    wait_until(lambda: lab.call(site, "job_states", "method_proposals") == ["done"], "the proposal", timeout_s=60)
    assert {"running", "waiting"} <= set(lab.call(site, "job_states", "measure"))

    saboteur.relent(FILE)
    lab.assert_judged_once(site, batch_id, simulated)
