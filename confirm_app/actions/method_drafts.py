"""Drafts of methods. A draft is its owner's working copy, so what is typed is audited only once it is saved."""

import json
from typing import Any

import msgspec
from django.db import transaction
from django.utils import timezone

from confirm_app import audit, storage
from confirm_app.actions.guards import checked_text
from confirm_app.actions.methods import Source, add_method_version, create_method
from confirm_app.engine import method as engine
from confirm_app.engine.standards import get_standard
from confirm_app.errors import Conflict, Stale
from confirm_app.models import Method, MethodVersion, User
from confirm_app.models.method_draft import MethodDraft
from confirm_app.permissions import Permission, require
from confirm_app.readers.methods.typed import Typed, read_typed


@transaction.atomic
def begin_draft(
    *,
    actor: User,
    definition: engine.Method,
    name: str = "",
    method: Method | None = None,
    source: tuple[str, str] = ("", ""),
    seen_latest: int | None = None,
) -> MethodDraft:
    """Of a new method, or of the next version of `method`. `source` is the name and SHA-256 of an imported list."""
    require(actor, Permission.EDIT_METHODS)
    get_standard(definition.standard)
    if method and seen_latest not in (None, (latest := method.latest).number):
        raise Stale(f"{latest.created_by} saved version {latest.number} after you opened the page. Look at it first.")
    values: dict[str, Any] = {
        "owner": actor,
        "method": method,
        "based_on": method.latest.number if method else None,
        "name": method.name if method else checked_text(name, "name", limit=200),
        "text": json.dumps(msgspec.to_builtins(definition)),
        "source_name": source[0],
        "source_sha256": source[1],
    }
    if untouched := MethodDraft.objects.filter(**values, revision=0, proposals=None).first():
        return untouched
    draft = MethodDraft.objects.create(**values)
    audit.record(actor, "method.draft_begun", f"Began a draft of {draft}", subject=draft.subject)
    return draft


@transaction.atomic
def keep_draft(*, actor: User, draft: MethodDraft, content: Any, name: str, revision: int | None) -> Typed:
    """Keeps what was typed, faults and all. Without a `revision`, it replaces whatever another window has kept."""
    kept = lock_draft(actor, draft, revision)
    typed = read_typed(content)
    kept.text, kept.revision, kept.changed_at = json.dumps(content), kept.revision + 1, timezone.now()
    if kept.method_id is None:
        kept.name = checked_text(name, "name", limit=200)
    kept.save()
    draft.refresh_from_db()
    return typed


@transaction.atomic
def save_draft(
    *, actor: User, draft: MethodDraft, revision: int, note: str = "", based_on: int | None = None
) -> MethodVersion:
    """`based_on` names a newer latest version, once the actor has seen that it is there."""
    draft = lock_draft(actor, draft, revision)
    definition = read_typed(json.loads(draft.text)).require_sound()
    source: Source | None = None
    if draft.source_sha256:
        source = (draft.source_name, storage.local_path(draft.source_sha256).read_bytes())
    if draft.method is None:
        version = create_method(actor=actor, name=draft.name, definition=definition, note=note, source=source)
    else:
        version = add_method_version(
            actor=actor,
            method=draft.method,
            definition=definition,
            based_on=based_on or draft.based_on,
            note=note,
            source=source,
        )
    draft.delete()
    return version


@transaction.atomic
def discard_draft(*, actor: User, draft: MethodDraft) -> None:
    draft = lock_draft(actor, draft)
    subject = draft.subject
    draft.delete()
    audit.record(actor, "method.draft_discarded", f"Discarded a draft of {draft}", subject=subject)


def lock_draft(actor: User, draft: MethodDraft, revision: int | None = None) -> MethodDraft:
    require(actor, Permission.EDIT_METHODS)
    fresh = MethodDraft.objects.select_for_update(no_key=True).filter(pk=draft.pk, owner=actor).first()
    if fresh is None:
        raise Conflict("This draft has been saved or discarded.")
    if revision is not None and revision != fresh.revision:
        raise Stale("This draft was changed in another window.", "revision")
    return fresh
