import re
import socket

import pytest

from confirm_app.simulation.history import RUNS
from tests.support.processes import running, wait_until
from tests.support.site import Session


def test_a_first_start_prints_the_address_and_a_working_link(site):
    assert f"running at {site.url}/" in site.server.output
    visitor = Session(site.url)
    assert visitor.get("/healthz").json() == {"status": "ok"}
    link = re.search(r"one-time link:\s+(\S+)", site.server.output)[1]
    page = visitor.get(link, allow_redirects=False)
    assert (page.status_code, 'type="password"' in page.text) == (200, True)
    assert visitor.get(re.search(r'href="(/static/[^"]+\.css)"', page.text)[1]).ok


def test_a_busy_port_gets_a_plain_message(new_site):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        done = new_site().manage("serve", "--port", port, check=False)
    assert done.returncode == 2
    assert done.stderr.startswith(f"Port {port} is in use.")
    assert len(done.stderr.splitlines()) == 1


@pytest.mark.slow
def test_nothing_outlives_a_killed_server(new_site):
    site = new_site().start()
    wait_until(lambda: len(site.server.family()) >= 5, "the worker and its children")
    family = site.server.family()
    site.server.process.kill()
    wait_until(lambda: not any(map(running, family)), "every process to end")


@pytest.mark.slow
def test_the_demo_prints_logins_for_a_judged_batch(new_site):
    site = new_site().start("--demo")
    logins = re.findall(r"^  (\S+) +(\S+)$", site.server.output, re.MULTILINE)
    site.wait_for_jobs()
    roles, batches = site.python(f"""
        from confirm_app.models import Batch, User
        users = [(User.objects.get(username=name), password) for name, password in {logins}]
        roles = sorted(user.role for user, password in users if user.check_password(password))
        result = roles, list(Batch.objects.values_list("status", "simulated"))
    """)
    assert {"analyst", "supervisor"} <= set(roles)
    assert site.server.output.endswith("Press Ctrl-C to stop.\n")  # so the logins are still on the screen
    assert batches == [["in_review", True]] * (4 + RUNS)
