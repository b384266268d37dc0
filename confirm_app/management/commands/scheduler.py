from typing import Any

from confirm_app.audit.key import require_audit_key
from confirm_app.jobs.scheduler import running_scheduler
from confirm_app.management.site_command import SiteCommand
from confirm_app.operations.database import require_current
from confirm_app.operations.stopping import StopRequest


class Command(SiteCommand):
    help = "Runs the scheduled tasks, such as the nightly verification, until it is stopped. A site needs one."

    def handle(self, *args: Any, **options: Any) -> None:
        require_current()
        require_audit_key()  # it records the jobs that it gives up
        stop = StopRequest()
        with running_scheduler():
            while not stop.made:
                stop.pause()
