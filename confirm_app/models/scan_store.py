"""All the scans of a data file, kept once somebody has opened its total ion chromatogram. No result rests on them."""

from django.db import models
from django.utils import timezone


class ScanStore(models.Model):
    source_sha256 = models.CharField(max_length=64, unique=True)
    store_sha256 = models.CharField(max_length=64, blank=True)  # empty while the file is being read
    series = models.JSONField(default=list)  # of engine.scan_series.SeriesInfo
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Scans of {self.source_sha256}"
