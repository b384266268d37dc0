"""Signed validation reports."""

from django.conf import settings
from django.db import models

from confirm_app.models.method import Method

VALIDATION_SIGNED = "report.validation_signed"


class ValidationReport(models.Model):
    """It is drawn once, when it is signed, and never changes."""

    method = models.ForeignKey(Method, models.PROTECT, related_name="validation_reports")
    number = models.CharField(max_length=40, unique=True)
    data = models.BinaryField()  # the JSON of the study, packed
    digest = models.CharField(max_length=64)  # of that JSON
    batches = models.JSONField()  # the id, name and fingerprint of each, to tell later whether they have changed
    required_percent = models.FloatField()
    conclusion = models.TextField(blank=True)
    signer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.CharField(max_length=320)  # as it was at signing
    at = models.DateTimeField()
    second_factor = models.BooleanField(default=False)
    sha256 = models.CharField(max_length=64)  # of the PDF

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.number

    @property
    def subject(self) -> str:
        return f"validation:{self.pk}"

    @property
    def statement(self) -> dict[str, object]:
        """What the audit trail holds of it."""
        return {
            "number": self.number,
            "batches": self.batches,
            "signer": self.signer_id,
            "name": self.name,
            "meaning": "validation approval",
            "at": self.at.isoformat(timespec="seconds"),
            "digest": self.digest,
            "second_factor": self.second_factor,
            "sha256": self.sha256,
        }
