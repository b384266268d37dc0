"""What shows that a row was last written by the software. `confirm_app.audit.seals` explains it."""

import uuid

from django.db import models


class Seal(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    table = models.CharField(max_length=100, blank=True, db_index=True)  # a model's label; empty for an event's list
    data = models.BinaryField()
    digest = models.CharField(max_length=32)  # keyed, of the three fields above
    event = models.BigIntegerField(null=True, db_index=True)  # the first audit event that followed it

    def __str__(self) -> str:
        return f"Seal {self.pk}"
