"""Samples, and what people state about them. A conclusion is derived from the results, and stored when it is signed."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from confirm_app.models.batch import Batch, Injection


class Sample(models.Model):
    """A sample as far as it lies in one started batch. Rows that are joined are one sample, under the lowest id.

    Its injections are those of the batch that have the role `sample` and this ID, so no column can disagree with them.
    A row stays when its last injection leaves. Rows are updated only under the audit chain's lock.
    """

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="samples")
    sample_id = models.CharField(max_length=255, blank=True, db_index=True)
    lone_injection = models.OneToOneField(Injection, models.PROTECT, related_name="+", null=True)  # it has no ID
    joined_to = models.ForeignKey("self", models.PROTECT, "joined", null=True)
    dispute = models.TextField(blank=True)  # a conflict with an approved result, as supervisors were told of it
    announced = models.CharField(max_length=64, blank=True)  # digest of the conclusions that the feed last gave
    unexamined = models.BooleanField(default=False)  # an earlier version approved it, and did not look for conflicts

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["batch", "sample_id"], condition=~models.Q(sample_id=""), name="one_sample_an_id"
            )
        ]
        indexes = [models.Index(fields=["id"], condition=~models.Q(dispute=""), name="sample_disputed")]

    def __str__(self) -> str:
        return self.sample_id or str(self.lone_injection)

    @property
    def head_id(self) -> int:
        return self.joined_to_id or self.pk

    @property
    def subject(self) -> str:
        return f"sample:{self.pk}"

    @property
    def path(self) -> str:
        """For notifications, which workers write without the URL configuration."""
        return f"/samples/{self.head_id}/"


class Reinjection(models.Model):
    """A later injection replaces an earlier one of the same sample. Taking that back deletes the row."""

    injection = models.ForeignKey(Injection, models.PROTECT, related_name="replacing")
    replaces = models.ForeignKey(Injection, models.PROTECT, related_name="replaced")
    analytes = models.JSONField(default=list)  # empty: all that the later injection has a result for
    reason = models.TextField()
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.injection} replaces {self.replaces}"

    def covers(self, analyte: str) -> bool:
        return not self.analytes or analyte.casefold() in map(str.casefold, self.analytes)


class Settlement(models.Model):
    """An analyst's conclusion of a conflict. It counts only while the results that stand are those in `basis`."""

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="settlements")
    analyte = models.CharField(max_length=200)
    basis = models.JSONField()  # [an injection's id, its result's digest], in order of the ids
    injections = models.JSONField()  # the ids of those that are relied on
    reason = models.TextField()
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Conclusion of {self.analyte} in {self.sample}"


class SamplePair(models.Model):
    """The A and the B sample of one collection. They stay two samples, even if they have one ID."""

    a = models.OneToOneField(Sample, models.PROTECT, related_name="pair_as_a")
    b = models.OneToOneField(Sample, models.PROTECT, related_name="pair_as_b")
    paired_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    paired_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.a} and {self.b}"


class SampleFile(models.Model):
    """Such as a custody form. One that was attached by mistake is withdrawn, and stays in the store."""

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="files")
    name = models.CharField(max_length=255)
    sha256 = models.CharField(max_length=64)
    size = models.BigIntegerField()
    description = models.TextField(blank=True)
    attached_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    attached_at = models.DateTimeField(default=timezone.now)
    withdrawn = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
