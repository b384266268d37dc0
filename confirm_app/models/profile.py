"""A laboratory's own versions of the standards. A version never changes."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from confirm_app.engine import method as engine


class Profile(models.Model):
    name = models.CharField(max_length=200, unique=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def latest(self) -> "ProfileVersion":
        return self.versions.latest("number")


class ProfileVersion(models.Model):
    append_only = True

    profile = models.ForeignKey(Profile, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    standard = models.CharField(max_length=40)
    changes = models.JSONField()  # by the name of the standard's parameter
    note = models.TextField(blank=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["profile", "number"], name="one_number_a_profile")]

    def __str__(self) -> str:
        return f"{self.profile.name}, version {self.number}"

    @property
    def definition(self) -> engine.Profile:
        """The copy that a method keeps."""
        return engine.Profile(self.profile.name, self.number, self.changes)
