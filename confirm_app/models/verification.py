"""One run of the checks of `verify_audit` by a worker, started in the browser or by the scheduler."""

from django.conf import settings
from django.db import models
from django.utils import timezone


class Verification(models.Model):
    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True)  # none: the nightly one
    started_at = models.DateTimeField(default=timezone.now)
    known_head = models.CharField(max_length=90, blank=True)  # from a report; the trail must still hold it
    chain_head = models.CharField(max_length=90, blank=True)  # as far as the trail was checked
    last_batch = models.BigIntegerField(null=True)  # checked so far; none while the trail itself is being checked
    faults = models.JSONField(default=list)  # the first ones
    fault_count = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)  # why it could not be completed
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Verification {self.pk}"

    @property
    def path(self) -> str:
        """For notifications, which workers write without the URL configuration."""
        return f"/audit/verifications/{self.pk}/"

    @property
    def outcome(self) -> str:
        if self.fault_count:
            return f"Not intact. Faults found: {self.fault_count}."
        if self.error:
            return f"It could not be completed. {self.error}"
        return "Intact." if self.finished_at else "It is still running."
