"""Redis fails, or repeats itself."""

import pytest

from tests.support import lab
from tests.support.processes import wait_until

pytestmark = pytest.mark.slow

FILE = "sample_002.mzML"


def test_redis_is_down_at_upload(new_site, redis_server, simulated):
    site = new_site(REDIS_URL=redis_server.url).start()
    api = site.api()
    method_id = lab.post_method(api, simulated)
    redis_server.stop()

    response = lab.post_batch(api, simulated, method_id)
    lab.await_results(api, response, simulated)
    lab.assert_judged_once(site, response.json()["id"], simulated)
    health = site.manage("health", check=False)
    assert (health.returncode, "Redis cannot be reached" in health.stdout) == (1, True)
    assert redis_server.password not in site.output


def test_redis_is_emptied_mid_batch(new_site, redis_server, saboteur, simulated):
    site = new_site(REDIS_URL=redis_server.url, MSCONFIRM_WORKER_JOBS=1, **saboteur.environment).start()
    saboteur.order(FILE, "hang")
    batch_id = lab.upload(site, simulated)
    saboteur.await_victim(FILE)
    redis_server.client.flushall()
    redis_server.client.client_kill_filter(_type="normal", skipme=True)
    saboteur.relent(FILE)
    lab.assert_judged_once(site, batch_id, simulated)


def test_a_task_is_delivered_twice(new_site, redis_server, postgresql, simulated):
    site = new_site(REDIS_URL=redis_server.url, DATABASE_URL=postgresql.new_database()).start("--no-worker")
    batch_id = lab.upload(site, simulated)
    site.python("from confirm_app.tasks import work; work.delay('bulk')")
    messages = redis_server.client.lrange("msconfirm", 0, -1)
    redis_server.client.rpush("msconfirm", *messages * 10)
    site.spawn("worker")
    site.spawn("worker")

    assert lab.assert_judged_once(site, batch_id, simulated)["most_attempts"] == 1
    wait_until(lambda: redis_server.client.llen("msconfirm") == 0, "the copies to be consumed")


def test_a_frozen_worker_wakes_after_another_has_done_its_file(new_site, saboteur, simulated):
    site = new_site(MSCONFIRM_JOB_LEASE_S=10, MSCONFIRM_WORKER_JOBS=1, **saboteur.environment).start("--no-worker")
    saboteur.order(FILE, "hang")
    batch_id = lab.upload(site, simulated)
    site.spawn("worker")
    reader = saboteur.await_victim(FILE)
    worker = reader.parent()
    # While this holds SQLite's write lock, the worker cannot be frozen with it.
    site.python(f"""
        import psutil
        from django.db import transaction
        with transaction.atomic():
            psutil.Process({worker.pid}).suspend()
            psutil.Process({reader.pid}).suspend()
    """)
    saboteur.relent(FILE)
    site.spawn("worker")
    lab.assert_judged_once(site, batch_id, simulated)

    reader.resume()
    site.wait_for_log("Discarded the work")
    worker.resume()
    lab.assert_judged_once(site, batch_id, simulated)
