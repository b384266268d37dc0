import pytest

from tests.support import lab
from tests.support.processes import wait_until
from tests.support.site import Session

pytestmark = pytest.mark.slow

FILE = "sample_002.mzML"


def test_postgresql_restarts_mid_batch(new_site, own_postgresql, redis_server, saboteur, simulated):
    servers = {"DATABASE_URL": own_postgresql.new_database(), "REDIS_URL": redis_server.url}
    site = new_site(MSCONFIRM_JOB_LEASE_S=10, **servers, **saboteur.environment).start()
    analyst, visitor = site.session("analyst"), Session(site.url)
    saboteur.order(FILE, "hang")
    batch_id = lab.upload(site, simulated)
    saboteur.await_victim(FILE)

    own_postgresql.stop()
    saboteur.relent(FILE)
    site.wait_for_log("The database cannot be used at the moment")
    assert visitor.get("/healthz").status_code == 503
    page = analyst.get("/status/")
    assert (page.status_code, "Try again in a minute" in page.text) == (503, True)

    own_postgresql.start()
    wait_until(lambda: visitor.get("/healthz").ok, "the site to serve again")
    lab.assert_judged_once(site, batch_id, simulated)
    assert analyst.get("/status/", allow_redirects=False).status_code == 200
    assert own_postgresql.password not in site.output
