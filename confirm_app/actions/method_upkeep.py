"""Renaming, retiring and reinstating methods. None of this changes a version, or anything that was signed."""

from django.db import transaction

from confirm_app import audit
from confirm_app.actions.guards import checked_text
from confirm_app.actions.methods import lock_method, lock_version
from confirm_app.actions.naming import checked_name, unique_name
from confirm_app.errors import Conflict, Forbidden, Stale
from confirm_app.models import Method, MethodVersion, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.method_approval import may_keep_up


@transaction.atomic
def rename_method(*, actor: User, method: Method, name: str, why: str, seen_name: str | None = None) -> Method:
    """Batches that are submitted or approved keep the name under which they were signed."""
    method = lock_method(method)
    _require_keeper(actor, method)
    former, name, why = method.name, checked_name(name), checked_text(why, "reason", required=True)
    if name == former:
        return method
    if seen_name not in (None, former):
        raise Stale(f"Someone renamed the method to '{former}' after you opened the page. Nothing was changed.")
    method.name, method.former_names = name, [*method.former_names, former]
    with unique_name(f"There is already a method named '{name}'."):
        method.save()
    method.drafts.update(name=name)
    summary, before = f"Renamed the method {former} to {name}", {"name": former}
    audit.record(actor, "method.renamed", summary, subject=method.subject, before=before, after={"name": name}, why=why)
    return method


@transaction.atomic
def set_method_retired(*, actor: User, method: Method, retired: bool, why: str, seen_latest: int | None = None) -> None:
    """Retires it with all its versions, or reinstates it. `seen_latest` is the last version that the actor knows."""
    method = lock_method(method)
    _require_keeper(actor, method)
    if method.retired == retired:
        raise Conflict(f"The method {method} is already {'retired' if retired else 'in use'}.")
    if seen_latest not in (None, (latest := method.latest).number):
        raise Stale(f"{latest.created_by} saved version {latest.number} after you opened the page. Look at it first.")
    method.retired = retired
    method.save()
    _record(actor, f"the method {method}", method.subject, retired, why)


@transaction.atomic
def set_version_retired(*, actor: User, version: MethodVersion, retired: bool, why: str) -> None:
    """A reinstated version has the approval that it had before, if any."""
    version = lock_version(version)
    method = version.method
    _require_keeper(actor, method)
    if method.retired:
        raise Conflict(f"The whole method {method} is retired. Reinstate it first.")
    if version.retired == retired:
        raise Conflict(f"{version} is already {'retired' if retired else 'in use'}.")
    method.retired_versions = sorted(set(method.retired_versions) ^ {version.number})
    method.save()
    _record(actor, str(version), version.subject, retired, why)


def _require_keeper(actor: User, method: Method) -> None:
    require(actor, Permission.EDIT_METHODS)
    if not may_keep_up(actor, method):
        raise Forbidden("This method has an approved version, so only a supervisor can rename, retire or reinstate it.")


def _record(actor: User, what: str, subject: str, retired: bool, why: str) -> None:
    verb, why = "retired" if retired else "reinstated", checked_text(why, "reason", required=True)
    summary, before, after = f"{verb.capitalize()} {what}", {"retired": not retired}, {"retired": retired}
    audit.record(actor, f"method.{verb}", summary, subject=subject, before=before, after=after, why=why)
