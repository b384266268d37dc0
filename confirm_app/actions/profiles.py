"""Creating a laboratory's profiles and their versions."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from confirm_app import audit
from confirm_app.actions.guards import checked_text
from confirm_app.actions.naming import checked_name, unique_name
from confirm_app.engine import judging
from confirm_app.engine.standards import get_standard
from confirm_app.errors import Conflict, Refused, Stale
from confirm_app.models import Profile, ProfileVersion, User
from confirm_app.permissions import Permission, require


def create_profile(
    *, actor: User, name: str, standard: str, changes: Mapping[str, Any], note: str = ""
) -> ProfileVersion:
    """`changes` is by the name of the standard's parameter. A value that equals the standard's is dropped."""
    require(actor, Permission.EDIT_PROFILES)
    name = checked_name(name)
    with transaction.atomic():
        with unique_name(f"There is already a profile named '{name}'. Add a version to it."):
            profile = Profile.objects.create(name=name)
        return _add_version(actor, profile, standard, None, changes, note)


def add_profile_version(
    *, actor: User, profile: Profile, changes: Mapping[str, Any], based_on: int, note: str = ""
) -> ProfileVersion:
    """`based_on` is the latest version's number as the editor saw it."""
    require(actor, Permission.EDIT_PROFILES)
    with transaction.atomic():
        latest = Profile.objects.select_for_update(no_key=True).get(pk=profile.pk).latest
        if based_on != latest.number:
            raise Stale(f"{latest.created_by.display_name} saved version {latest.number} while you were editing.")
        return _add_version(actor, profile, latest.standard, latest, changes, note)


def _add_version(
    actor: User, profile: Profile, standard: str, latest: ProfileVersion | None, changes: Mapping[str, Any], note: str
) -> ProfileVersion:
    changes, note = judging.real_changes(standard, changes), checked_text(note, "note")
    if latest and latest.changes == changes:
        raise Conflict(f"Nothing differs from version {latest.number}.")
    if not note and any(departure.loosens for departure in judging.departures(standard, changes)):
        raise Refused("This profile loosens the standard. Say why in the note.", "note")
    version = profile.versions.create(
        number=latest.number + 1 if latest else 1, standard=standard, changes=changes, note=note, created_by=actor
    )
    audit.record(
        actor,
        "profile.saved",
        f"Saved the profile {version}, based on {get_standard(standard).name}",
        subject=f"profile_version:{version.pk}",
        before=_recorded(latest) if latest else None,
        after=_recorded(version),
        why=note,
    )
    return version


def _recorded(version: ProfileVersion) -> dict[str, Any]:
    return {"version": version.number, "standard": version.standard, "changes": version.changes}
