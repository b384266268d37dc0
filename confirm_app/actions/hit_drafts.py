"""Adding a library hit to a draft of a method."""

import json

import msgspec
from django.db import transaction
from msgspec.structs import replace

from confirm_app.actions.method_drafts import begin_draft, keep_draft, lock_draft
from confirm_app.engine.library.hits import compound_key
from confirm_app.engine.method import Analyte
from confirm_app.errors import Conflict
from confirm_app.models import MethodDraft, MethodVersion, User


@transaction.atomic
def add_to_draft(*, actor: User, draft: MethodDraft, analyte: Analyte) -> MethodDraft:
    draft = lock_draft(actor, draft)
    content = json.loads(draft.text)
    if compound_key(analyte.name) in (compound_key(str(other.get("name", ""))) for other in content["analytes"]):
        raise Conflict(f"{draft} already has an analyte named {analyte.name}.", "draft")
    content["analytes"].append(msgspec.to_builtins(analyte))
    keep_draft(actor=actor, draft=draft, content=content, name=draft.name, revision=draft.revision)
    return draft


@transaction.atomic
def add_to_next_version(*, actor: User, version: MethodVersion, analyte: Analyte) -> MethodDraft:
    """Of that version's method. The actor's latest draft of it serves, if there is one."""
    method = version.method
    draft = method.drafts.filter(owner=actor).order_by("pk").last()
    draft = draft or begin_draft(actor=actor, definition=method.latest.definition, method=method)
    return add_to_draft(actor=actor, draft=draft, analyte=analyte)


@transaction.atomic
def add_to_new_method(*, actor: User, version: MethodVersion, analyte: Analyte) -> MethodDraft:
    """It takes the standard and the settings of that version."""
    empty = replace(version.definition, analytes=[], levels=[])
    return add_to_draft(actor=actor, draft=begin_draft(actor=actor, definition=empty), analyte=analyte)
