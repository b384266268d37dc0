"""The laboratory's own sets of retention markers."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction

from confirm_app import audit
from confirm_app.actions.naming import checked_name, unique_name
from confirm_app.engine.markers import PRESETS, MarkerPreset, checked_markers
from confirm_app.errors import Conflict, Stale
from confirm_app.models import MarkerSet, User
from confirm_app.permissions import Permission, require


def create_marker_set(*, actor: User, name: str, markers: Sequence[MarkerPreset]) -> MarkerSet:
    require(actor, Permission.EDIT_METHODS)
    with transaction.atomic():
        return _save(actor, MarkerSet(), name, markers, None)


def change_marker_set(
    *, actor: User, marker_set: MarkerSet, name: str, markers: Sequence[MarkerPreset], revision: int
) -> MarkerSet:
    require(actor, Permission.EDIT_METHODS)
    with transaction.atomic():
        current = _locked(marker_set)
        if revision != current.revision:
            raise Stale("Someone else changed this set while you were editing.")
        current.revision += 1
        return _save(actor, current, name, markers, _recorded(current))


def remove_marker_set(*, actor: User, marker_set: MarkerSet) -> None:
    require(actor, Permission.EDIT_METHODS)
    with transaction.atomic():
        current = _locked(marker_set)
        summary, subject = f"Removed the marker set {current}", f"marker_set:{current.pk}"
        current.delete()
        audit.record(actor, "marker_set.removed", summary, subject=subject, before=_recorded(current))


def _locked(marker_set: MarkerSet) -> MarkerSet:
    current = MarkerSet.objects.select_for_update().filter(pk=marker_set.pk).first()
    if current is None:
        raise Conflict(f"{marker_set} has been removed.")
    return current


def _save(
    actor: User, marker_set: MarkerSet, name: str, markers: Sequence[MarkerPreset], before: dict[str, Any] | None
) -> MarkerSet:
    marker_set.name, marker_set.rows = checked_name(name), [list(marker) for marker in checked_markers(markers)]
    taken = f"There is already a marker set named '{marker_set}'."
    if marker_set.name.casefold() in map(str.casefold, PRESETS):
        raise Conflict(taken, "name")
    with unique_name(taken):
        marker_set.save()
    audit.record(
        actor,
        "marker_set.saved",
        f"Saved the marker set {marker_set} with {len(markers)} markers",
        subject=f"marker_set:{marker_set.pk}",
        before=before,
        after=_recorded(marker_set),
    )
    return marker_set


def _recorded(marker_set: MarkerSet) -> dict[str, Any]:
    return {"name": marker_set.name, "markers": marker_set.rows}
