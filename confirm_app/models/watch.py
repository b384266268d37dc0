"""The instrument folders that have been taken in."""

from django.db import models
from django.utils import timezone

from confirm_app.models.batch import Batch


class WatchedFolder(models.Model):
    """A folder in one state, and the batch that holds its data."""

    path = models.TextField()
    stamp = models.CharField(max_length=64, unique=True)  # of the path and the files' names, sizes and times
    digest = models.CharField(max_length=64, db_index=True)  # of the data files' contents
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="+")
    taken_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.path
