"""A real Celery worker."""

import sys

import pytest

from tests.support import lab
from tests.support.processes import ROOT, Service, wait_until

WORKER_ALIVE = "from confirm_app import jobs; result = jobs.workers_alive()"


@pytest.mark.parametrize("broker", ["embedded", "redis"])
def test_a_message_wakes_the_worker(new_site, simulated, request, broker):
    redis = {"REDIS_URL": request.getfixturevalue("redis_server").url} if broker == "redis" else {}
    site = new_site(MSCONFIRM_JOB_POLL_S=100_000, **redis).start()
    wait_until(lambda: site.python(WORKER_ALIVE), "the worker")
    api = site.api()
    lab.await_results(api, lab.post_batch(api, simulated, lab.post_method(api, simulated)), simulated)


@pytest.mark.slow
def test_celerys_own_command_runs_a_worker(new_site, redis_server, simulated):
    site = new_site(REDIS_URL=redis_server.url)
    site.manage("migrate")
    command = [sys.executable, "-m", "celery", "-A", "labsite", "worker"]
    site.services.append(worker := Service(command, site.folder / "celery.log", cwd=ROOT, env=site.environment))
    lab.assert_judged_once(site, lab.upload(site, simulated), simulated)
    worker.process.terminate()
    wait_until(lambda: worker.process.poll() is not None, "the worker to stop")
    assert not site.python(WORKER_ALIVE)


@pytest.mark.slow
def test_a_worker_on_another_machine_needs_only_database_redis_and_bucket(
    new_site, postgresql, redis_server, s3, simulated
):
    shared = {f"MSCONFIRM_{name}": value for name, value in s3.new_bucket().items()}
    shared |= {"DATABASE_URL": postgresql.new_database(), "REDIS_URL": redis_server.url}
    site = new_site(**shared).start("--no-worker")
    batch_id = lab.upload(site, simulated)
    assert "No worker is running" in site.manage("health", check=False).stdout

    without_key = new_site(**shared).manage("worker", check=False)
    assert (without_key.returncode, "MSCONFIRM_AUDIT_KEY" in without_key.stderr) == (2, True)

    new_site(MSCONFIRM_AUDIT_KEY=(site.data / "audit.key").read_text(), **shared).spawn("worker")
    lab.assert_judged_once(site, batch_id, simulated)
    assert not (site.data / "files").exists()
