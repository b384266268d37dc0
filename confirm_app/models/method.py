"""Methods and their versions. A version never changes."""

from functools import cached_property, lru_cache

import msgspec
from django.conf import settings
from django.db import models
from django.utils import timezone

from confirm_app.engine import method as engine


class Method(models.Model):
    name = models.CharField(max_length=200, unique=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def latest(self) -> "MethodVersion":
        return self.versions.latest("number")


class MethodVersion(models.Model):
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

    class Meta:
        constraints = [models.UniqueConstraint(fields=["method", "number"], name="one_number_a_method")]

    def __str__(self) -> str:
        return f"{self.method.name}, version {self.number}"

    @cached_property
    def definition(self) -> engine.Method:
        return _decoded(self.text)


@lru_cache(maxsize=16)
def _decoded(text: str) -> engine.Method:
    return msgspec.json.decode(text, type=engine.Method)
