"""The marker sets that a method can take."""

from confirm_app.engine.markers import PRESETS, MarkerPreset
from confirm_app.models import MarkerSet


def available_marker_sets() -> dict[str, list[MarkerPreset]]:
    """By name: the presets, then the laboratory's own."""
    return PRESETS | {own.name: own.markers for own in MarkerSet.objects.all()}
