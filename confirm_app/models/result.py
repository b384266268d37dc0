"""Results, and the revisions that are never overwritten."""

from functools import cached_property

import msgspec
from django.conf import settings
from django.db import models
from django.utils import timezone

from confirm_app import encoding
from confirm_app.engine.batch.records import NO_DECISION, Decision, Outcome
from confirm_app.models.batch import Batch, Injection
from confirm_app.models.method import MethodVersion


class CurrentResults(models.Manager["Result"]):
    def get_queryset(self) -> models.QuerySet["Result"]:
        return super().get_queryset().filter(retired=False)


class Result(models.Model):
    """One analyte in one injection. The columns summarize its latest revision, for lists and search."""

    class Review(models.TextChoices):
        OPEN = "", "Not reviewed"
        ACCEPTED = "accepted"
        ACCEPTED_TOGETHER = "accepted_together", "Accepted together with others"
        ACCEPTED_IN_GRID = "accepted_in_grid", "Accepted from the grid"
        FLAGGED = "flagged"
        RETURNED = "returned"

    REVIEWED = (Review.ACCEPTED, Review.ACCEPTED_TOGETHER, Review.ACCEPTED_IN_GRID)
    PUT_BACK = (Review.FLAGGED, Review.RETURNED)

    id = models.BigAutoField(primary_key=True)
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="results")
    injection = models.ForeignKey(Injection, models.PROTECT, related_name="results", db_index=False)
    analyte = models.CharField(max_length=200)
    position = models.PositiveIntegerField()  # of the analyte in the batch's method
    revision = models.PositiveIntegerField()
    digest = models.CharField(max_length=64)
    verdict = models.CharField(max_length=16, blank=True)  # empty: a reference, internal standard or marker
    finding = models.CharField(max_length=16, blank=True, default="", db_default="")  # only in a sample with a curve
    concentration = models.FloatField(null=True)  # also outside the range, where `amount` gives no figure
    amount = models.TextField(blank=True, default="", db_default="")  # as pages print it, such as "< 10 ng/mL"
    priority = models.PositiveSmallIntegerField()  # engine.batch.triage.Priority
    has_peak = models.BooleanField()
    reason = models.TextField(blank=True)
    manual = models.BooleanField(default=False)  # by its own decision, or one on a peak that it rests on
    decision_text = models.TextField(blank=True)
    retired = models.BooleanField(default=False)  # its analyte left the method
    review = models.CharField(max_length=20, choices=Review, blank=True)
    reviewed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, db_index=False)
    reviewed_at = models.DateTimeField(null=True)
    links = models.ManyToManyField("self", symmetrical=False, related_name="linked_from")

    objects = CurrentResults()
    including_retired = models.Manager["Result"]()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["injection", "analyte"], name="one_result_an_analyte")]
        indexes = [
            models.Index(fields=["analyte", "id"], name="result_by_analyte"),
            models.Index(fields=["verdict", "id"], name="result_by_verdict"),
            models.Index(fields=["batch", "verdict", "analyte", "injection", "retired"], name="result_search"),
            models.Index(fields=["batch", "review", "priority", "retired"], name="result_to_review"),
            models.Index(fields=["batch", "finding"], name="result_by_finding"),
        ]

    def __str__(self) -> str:
        return f"{self.analyte} in {self.injection.name}"

    @property
    def subject(self) -> str:
        return f"result:{self.pk}"

    @property
    def decision(self) -> Decision:
        return decode_decision(self.decision_text)

    @cached_property
    def current(self) -> "Revision":
        return self.revisions.get(number=self.revision)


def decode_decision(text: str) -> Decision:
    return msgspec.json.decode(text, type=Decision) if text else NO_DECISION


class Change(models.Model):
    """What made a set of revisions: a processing run or an analyst's correction. Its digest is in the audit trail."""

    class Kind(models.TextChoices):
        PROCESSING = "processing"
        CORRECTION = "correction"
        REVERT = "revert"

    class Reason(models.TextChoices):
        INTEGRATION = "integration", "Automatic integration was wrong"
        WRONG_PEAK = "wrong_peak", "The wrong peak was chosen"
        NO_PEAK = "no_peak", "Noise or an artefact, not a peak"
        NOISE = "noise", "The noise region was not representative"
        INTERFERENCE = "interference", "Interference"
        REFERENCE = "reference", "Another reference is more suitable"
        EVIDENCE = "evidence", "Further evidence"
        QUALITY = "quality", "Doubt about the injection"
        SUPERVISOR = "supervisor", "Asked for by the supervisor"
        MISTAKE = "mistake", "An earlier change was mistaken"
        OTHER = "other", "Other"

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="changes")
    kind = models.CharField(max_length=12, choices=Kind)
    result = models.ForeignKey(Result, models.PROTECT, "corrections", null=True)  # the one that was corrected
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True)
    reason = models.CharField(max_length=16, choices=Reason, blank=True)
    comment = models.TextField(blank=True)
    at = models.DateTimeField(default=timezone.now)
    method_version = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+")
    software_version = models.CharField(max_length=40)
    shots = models.JSONField()  # every injection as it then was, with its file's hash
    moved = models.JSONField(default=list)  # [result, verdict before, verdict after]
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.pk}"


class Revision(models.Model):
    id = models.BigAutoField(primary_key=True)
    result = models.ForeignKey(Result, models.PROTECT, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField()
    change = models.ForeignKey(Change, models.PROTECT, related_name="revisions")
    digest = models.CharField(max_length=64)  # of the outcome's JSON
    data = models.BinaryField()  # that JSON, packed

    class Meta:
        constraints = [models.UniqueConstraint(fields=["result", "number"], name="one_number_a_result")]

    def __str__(self) -> str:
        return f"Revision {self.number} of result {self.result_id}"

    @cached_property
    def outcome(self) -> Outcome:
        return encoding.unpack_as(self.data, Outcome)


class Comment(models.Model):
    class Kind(models.TextChoices):
        COMMENT = "comment"
        FLAG = "flag"
        RETURN = "return"

    result = models.ForeignKey(Result, models.PROTECT, related_name="comments")
    kind = models.CharField(max_length=12, choices=Kind, default=Kind.COMMENT)
    text = models.TextField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text
