"""The package as a laboratory gets it: built, and installed in a clean environment outside the checkout."""

import os
import re
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import psycopg
import pytest

from tests.support import lab
from tests.support.compose import Stack
from tests.support.processes import ROOT, free_port, missing, program, wait_until
from tests.support.site import PASSWORD, Session

pytestmark = pytest.mark.slow


def run(*command, **options):
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)  # the sdist, and from it the wheel
    (wheel,) = folder.glob("*.whl")
    run(sys.executable, "-m", "venv", "--without-pip", folder / "environment")
    programs = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
    install = [sys.executable, "-m", "pip", "--python", programs.parent, "install", "--no-compile", wheel]
    done = subprocess.run(install, capture_output=True, text=True)
    if done.returncode and "onnection" in done.stderr:
        missing("A package index", "connect to the network")
    assert done.returncode == 0, done.stderr
    return SimpleNamespace(wheel=wheel, programs=programs)


def test_the_wheel_has_every_file_of_the_site(installed):
    places = {"confirm_app": "", "labsite": "", "templates": "labsite/", "static": "labsite/"}
    wanted = {
        prefix + path.relative_to(ROOT).as_posix()
        for folder, prefix in places.items()
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert {name for name in zipfile.ZipFile(installed.wheel).namelist() if ".dist-info/" not in name} == wanted


def test_a_git_url_gives_a_wheel_with_templates_and_styles(tmp_path):
    program("git", "apt install git")
    if not (ROOT / ".git").exists():
        pytest.skip("this is no git checkout")
    options = ["--no-deps", "--no-build-isolation", "--no-cache-dir", "--wheel-dir", tmp_path]
    run(sys.executable, "-m", "pip", "wheel", *options, f"git+{ROOT.as_uri()}")
    names = zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist()
    assert "labsite/templates/base.html" in names
    assert any(re.fullmatch(r"labsite/static/.*\.css", name) for name in names)


def test_msconfirm_serve_does_the_main_job(installed, new_site, simulated, page):
    site = new_site(command=[installed.programs / "msconfirm"], PYTHONPATH="").start()
    assert str(ROOT) not in site.python("import confirm_app; result = confirm_app.__file__")
    api = site.api()
    response = lab.post_batch(api, simulated, lab.post_method(api, simulated))
    results = lab.await_results(api, response, simulated)
    result = next(result for result in results if result["verdict"] == "identified")

    site.log_in(page)
    page.goto(f"{site.url}/results/{result['id']}/")
    page.locator(".js-plotly-plot .scatterlayer path").first.wait_for(state="attached")
    assert page.evaluate("[...document.styleSheets].some(sheet => sheet.href && sheet.cssRules.length)")
    assert site.session().get(f"/injections/{result['injection']}/report.pdf").content.startswith(b"%PDF")


@pytest.mark.skipif(os.name == "nt", reason="the services run in Linux containers")
def test_the_compose_services_do_the_main_job(installed, postgresql, simulated, tmp_path, request):
    program("redis-server", "apt install redis-server")
    web_port, dot_env = free_port(), {"POSTGRES_PASSWORD": postgresql.password, "REDIS_PASSWORD": "chosen-by-the-test"}
    dot_env["MSCONFIRM_SITE_URL"] = "https://msconfirm.example"
    places = {
        "@database:": "@127.0.0.1:",
        "@redis:": "@127.0.0.1:",
        "0.0.0.0": "127.0.0.1",
        "5432": postgresql.port,
        "6379": free_port(),
        "8000": web_port,
        "/data": tmp_path / "data",
        "/backup": tmp_path / "backup",
    }
    stack = Stack(tmp_path, f"{installed.programs}{os.pathsep}{postgresql.programs}", dot_env, places)
    request.addfinalizer(stack.down)
    with psycopg.connect(postgresql.url(), autocommit=True) as connection:
        connection.execute("CREATE DATABASE msconfirm")  # as the image does for POSTGRES_DB
    assert stack.healthy("database")
    stack.up("redis", "--bind", "127.0.0.1")
    assert stack.run("migrate").returncode == 0
    assert [stack.healthy(name) for name in ("web", "worker", "scheduler")] == [False] * 3
    services = [stack.up(name) for name in ("web", "worker", "worker", "scheduler")]
    wait_until(lambda: "2 running" in stack.run("web", "msconfirm", "health").stdout, "both workers")

    create_user = ["msconfirm", "create_user", "lims", "--role", "lims", "--password-stdin", "--token"]
    token = stack.run("web", *create_user, stdin=PASSWORD).stdout.splitlines()[-1]
    api = Session(f"http://127.0.0.1:{web_port}")
    assert api.get("/api/v1/batches/", allow_redirects=False).headers["Location"].startswith("https://")
    api.headers.update({"Authorization": f"Bearer {token}", "X-Forwarded-Proto": "https"})  # as the proxy would
    lab.await_results(api, lab.post_batch(api, simulated, lab.post_method(api, simulated)), simulated)
    for command in (
        ["check", "--deploy", "--fail-level", "WARNING"],
        ["health"],
        ["verify_audit"],
        ["backup", "/backup"],
    ):
        done = stack.run("web", "msconfirm", *command)
        assert done.returncode == 0, done.stdout + done.stderr

    assert [stack.stop(service) for service in services] == [0] * 4
    assert not stack.healthy("worker")
    logs = "".join(service.output for service in services)
    assert [secret for secret in (token, postgresql.password, dot_env["REDIS_PASSWORD"]) if secret in logs] == []
