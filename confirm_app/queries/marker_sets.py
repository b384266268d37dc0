"""The marker sets that a method can take."""

from confirm_app.engine.markers import PRESETS, MarkerIons, MarkerPreset, preset_ions
from confirm_app.models import MarkerSet


def available_marker_sets() -> dict[str, list[MarkerPreset]]:
    """By name: the presets, then the laboratory's own."""
    return PRESETS | {own.name: own.markers for own in MarkerSet.objects.all()}


def ions_of_marker_sets() -> dict[str, MarkerIons]:
    """By the set's name."""
    return {name: preset_ions(name) for name in PRESETS} | {own.name: own.ions for own in MarkerSet.objects.all()}
