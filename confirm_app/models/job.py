"""Background work, and the processes that do it."""

from django.db import models
from django.db.models.functions import Now


class Job(models.Model):
    """The row is the job. Its times come from the database's clock, so that workers' clocks need not agree."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    handler = models.CharField(max_length=200, help_text="The dotted name of the module that does the work.")
    subject_id = models.BigIntegerField()
    batch_id = models.BigIntegerField(null=True, db_index=True)
    queue = models.CharField(max_length=20)
    state = models.CharField(max_length=10, choices=State.choices, default=State.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    not_before = models.DateTimeField(null=True)
    lease = models.UUIDField(null=True, help_text="Names the attempt that may write the results.")
    lease_ends = models.DateTimeField(null=True)
    cause = models.TextField(blank=True, help_text="Why the last attempt failed.")
    created_at = models.DateTimeField(db_default=Now())
    finished_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["state", "queue"]), models.Index(fields=["handler", "subject_id", "state"])]

    def __str__(self) -> str:
        return f"{self.handler.rpartition('.')[2]} {self.subject_id}"


class Heartbeat(models.Model):
    """The last sign of life from a worker or the scheduler."""

    class Kind(models.TextChoices):
        WORKER = "worker"
        SCHEDULER = "scheduler"

    name = models.CharField(max_length=300, unique=True)
    kind = models.CharField(max_length=10, choices=Kind.choices)
    slots = models.PositiveSmallIntegerField(default=0)
    version = models.CharField(max_length=40)
    converters = models.JSONField(null=True, help_text="Those that a worker has found.")
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name
