from typing import Any

from django.conf import settings
from django.core.management import CommandParser

from confirm_app.audit.key import require_audit_key
from confirm_app.management.site_command import SiteCommand
from confirm_app.operations.celery_worker import run_worker
from confirm_app.operations.database import require_current


class Command(SiteCommand):
    help = "Runs a Celery worker until it is stopped. Start as many as you like, on any machine."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.epilog = f"It reads {settings.JOB_SLOTS['bulk']} files at a time (MSCONFIRM_WORKER_JOBS)."

    def handle(self, *args: Any, **options: Any) -> None:
        require_current()
        require_audit_key()
        run_worker()
