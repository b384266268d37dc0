from pathlib import Path
from time import monotonic
from typing import Any

from django.core.management import CommandParser
from django.db import InterfaceError, OperationalError, connection

from confirm_app.audit.key import require_audit_key
from confirm_app.errors import Refused
from confirm_app.management.site_command import SiteCommand
from confirm_app.models import Method, User
from confirm_app.operations.database import require_current
from confirm_app.operations.stopping import StopRequest
from confirm_app.operations.watching import Watcher
from confirm_app.permissions import Permission, may

LONGEST_PAUSE_S = 10


class Command(SiteCommand):
    help = "Makes a batch from each folder that contains a worklist and all its files, and has stopped changing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "folder", type=Path, help="the folder in which the instrument makes a subfolder for each batch"
        )
        parser.add_argument(
            "--method",
            required=True,
            help="the method's name or id; each batch takes the latest version that is not retired",
        )
        parser.add_argument("--user", required=True, help="the account in whose name the batches are made")
        parser.add_argument(
            "--settle",
            type=float,
            default=60,
            metavar="SECONDS",
            help="how long a folder must stay unchanged (default: 60)",
        )
        parser.add_argument("--once", action="store_true", help="process the folders that are there now, then stop")

    def handle(self, *args: Any, **options: Any) -> None:
        require_current()
        require_audit_key()
        folder, settle_s = options["folder"].resolve(), options["settle"]
        if not folder.is_dir():
            raise Refused(f"There is no folder {folder}.")
        if not 0 <= settle_s <= 86400:
            raise Refused("--settle must be between 0 and 86400 seconds.")
        method = _method(options["method"])
        watcher = Watcher(folder, actor=_uploader(options["user"]), method=method, settle_s=settle_s, say=self.say)
        stop = StopRequest()
        self.say(f"Watching {folder} for batches of {method}.")
        while not stop.made:
            try:
                watcher.look()
            except (OperationalError, InterfaceError) as error:
                if options["once"]:
                    raise
                self.say(f"The database cannot be used, and will be tried again: {str(error).splitlines()[0]}")
                connection.close()
            if options["once"] and not watcher.settling:
                return
            until = monotonic() + min(max(settle_s, 0.2), LONGEST_PAUSE_S)
            while not stop.made and monotonic() < until:
                stop.pause()


def _method(name: str) -> Method:
    method = Method.named(name)
    if method is None and name.isdecimal():
        method = Method.objects.filter(pk=int(name)).first()
    if method is None:
        raise Refused(f"There is no method with the name or id '{name}'.")
    return method


def _uploader(name: str) -> User:
    user = User.objects.filter(username__iexact=name).first()
    if user is None or not may(user, Permission.UPLOAD):
        raise Refused(
            f"'{name}' is not an active account that may upload. "
            "Make one with “msconfirm create_user NAME --role lims”."
        )
    return user
