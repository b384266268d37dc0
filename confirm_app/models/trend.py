"""What trends store: the controls' figures, fixed limits, and excluded points."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from confirm_app.models.batch import Batch
from confirm_app.models.method import Method
from confirm_app.models.result import Result


class TrendFigures(models.Model):
    """One analyte in a batch's controls. It follows from their latest revisions, which are too slow to read in bulk."""

    id = models.BigAutoField(primary_key=True)
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="trend_figures", db_index=False)
    analyte = models.CharField(max_length=200)
    data = models.BinaryField()  # engine.trending.figures.ControlFigures

    class Meta:
        constraints = [models.UniqueConstraint(fields=["batch", "analyte"], name="one_set_of_figures_an_analyte")]

    def __str__(self) -> str:
        return f"Figures of {self.analyte} in batch {self.batch_id}"


class TrendLimits(models.Model):
    """A mean and SD that a supervisor fixed. They hold from `since` until later limits of the same controls begin."""

    method = models.ForeignKey(Method, models.PROTECT, related_name="trend_limits")
    analyte = models.CharField(max_length=200)
    measure = models.CharField(max_length=200)
    # Which controls they are for. Empty: any.
    role = models.CharField(max_length=20, blank=True)
    level = models.CharField(max_length=200, blank=True)
    instrument = models.TextField(blank=True)
    mean = models.FloatField()
    sd = models.FloatField()
    count = models.PositiveIntegerField()
    since = models.DateTimeField()  # the first and the last point that they were calculated from
    until = models.DateTimeField()
    rules = models.JSONField(default=list)
    reason = models.TextField()
    fixed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    fixed_at = models.DateTimeField(default=timezone.now)
    ended = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Limits of {self.measure} of {self.analyte}"


class PointExclusion(models.Model):
    """A result that statistics leave out. The result itself stays as it is."""

    result = models.ForeignKey(Result, models.PROTECT, related_name="point_exclusions")
    measure = models.CharField(max_length=200, blank=True)  # empty: all, but for the slope, which is of the whole run
    sha256 = models.CharField(max_length=64)  # of the injection's file: another file is another measurement
    reason = models.TextField()
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)
    ended = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Exclusion of result {self.result_id}"
