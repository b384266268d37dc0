"""Methods, their versions, and who approved them. A version never changes."""

from functools import cached_property, lru_cache

import msgspec
from django.conf import settings
from django.db import models
from django.utils import timezone

from confirm_app.engine import method as engine
from confirm_app.errors import Conflict


class Method(models.Model):
    name = models.CharField(max_length=200, unique=True)
    former_names = models.JSONField(default=list, blank=True)  # the oldest first
    retired = models.BooleanField(default=False)
    retired_versions = models.JSONField(default=list, blank=True)  # the numbers of those that were retired singly

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def latest(self) -> "MethodVersion":
        return self.versions.latest("number")

    @property
    def subject(self) -> str:
        return f"method:{self.pk}"

    @classmethod
    def named(cls, name: str) -> "Method | None":
        """By its present name, or else by a former one, so that a renaming breaks no command line."""
        if present := cls.objects.filter(name=name).first():
            return present
        former = [method for method in cls.objects.all() if name in method.former_names]
        return former[0] if len(former) == 1 else None

    def version_in_use(self) -> "MethodVersion":
        """What a new batch takes unless it names a version: the latest that is not retired."""
        fresh = Method.objects.get(pk=self.pk)
        version = fresh.versions.exclude(number__in=fresh.retired_versions).order_by("number").last()
        if fresh.retired or version is None:
            raise Conflict(f"The method {fresh} is retired. Choose another, or have it reinstated.", "method")
        return version


class MethodVersion(models.Model):
    class State(models.TextChoices):
        UNAPPROVED = "unapproved"
        APPROVED = "approved"
        RETIRED = "retired"

    append_only = True

    method = models.ForeignKey(Method, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    standard = models.CharField(max_length=40)
    text = models.TextField()  # the definition's JSON, byte for byte as digested
    digest = models.CharField(max_length=64)
    note = models.TextField(blank=True)
    source_name = models.CharField(max_length=255, blank=True)
    source_sha256 = models.CharField(max_length=64, blank=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    # Set by `Snapshot`: what a batch's signatures call this version, which a later renaming does not change.
    signed_as = ""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["method", "number"], name="one_number_a_method")]

    def __str__(self) -> str:
        return self.signed_as or f"{self.method.name}, version {self.number}"

    @property
    def subject(self) -> str:
        return f"method_version:{self.pk}"

    @property
    def retired(self) -> bool:
        return self.method.retired or self.number in self.method.retired_versions

    @property
    def was_approved(self) -> bool:
        """Also if it has been retired since."""
        return hasattr(self, "approval")

    @property
    def state(self) -> str:
        return (
            self.State.RETIRED if self.retired else self.State.APPROVED if self.was_approved else self.State.UNAPPROVED
        )

    @cached_property
    def definition(self) -> engine.Method:
        return _decoded(self.text)

    @property
    def has_markers(self) -> bool:
        return any(analyte.marker_index is not None for analyte in self.definition.analytes)


class MethodApproval(models.Model):
    """A supervisor's signature of a version."""

    append_only = True

    version = models.OneToOneField(MethodVersion, models.PROTECT, related_name="approval")
    compared_with = models.PositiveIntegerField(null=True)  # the version whose differences the signer was shown
    signer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.CharField(max_length=320)  # as it was at signing
    at = models.DateTimeField(default=timezone.now)
    digest = models.CharField(max_length=64)
    second_factor = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Approved by {self.name}"

    @property
    def statement(self) -> dict[str, str | int | None]:
        """What the audit trail holds of it."""
        return {
            "approval": self.pk,
            "compared_with": self.compared_with,
            "signer": self.signer_id,
            "name": self.name,
            "meaning": "method approval",
            "at": self.at.isoformat(timespec="seconds"),
            "digest": self.digest,
            "second_factor": self.second_factor,
        }


@lru_cache(maxsize=16)
def _decoded(text: str) -> engine.Method:
    return msgspec.json.decode(text, type=engine.Method)
