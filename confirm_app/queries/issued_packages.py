"""The packages that were issued for a sample. Their audit events are their record, and name the stored files."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from confirm_app.audit.report_records import PACKAGE_ISSUED
from confirm_app.models import AuditEvent, Sample


class IssuedPackage(NamedTuple):
    event: int  # its number in the audit trail
    at: datetime
    number: str
    version: int
    basis: str  # a digest of all that it tells of the sample
    signing_key: str
    pdf_sha256: str
    zip_sha256: str
    manifest_sha256: str

    def __str__(self) -> str:
        return f"{self.number}, version {self.version}"


def issued_packages(rows: Iterable[Sample]) -> list[IssuedPackage]:
    """The oldest first. A sample that was joined from several may have packages under each one's number."""
    events = AuditEvent.objects.filter(subject__in=[row.subject for row in rows])
    return [IssuedPackage(each.sequence, each.at, **each.after) for each in events if each.action == PACKAGE_ISSUED]
