"""A real installation in a folder of its own, driven from outside."""

import json
import os
import re
import subprocess
import sys
from textwrap import dedent

import requests

from tests.support.processes import PATIENCE_S, ROOT, Service, free_port, wait_until

PASSWORD = "plum-Retention-window-41"


class Site:
    def __init__(self, folder, *, command=(sys.executable, ROOT / "manage.py"), **environment):
        """Keyword arguments are environment variables, such as REDIS_URL."""
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.data, self.command, self.port = folder, folder / "data", list(command), free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = {
            **os.environ,
            "MSCONFIRM_DATA": str(self.data),
            "MSCONFIRM_WORKER_JOBS": "2",
            **{name: str(value) for name, value in environment.items()},
        }
        self.services = []
        self._tokens = {}

    def start(self, *options):
        """Runs `serve` and waits until it answers."""
        self.server = self.spawn("serve", "--port", self.port, *options)
        self.server.wait_until(lambda: "Ctrl-C" in self.server.output, "the site's announcement")
        return self

    def spawn(self, *arguments, **environment):
        """Runs a command in the background."""
        log = self.folder / f"{len(self.services)}-{arguments[0]}.log"
        service = Service([*self.command, *arguments], log, cwd=self.folder, env=self.environment | environment)
        self.services.append(service)
        return service

    def spawn_gunicorn(self):
        command = [sys.executable, "-m", "gunicorn", "labsite.wsgi", f"--bind=127.0.0.1:{self.port}", "--threads=4"]
        self.services.append(Service(command, self.folder / "gunicorn.log", cwd=ROOT, env=self.environment))
        return self.services[-1]

    def stop(self):
        for service in self.services:
            service.kill()

    @property
    def output(self):
        return "\n".join(service.output for service in self.services)

    def manage(self, *arguments, stdin="", check=True):
        done = subprocess.run(
            [str(part) for part in (*self.command, *arguments)],
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            cwd=self.folder,
            env=self.environment,
            timeout=PATIENCE_S * 2,
        )
        assert not check or done.returncode == 0, f"{arguments[0]} failed:\n{done.stdout}\n{done.stderr}"
        return done

    def python(self, code):
        """Runs code with the site's settings and models, and returns what it leaves in `result`, through JSON."""
        script = f"result = None\n{dedent(code)}\nimport json\nprint(json.dumps(result, default=str))"
        return json.loads(
            self.manage("shell", "-v0", "-c", f"exec({script!r}, dict(globals()))").stdout.splitlines()[-1]
        )

    def create_user(self, name, role=None):
        """Makes the user once, with PASSWORD and by default the role of that name, and returns an API token."""
        if name not in self._tokens:
            done = self.manage(
                "create_user", name, "--role", role or name, "--password-stdin", "--token", stdin=PASSWORD
            )
            self._tokens[name] = done.stdout.splitlines()[-1]
        return self._tokens[name]

    def api(self, name="lims", role=None):
        """A session that sends that user's token."""
        session = Session(self.url)
        session.headers["Authorization"] = f"Bearer {self.create_user(name, role)}"
        return session

    def session(self, name="analyst", role=None):
        """A session that has logged in as a browser would, and sends the CSRF token."""
        self.create_user(name, role)
        session = Session(self.url)
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', session.get("/accounts/login/").text)[1]
        form = {"username": name, "password": PASSWORD, "csrfmiddlewaretoken": token}
        assert session.post("/accounts/login/", form, allow_redirects=False).status_code == 302
        session.headers["X-CSRFToken"] = session.cookies["csrftoken"]
        return session

    def log_in(self, page, name="analyst", role=None):
        """Logs a browser page in, in place of whoever was logged in."""
        self.create_user(name, role)
        page.context.clear_cookies()
        page.goto(f"{self.url}/accounts/login/")
        page.fill("input[name=username]", name)
        page.fill("input[name=password]", PASSWORD)
        page.press("input[name=password]", "Enter")
        page.wait_for_url(lambda url: "/accounts/login/" not in url)

    def wait_for_jobs(self):
        """Waits until no job is running or due."""
        code = """
            from confirm_app.jobs.leases import claimable
            from confirm_app.models import Job
            import time
            while Job.objects.filter(state="running").union(claimable().order_by()).exists():
                time.sleep(0.2)
        """
        self.python(code)

    def wait_for_log(self, text):
        wait_until(lambda: text in self.output, f"{text!r} in the log")


class Session(requests.Session):
    """Takes paths in place of URLs."""

    def __init__(self, base_url):
        super().__init__()
        self.base_url, self.trust_env = base_url, False

    def request(self, method, url, **options):
        options.setdefault("timeout", PATIENCE_S)
        return super().request(method, self.base_url + url if url.startswith("/") else url, **options)
