"""The laboratory's own sets of retention markers. A method keeps its own copy of the markers."""

from django.db import models

from confirm_app.engine.markers import MarkerPreset


class MarkerSet(models.Model):
    name = models.CharField(max_length=200, unique=True)
    rows = models.JSONField()  # [name, index, minutes or null], by rising index
    revision = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def markers(self) -> list[MarkerPreset]:
        return [MarkerPreset(*row) for row in self.rows]
