"""msconfirm verify_audit"""

import sys
from argparse import ArgumentTypeError
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import connection

from confirm_app import audit
from confirm_app.audit import triggers
from confirm_app.audit.verification import MOST_FAULTS_SHOWN, all_faults
from confirm_app.management.site_command import SiteCommand
from confirm_app.models import AuditEvent
from confirm_app.operations.database import refuse_later_database


def _head(text: str) -> audit.ChainHead:
    try:
        return audit.ChainHead.parse(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from error


class Command(SiteCommand):
    help = (
        "Checks that no audit event, record or stored file was changed outside the software. "
        "The exit status is 1 if it finds a fault."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--head",
            action="append",
            default=[],
            metavar="NUMBER:HASH",
            type=_head,
            help="a chain head from a report, which the trail must still contain; may be repeated",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if AuditEvent._meta.db_table not in connection.introspection.table_names():
            raise CommandError("This database has no audit trail. Check MSCONFIRM_DATA and DATABASE_URL.")
        refuse_later_database()  # records in a later format would look altered
        head, count = audit.head(), 0
        for count, fault in enumerate(all_faults(options["head"]), 1):
            if count <= MOST_FAULTS_SHOWN:
                self.stdout.write(fault)
        for name in triggers.missing():
            self.stderr.write(f"The trigger {name} is missing. Run “msconfirm migrate”, and find out who removed it.")
        if count:
            self.stdout.write(f"NOT INTACT. Faults found: {count}.")
            sys.exit(1)
        self.stdout.write(f"Intact. Events checked: {head.sequence}. Chain head: {head}")
        if not options["head"]:
            self.stdout.write(
                "To detect a database that was replaced by an older copy, give a report's chain head with --head."
            )
