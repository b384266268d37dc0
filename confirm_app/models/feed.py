"""What happened to batches, in the order in which it was committed. The feed and the webhooks both tell of it."""

from django.db import models

from confirm_app.models.batch import Batch


class FeedEntry(models.Model):
    class Type(models.TextChoices):
        PROCESSED = "batch.processed", "Processed"
        FAILED = "batch.failed", "Failed"
        APPROVED = "batch.approved", "Approved"
        AMENDED = "batch.amended", "Reopened for amendment"
        CONCLUDED = "conclusion.approved", "A sample's conclusions approved"
        WITHDRAWN = "conclusion.withdrawn", "A sample's conclusions withdrawn"

    # Given under the audit chain's lock. A database sequence could show 8 to a reader before 7 is committed.
    sequence = models.BigIntegerField(primary_key=True)
    type = models.CharField(max_length=20, choices=Type)
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="+")
    body = models.TextField()  # the event's JSON, byte for byte as it is served and signed

    class Meta:
        verbose_name_plural = "feed entries"

    def __str__(self) -> str:
        return f"{self.sequence}: {self.type}"
