"""The site's connections to Redis and PostgreSQL, and its embedded broker."""

import os
import sqlite3
from contextlib import closing

import psycopg
import pytest

from tests.support import lab
from tests.support.certificates import self_signed
from tests.support.processes import wait_until
from tests.support.servers import Redis

BROKER = "from confirm_app.operations import health; result = health._broker()"


def test_the_certificate_of_redis_is_verified(new_site, tmp_path):
    certificate, key = self_signed(tmp_path, "localhost")
    server = Redis(tmp_path).start(tls=(certificate, key))
    by_address = server.url.replace("redis://", "rediss://")
    by_name = by_address.replace("127.0.0.1", "localhost")
    try:
        _, state, detail = new_site(REDIS_URL=by_name).python(BROKER)
        assert (state, "certificate is not trusted" in detail) == ("down", True)
        _, state, detail = new_site(REDIS_URL=by_address, MSCONFIRM_REDIS_CA_FILE=certificate).python(BROKER)
        assert (state, "mismatch" in detail, server.password in detail) == ("down", True, False)
        assert new_site(REDIS_URL=by_name, MSCONFIRM_REDIS_CA_FILE=certificate).python(BROKER)[1] == "ok"
    finally:
        server.stop()


def test_any_name_of_the_data_folder_holds_the_broker(new_site, tmp_path):
    data = tmp_path / "lab" / "50%25; why? #1".replace("?", "" if os.name == "nt" else "?")
    new_site(MSCONFIRM_DATA=data).python("from confirm_app.tasks import work; work.delay('bulk')")
    assert list(data.parent.iterdir()) == [data]
    with closing(sqlite3.connect(data / "broker.sqlite3")) as broker:
        assert broker.execute("SELECT count(*) FROM messages").fetchone() == (1,)


@pytest.mark.slow
def test_a_worker_holds_a_connection_for_each_job_and_three_more(new_site, postgresql, simulated):
    url = postgresql.new_database()
    site = new_site(DATABASE_URL=url, MSCONFIRM_WORKER_JOBS=4).start("--no-worker")
    batch_id = lab.upload(site, simulated)
    site.spawn("worker", PGAPPNAME="the worker")
    counts = []
    with psycopg.connect(url, autocommit=True) as watcher:

        def connections():
            query = "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'the worker'"
            counts.append(watcher.execute(query).fetchone()[0])
            return counts[-1]

        def finished():
            connections()
            return not watcher.execute("SELECT 1 FROM confirm_app_job WHERE state IN ('waiting', 'running')").fetchone()

        wait_until(finished, "the batch", interval_s=0.02)
        assert 3 < max(counts) <= 4 + 3
        wait_until(lambda: connections() <= 3, "the idle slots to disconnect")
    lab.assert_judged_once(site, batch_id, simulated)
