"""The laboratory's own sets of retention markers."""

from collections.abc import Sequence
from typing import Any

import msgspec
from django.db import transaction

from confirm_app import audit
from confirm_app.actions.naming import checked_name, unique_name
from confirm_app.engine.markers import PRESETS, MarkerIons, MarkerPreset, checked_markers
from confirm_app.errors import Conflict, Stale
from confirm_app.models import AuditEvent, MarkerSet, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.batch_checks import listed


def create_marker_set(
    *, actor: User, name: str, markers: Sequence[MarkerPreset], ions: MarkerIons | None = None
) -> MarkerSet:
    require(actor, Permission.EDIT_METHODS)
    with transaction.atomic():
        return _save(actor, MarkerSet(), name, markers, ions or {}, None)


def change_marker_set(
    *,
    actor: User,
    marker_set: MarkerSet,
    name: str,
    markers: Sequence[MarkerPreset],
    revision: int,
    ions: MarkerIons | None = None,
) -> MarkerSet:
    """Without `ions`, each marker keeps those that it has."""
    require(actor, Permission.EDIT_METHODS)
    with transaction.atomic():
        current = _locked(marker_set, revision)
        current.revision += 1
        return _save(actor, current, name, markers, current.ions if ions is None else ions, _recorded(current))


def remove_marker_set(*, actor: User, marker_set: MarkerSet, revision: int | None = None) -> None:
    require(actor, Permission.EDIT_METHODS)
    with transaction.atomic():
        current = _locked(marker_set, revision)
        summary, subject = f"Removed the marker set {current}", f"marker_set:{current.pk}"
        audit.delete_sealed(MarkerSet.objects.filter(pk=current.pk))
        audit.record(actor, "marker_set.removed", summary, subject=subject, before=_recorded(current))


def _locked(marker_set: MarkerSet, revision: int | None) -> MarkerSet:
    current = MarkerSet.objects.select_for_update().filter(pk=marker_set.pk).first()
    if current is None:
        raise Conflict(f"{marker_set} has been removed.")
    if revision not in (None, current.revision):
        saved = AuditEvent.objects.filter(subject=f"marker_set:{current.pk}").latest("sequence")
        markers = listed(f"{marker.name} ({marker.marker_index:g})" for marker in current.markers)
        raise Stale(
            f"Someone else changed this set while you were editing. {saved.who} saved '{current}' with {markers}."
        )
    return current


def _save(
    actor: User,
    marker_set: MarkerSet,
    name: str,
    markers: Sequence[MarkerPreset],
    ions: MarkerIons,
    before: dict[str, Any] | None,
) -> MarkerSet:
    marker_set.name, ordered = checked_name(name), checked_markers(markers, ions)
    marker_set.rows = [[*marker, *map(msgspec.to_builtins, ions.get(marker.name, ()))] for marker in ordered]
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
