"""Who may do what."""

from enum import StrEnum
from typing import TYPE_CHECKING

from confirm_app.errors import Forbidden

if TYPE_CHECKING:
    from confirm_app.models import User


class Permission(StrEnum):
    READ = "read results"
    UPLOAD = "upload batches"
    EDIT_METHODS = "edit methods"
    EDIT_PROFILES = "edit profiles"
    REVIEW = "review results"
    APPROVE = "approve results"
    READ_AUDIT = "read the audit trail"
    ADMINISTER = "administer the site"


_ANALYST = {Permission.READ, Permission.UPLOAD, Permission.EDIT_METHODS, Permission.REVIEW, Permission.READ_AUDIT}
GRANTS: dict[str, set[Permission]] = {
    "analyst": _ANALYST,
    "supervisor": _ANALYST | {Permission.APPROVE, Permission.EDIT_PROFILES},
    "auditor": {Permission.READ, Permission.READ_AUDIT},
    "admin": {Permission.READ, Permission.READ_AUDIT, Permission.ADMINISTER},
    "lims": {Permission.READ, Permission.UPLOAD, Permission.EDIT_METHODS, Permission.READ_AUDIT},
}


def may(actor: "User", permission: Permission) -> bool:
    return actor.is_active and permission in GRANTS.get(actor.role, ())


def require(actor: "User", permission: Permission) -> None:
    if not may(actor, permission):
        raise Forbidden(f"Your role does not allow you to {permission}.")
