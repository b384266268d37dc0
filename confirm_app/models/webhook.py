"""Where events are sent, and how each sending went."""

from django.db import models
from django.utils import timezone

from confirm_app.models.batch import Batch


class Webhook(models.Model):
    name = models.CharField(max_length=100)
    url = models.CharField(max_length=2000)
    events = models.JSONField()  # values of FeedEntry.Type
    secret = models.CharField(max_length=100, blank=True)  # needed for each signature, so it cannot be hashed
    created_at = models.DateTimeField(default=timezone.now)
    removed_at = models.DateTimeField(null=True)  # the row stays, for the log

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Delivery(models.Model):
    """One event on its way to one webhook."""

    class State(models.TextChoices):
        PENDING = "pending"
        DELIVERED = "delivered"
        FAILED = "failed"
        CANCELLED = "cancelled"

    webhook = models.ForeignKey(Webhook, models.PROTECT, related_name="deliveries")
    message_id = models.CharField(max_length=40)  # the same in every attempt, so that a receiver can tell repeats
    type = models.CharField(max_length=20)
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="+", null=True)  # a test has none
    body = models.TextField()
    state = models.CharField(max_length=10, choices=State, default=State.PENDING, db_index=True)
    failures = models.PositiveSmallIntegerField(default=0)  # since it was last sent or resent
    next_attempt_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name_plural = "deliveries"

    def __str__(self) -> str:
        return f"{self.type} to {self.webhook}"


class DeliveryAttempt(models.Model):
    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="attempts")
    at = models.DateTimeField(default=timezone.now)
    delivered = models.BooleanField()
    outcome = models.TextField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.outcome
