"""A person's unsaved work on a method. No batch can use it, and it is deleted once it is saved as a version."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from confirm_app.models.method import Method


class MethodDraft(models.Model):
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    method = models.ForeignKey(Method, models.PROTECT, null=True, related_name="drafts")  # None: a new method
    based_on = models.PositiveIntegerField(null=True)  # the latest version's number when the draft was begun
    name = models.CharField(max_length=200, blank=True)
    text = models.TextField()  # JSON, as readers.methods.typed reads it
    revision = models.PositiveIntegerField(default=0)
    source_name = models.CharField(max_length=255, blank=True)
    source_sha256 = models.CharField(max_length=64, blank=True)
    changed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name or "New method"

    @property
    def subject(self) -> str:
        return f"method_draft:{self.pk}"


class MethodProposal(models.Model):
    """What a worker finds in a reference injection, until the draft's owner confirms or dismisses it."""

    class Purpose(models.TextChoices):
        ANALYTES = "analytes"
        TIMES = "times"

    draft = models.ForeignKey(MethodDraft, models.CASCADE, related_name="proposals")
    purpose = models.CharField(max_length=10, choices=Purpose)
    file_name = models.CharField(max_length=255)
    sha256 = models.CharField(max_length=64)
    found = models.TextField(blank=True)  # JSON; empty while the file is being read
    error = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.purpose} from {self.file_name}"
