"""Creating methods and their versions."""

import io

from django.db import transaction

from confirm_app import audit, encoding, storage
from confirm_app.actions.guards import checked_text
from confirm_app.actions.naming import unique_name
from confirm_app.engine import judging
from confirm_app.engine import method as engine
from confirm_app.engine.errors import InputError
from confirm_app.engine.standards import get_standard
from confirm_app.engine.validation import method_faults
from confirm_app.errors import Conflict, Refused, Stale
from confirm_app.models import Method, MethodVersion, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.methods import stored_profile

Source = tuple[str, bytes]  # the name and content of the list that a definition was read from


def check_definition(definition: engine.Method, file: str = "") -> None:
    get_standard(definition.standard)
    if faults := method_faults(definition):
        raise InputError.of(faults, file)
    for changes in (
        definition.profile.changes if definition.profile else {},
        *(a.overrides for a in definition.analytes),
    ):
        judging.departures(definition.standard, changes)


def create_method(
    *, actor: User, name: str, definition: engine.Method, note: str = "", source: Source | None = None
) -> MethodVersion:
    require(actor, Permission.EDIT_METHODS)
    name = checked_text(name, "name", limit=200, required=True)
    with transaction.atomic():
        if Method.objects.filter(name=name, retired=True).exists():
            raise Conflict(
                f"A retired method is named '{name}'. Rename or reinstate it, or choose another name.", "name"
            )
        with unique_name(f"There is already a method named '{name}'. Add a version to it."):
            method = Method.objects.create(name=name)
        return _add_version(actor, method, None, definition, note, source)


def add_method_version(
    *,
    actor: User,
    method: Method,
    definition: engine.Method,
    based_on: int | None = None,
    note: str = "",
    source: Source | None = None,
) -> MethodVersion:
    """`based_on` is the latest version's number as the editor saw it."""
    require(actor, Permission.EDIT_METHODS)
    with transaction.atomic():
        method = lock_method(method)
        latest = method.latest
        if method.retired:
            raise Conflict(f"The method {method} is retired. It must be reinstated before it can get a new version.")
        if based_on is not None and based_on != latest.number:
            raise Stale(f"{latest.created_by.display_name} saved version {latest.number} while you were editing.")
        if latest.definition == definition:
            raise Conflict(f"Nothing differs from version {latest.number}.")
        return _add_version(actor, method, latest, definition, note, source)


def lock_method(method: Method) -> Method:
    """Taken after a batch's lock, and before the audit chain's."""
    return Method.objects.select_for_update(no_key=True).get(pk=method.pk)


def lock_version(version: MethodVersion) -> MethodVersion:
    """The version with its state as it now is, which its method's lock then holds."""
    return lock_method(version.method).versions.get(pk=version.pk)


def require_in_use(version: MethodVersion) -> None:
    fresh = MethodVersion.objects.select_related("method").defer("text").get(pk=version.pk)
    if fresh.retired:
        raise Conflict(f"{fresh} is retired. Choose another method or version.", "method_version")


def _check_profile(definition: engine.Method) -> None:
    """Reports name the profile, so other limits must not pass under the name of one of the site's."""
    stored = stored_profile(definition.profile)
    if stored and stored.standard != definition.standard:
        raise Refused(f"The profile {stored} belongs to another standard.", "profile")
    if stored and stored.definition != definition.profile:
        raise Refused(f"The method's profile has other limits than this site's {stored}.", "profile")


def _add_version(
    actor: User,
    method: Method,
    latest: MethodVersion | None,
    definition: engine.Method,
    note: str,
    source: Source | None,
) -> MethodVersion:
    source_name = checked_text(source[0], "file", limit=255) if source else ""
    check_definition(definition, source_name)
    _check_profile(definition)
    text = encoding.to_json(definition)
    version = method.versions.create(
        number=latest.number + 1 if latest else 1,
        standard=definition.standard,
        text=text.decode(),
        digest=encoding.digest(text),
        note=checked_text(note, "note"),
        source_name=source_name,
        source_sha256=storage.put(io.BytesIO(source[1])).sha256 if source else "",
        created_by=actor,
    )
    audit.record(
        actor,
        "method.saved",
        f"Saved {version} with {len(definition.analytes)} analytes",
        subject=version.subject,
        before={"version": latest.number, "digest": latest.digest} if latest else None,
        after={"version": version.number}
        | {key: getattr(version, key) for key in ("digest", "standard", "source_sha256")},
        why=version.note,
    )
    return version
