"""msconfirm create_user"""

import sys
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandError, CommandParser
from django.db import connection, transaction

from confirm_app.actions.accounts import create_user, password_link
from confirm_app.actions.tokens import DEFAULT_DAYS, create_token
from confirm_app.errors import Refused
from confirm_app.management.offline import UNUSABLE_INPUT
from confirm_app.management.site_command import SiteCommand
from confirm_app.models import Role, User
from confirm_app.operations.database import applied_migrations, preparing, refuse_later_database


class Command(SiteCommand):
    help = "Creates an account. Without a password, it prints a one-time link at which the user sets one."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", metavar="NAME")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--full-name", default="", help="the name to show in signatures and reports")
        parser.add_argument("--email", default="", help="the address for notifications")
        parser.add_argument("--password-stdin", action="store_true", help="read the password from standard input")
        parser.add_argument("--token", action="store_true", help="print an API token as the last line")
        parser.add_argument(
            "--token-days", type=int, default=DEFAULT_DAYS, help="days until the token expires (default: %(default)s)"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        with preparing():
            if connection.vendor == "sqlite" and not applied_migrations():  # a script may begin with its users
                call_command("migrate", verbosity=0, interactive=False)
            if User._meta.db_table not in connection.introspection.table_names():
                raise CommandError(
                    "The database is not set up. Run “msconfirm migrate” first.", returncode=UNUSABLE_INPUT
                )
            refuse_later_database()
        password = _piped_password() if options["password_stdin"] else None
        particulars = {name: options[name] for name in ("role", "full_name", "email")}
        try:
            with transaction.atomic():
                user = create_user(actor=None, username=options["name"], password=password, **particulars)
                lines = [f"Created {user.username} with the role {user.role}."]
                if password is None and user.role != Role.LIMS:
                    lines.append(f"The user can set a password at {settings.SITE_URL}{password_link(user)}")
                if options["token"]:
                    token, secret = create_token(actor=None, user=user, name="create_user", days=options["token_days"])
                    lines += [f"API token, valid until {token.expires_at:%Y-%m-%d} and shown only now:", secret]
        except Refused as error:
            raise CommandError(str(error), returncode=UNUSABLE_INPUT) from error
        self.stdout.write("\n".join(lines))


def _piped_password() -> str:
    try:
        return sys.stdin.readline().rstrip("\r\n").removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        message = "The password on standard input is not in UTF-8. Send it in UTF-8, or leave out --password-stdin."
        raise CommandError(message, returncode=UNUSABLE_INPUT) from error
