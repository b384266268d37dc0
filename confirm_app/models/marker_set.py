"""The laboratory's own sets of retention markers. A method keeps its own copy of the markers."""

import msgspec
from django.db import models

from confirm_app.engine.markers import MarkerPreset
from confirm_app.engine.method import Ion


class MarkerSet(models.Model):
    name = models.CharField(max_length=200, unique=True)
    rows = models.JSONField()  # [name, index, minutes or null] and then its ions, by rising index
    revision = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def markers(self) -> list[MarkerPreset]:
        return [MarkerPreset(*row[:3]) for row in self.rows]

    @property
    def ions(self) -> dict[str, list[Ion]]:
        return {row[0]: msgspec.convert(row[3:], list[Ion]) for row in self.rows if row[3:]}
