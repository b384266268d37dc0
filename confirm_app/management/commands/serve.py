import os
import socket
from typing import Any

from django.conf import settings
from django.core.management import CommandParser, call_command
from django.db import connection

from confirm_app import __version__
from confirm_app.actions.accounts import first_admin_link
from confirm_app.audit.key import require_audit_key
from confirm_app.jobs.scheduler import running_scheduler
from confirm_app.management.site_command import SiteCommand
from confirm_app.operations.database import preparing
from confirm_app.operations.serve import embedded_worker, listen, start_web_server
from confirm_app.operations.stopping import StopRequest


class Command(SiteCommand):
    help = "Prepares the database, then runs the site and one worker until you press Ctrl-C."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
        parser.add_argument("--demo", action="store_true", help="load simulated batches and print logins for them")
        parser.add_argument(
            "--no-worker", action="store_true", help="start no worker; use this if you start the workers yourself"
        )

    def handle(self, *args: Any, host: str, port: int, demo: bool, no_worker: bool, **options: Any) -> None:
        with listen(host, port) as listener:
            if not os.environ.get("MSCONFIRM_SITE_URL"):
                self._set_site_url(host, listener.getsockname()[1])
            call_command("migrate", verbosity=0, interactive=False, stdout=self.stdout)
            require_audit_key()
            if demo:  # for the worker, whose line about each simulated file would push the logins off the screen
                os.environ.setdefault("MSCONFIRM_LOG_LEVEL", "WARNING")
            with embedded_worker(enabled=not no_worker) as revive_worker, running_scheduler():
                logins = self._load_demo() if demo else []
                link = first_admin_link()
                connection.close()
                web_server = start_web_server(listener)
                stop = StopRequest()
                self._announce(link, logins)
                while not stop.made and web_server.is_alive():
                    revive_worker()
                    stop.pause()
            web_server.release_listener()
        self.say("Stopped.")

    def _set_site_url(self, host: str, port: int) -> None:
        name = socket.gethostname().lower() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        settings.SITE_URL = os.environ["MSCONFIRM_SITE_URL"] = f"http://{name}:{port}"
        settings.ALLOWED_HOSTS.append(name)

    def _load_demo(self) -> list[tuple[str, str]]:
        from confirm_app.actions.demo import load_demo

        self.say("Loading the simulated batches ...")
        with preparing():
            return load_demo()

    def _announce(self, link: str | None, logins: list[tuple[str, str]]) -> None:
        self.say(f"MS Confirm {__version__} is running at {settings.SITE_URL}/")
        self.say(f"Its data are in {settings.DATA_DIR}")
        if link:
            self.say(f"\nCreate the administrator with this one-time link:\n  {settings.SITE_URL}{link}")
        if logins:
            self.say("\nLogins for the simulated batches (user name, password):")
            for name, password in logins:
                self.say(f"  {name:<18}{password}")
        self.say("\nPress Ctrl-C to stop.")
