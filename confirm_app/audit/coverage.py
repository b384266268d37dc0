"""What covers each stored field against an edit of the database. Whatever is not named here is sealed.

A key is a model's label, or that and a field's name. The test of this module edits every field of every table.
"""

from typing import Any

from django.db import models

CHECKED_OTHERWISE = {
    "confirm_app.AuditEvent": "Each event has a keyed hash, and is chained to the one before.",
    "confirm_app.Seal": "Each seal has a keyed digest, and the next event lists it.",
    "confirm_app.Revision": "The event of each change holds a digest of all its revisions.",
    "confirm_app.StoredDetection": "Each row has a keyed digest, which is also checked whenever it is judged.",
}

_UNUSED = "Django makes it, but the site never reads it: a person's role decides what they may do."
_LOCKOUT = "It only counts failed logins, and each of those is also an audit event."
_DRAFT = "It is unsaved work. Its owner reads it before saving it as a version, which is sealed."
_SENDING = "It only decides when an event is sent again. The feed keeps every event."

HARMLESS = {
    "auth.Group": _UNUSED,
    "auth.Group_permissions": _UNUSED,
    "auth.Permission": _UNUSED,
    "contenttypes.ContentType": _UNUSED,
    "confirm_app.User_groups": _UNUSED,
    "confirm_app.User_user_permissions": _UNUSED,
    "confirm_app.User.is_staff": _UNUSED,
    "confirm_app.User.is_superuser": _UNUSED,
    "confirm_app.User.last_login": "Each login is an audit event.",
    "sessions.Session": "Its content is signed with the secret key, and signing a result asks for the password again.",
    "axes.AccessAttempt": _LOCKOUT,
    "axes.AccessAttemptExpiration": _LOCKOUT,
    "axes.AccessFailureLog": _LOCKOUT,
    "axes.AccessLog": _LOCKOUT,
    "confirm_app.ApiToken.last_used_at": "Each change that is made with a token is an audit event that names it.",
    "confirm_app.Job": "It only wakes a handler, which checks the sealed state of its subject before it does anything.",
    "confirm_app.Heartbeat": "It only tells the status page which workers are running.",
    "confirm_app.VendorFile.progress": "It only tells the batch's page how far the converter has come.",
    "confirm_app.Share": "Its drafts have a keyed digest. If that does not match, they are judged again.",
    "confirm_app.FormAnswer": "It only repeats an answer, and is encrypted so that an altered one is not used.",
    "confirm_app.Notification": "It only points to a page, which shows the records themselves.",
    "confirm_app.MethodDraft": _DRAFT,
    "confirm_app.MethodProposal": _DRAFT,
    "confirm_app.Delivery.state": _SENDING,
    "confirm_app.Delivery.failures": _SENDING,
    "confirm_app.Delivery.next_attempt_at": _SENDING,
    "confirm_app.DeliveryAttempt": "It is a log for the administrator. Nothing reads it to decide anything.",
    "confirm_app.Revision.id": "A revision is known by its result and its number.",
    "confirm_app.StoredDetection.id": "Candidates are known by their injection and their analyte's position.",
    "confirm_app.Amendment_injections.id": "The row is known by the pair that it joins.",
    "confirm_app.Submission_injections.id": "The row is known by the pair that it joins.",
    "confirm_app.Result_links.id": "The row is known by the pair that it joins.",
}


def sealed_fields(model: type[models.Model]) -> "list[models.Field[Any, Any]]":
    """Empty for a table that has no seals."""
    label = model._meta.label
    if label in CHECKED_OTHERWISE or label in HARMLESS:
        return []
    return [field for field in model._meta.concrete_fields if f"{label}.{field.name}" not in HARMLESS]
