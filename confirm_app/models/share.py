"""Part of a large batch's judging, so that several workers can share it."""

from django.db import models

from confirm_app.models.batch import Batch


class Share(models.Model):
    """Only a saving of time: what no share holds is judged when the batch is stored."""

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="shares")
    generation = models.PositiveIntegerField()  # the batch's, when it was shared out
    injection_ids = models.JSONField()
    software_version = models.CharField(max_length=40, blank=True)  # empty until it is judged
    drafts = models.BinaryField(default=b"")
    digest = models.CharField(max_length=32, blank=True)  # keyed, of the drafts

    def __str__(self) -> str:
        return f"Share {self.pk} of batch {self.batch_id}"
