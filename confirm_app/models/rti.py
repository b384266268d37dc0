"""The laboratory's RTi database. A method keeps its own copy of what it takes, so nothing here alters a result."""

from functools import cached_property

import msgspec
from django.conf import settings
from django.db import models
from django.utils import timezone

from confirm_app.engine.method import Analyte
from confirm_app.models.result import Revision


class RtiScale(models.Model):
    """A column and a set of markers. Values are averaged only within one scale."""

    column = models.CharField(max_length=200)
    marker_set = models.CharField(max_length=200)  # its name
    marker_rows = models.JSONField()  # a copy, as analytes by rising index, since a set can be edited or removed
    key = models.CharField(max_length=64, unique=True)  # digest of the column, and the markers' names and indices

    class Meta:
        ordering = ["column", "marker_set", "id"]

    def __str__(self) -> str:
        return f"{self.marker_set} on {self.column}"

    @property
    def subject(self) -> str:
        return f"rti_scale:{self.pk}"

    @cached_property
    def markers(self) -> list[Analyte]:
        return msgspec.convert(self.marker_rows, list[Analyte])


class RtiValue(models.Model):
    """From one reference injection, or one row of an imported table."""

    scale = models.ForeignKey(RtiScale, models.PROTECT, related_name="measurements")
    name = models.CharField(max_length=200)
    formula = models.TextField(blank=True)
    ions = models.JSONField()  # by which a method looks for it; may be empty
    rti = models.FloatField()
    count = models.PositiveIntegerField(default=1)  # of the injections that an imported mean stands for
    sd = models.FloatField(null=True)  # of those
    source_name = models.CharField(max_length=255)  # the imported file, or the injection's
    source_sha256 = models.CharField(max_length=64)
    revision = models.ForeignKey(Revision, models.PROTECT, "+", null=True)  # of the reference that it was taken from
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"RTi {self.rti:.1f} of {self.name}"
