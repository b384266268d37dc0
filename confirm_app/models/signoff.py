"""What was submitted, who signed it, and why it was reopened."""

from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone

from confirm_app import encoding
from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.conclusions import SignedSample
from confirm_app.engine.method import Record
from confirm_app.models.batch import Batch, Injection


class SignedResult(Record, frozen=True, array_like=True):
    analyte: str
    revision: int
    digest: str
    verdict: str
    review: str
    reviewed_by: str


class SignedInjection(Record, frozen=True):
    number: int
    results: list[SignedResult]


class SignedContent(Record, frozen=True):
    """Exactly what a signature is bound to."""

    batch: int
    batch_name: str
    simulated: bool
    method: str
    method_digest: str
    material: tuple[str, str, str]
    shots: list[InjectionRecord]  # the signed injections, and the references, blanks and controls that they rest on
    injections: list[SignedInjection]
    samples: list[SignedSample] = []  # those with several injections, in this batch or in others


class Submission(models.Model):
    class State(models.TextChoices):
        PENDING = "pending"
        APPROVED = "approved"
        RETURNED = "returned"

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="submissions")
    injections = models.ManyToManyField(Injection, related_name="submissions")
    state = models.CharField(max_length=12, choices=State, default=State.PENDING)
    digest = models.CharField(max_length=64)  # of the content's JSON
    data = models.BinaryField()  # that JSON, packed
    approvals_needed = models.PositiveSmallIntegerField()
    submitted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True)
    decided_at = models.DateTimeField(null=True)
    return_comment = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Submission {self.pk}"

    @cached_property
    def content(self) -> SignedContent:
        return encoding.unpack_as(self.data, SignedContent)


class Signature(models.Model):
    class Meaning(models.TextChoices):
        REVIEW = "review", "Reviewed and submitted"
        APPROVAL = "approval", "Approved"

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="signatures")
    signer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.CharField(max_length=320)  # as it was at signing
    meaning = models.CharField(max_length=12, choices=Meaning)
    at = models.DateTimeField(default=timezone.now)
    digest = models.CharField(max_length=64)
    second_factor = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["submission", "signer"], name="one_signature_a_person")]

    def __str__(self) -> str:
        return f"{self.get_meaning_display()} by {self.name}"

    @property
    def statement(self) -> dict[str, str | int]:
        """What the audit trail holds of it."""
        return {
            "signature": self.pk,
            "submission": self.submission_id,
            "signer": self.signer_id,
            "name": self.name,
            "meaning": self.meaning,
            "at": self.at.isoformat(timespec="seconds"),
            "digest": self.digest,
        }


class Amendment(models.Model):
    """A supervisor reopened approved injections."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="amendments")
    injections = models.ManyToManyField(Injection, related_name="amendments")
    reason = models.TextField()
    opened_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    opened_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.reason
