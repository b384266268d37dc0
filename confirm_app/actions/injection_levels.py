"""Holding a batch's injections against its method's levels. The caller holds the batch's lock."""

from collections.abc import Iterable, Sequence
from typing import Any

from confirm_app import audit
from confirm_app.actions.stored_worklists import rows_by_file
from confirm_app.engine.batch.levels import LEVELLED_ROLES
from confirm_app.engine.levels_fit import fit_of, level_named
from confirm_app.engine.method import Level
from confirm_app.errors import Refused
from confirm_app.models import Batch, Injection, MethodVersion, User
from confirm_app.models.batch import QUANTITY_FIELDS

_MOST_NAMED = 10


def require_levels_fit(version: MethodVersion, injections: Iterable[Injection], advice: str = "") -> None:
    if faults := fit_of(version.definition, injections).faults:
        more = f"{len(faults) - _MOST_NAMED} more injections have such a fault." * (len(faults) > _MOST_NAMED)
        raise Refused(
            " ".join([*(f"{fault}." for fault in faults[:_MOST_NAMED]), *filter(None, [more, advice])]), "level"
        )


def take_up_levels(actor: User, batch: Batch, version: MethodVersion) -> None:
    """For a batch that changes to `version`. Its worklist's levels were not read if its method had none."""
    levels, injections = version.definition.levels, list(batch.injections.all())
    listed = _from_worklist(batch, injections, levels) if levels and not batch.method_version.definition.levels else {}
    before, after = {}, {}
    for injection in injections:
        values = {"level": level_named(levels, injection.level) or injection.level}
        values |= {
            name: value
            for name, value in listed.get(injection.file_name, {}).items()
            if getattr(injection, name) in ("", 1)
        }
        if injection.role not in LEVELLED_ROLES:
            del values["level"]
        if changed := {name: value for name, value in values.items() if value != getattr(injection, name)}:
            before[injection.file_name] = {name: getattr(injection, name) for name in changed}
            after[injection.file_name] = changed
            for name, value in changed.items():
                setattr(injection, name, value)
            injection.save()
    if after:
        summary = f"Set the levels or factors of {len(after)} injections in {batch.name}"
        why = (
            f"Read from the worklist for {version}."
            if listed
            else f"The names of the levels were matched to {version}."
        )
        audit.record(actor, "injection.changed", summary, batch_id=batch.pk, before=before, after=after, why=why)


def _from_worklist(batch: Batch, injections: list[Injection], levels: Sequence[Level]) -> dict[str, dict[str, Any]]:
    """By file name. A list with a fault gives nothing, so the batch has no calibrator until a person sets them."""
    worklist = batch.attachments.filter(applied=True).first()
    if worklist is None:
        return {}
    rows = rows_by_file(worklist, injections, levels)
    unknown = any(entry.level and not level_named(levels, entry.level) for entry in rows.values())
    if unknown and batch.status != Batch.Status.DRAFT:
        return {}
    return {file: {name: getattr(entry, name) for name in QUANTITY_FIELDS} for file, entry in rows.items()}
