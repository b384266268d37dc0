"""Whether the methods, their approvals and states, and the site's requirement are what the audit trail holds."""

from collections.abc import Iterator
from typing import Any

from confirm_app import encoding
from confirm_app.models import AuditEvent, Method, MethodApproval, MethodVersion, SitePolicy


def method_faults() -> Iterator[str]:
    yield from _version_faults()
    yield from _approval_faults()
    yield from _upkeep_faults()
    policy = _latest("site.policy_changed").get("site")
    if policy and policy["approved_methods_only"] != SitePolicy.current().approved_methods_only:
        yield "The setting that requires approved methods does not match the audit trail."


def _latest(*actions: str) -> dict[str, Any]:
    """By subject, the "after" of its last such event."""
    return {event.subject: event.after for event in AuditEvent.objects.filter(action__in=actions).order_by("sequence")}


def _version_faults() -> Iterator[str]:
    recorded = {subject: after["digest"] for subject, after in _latest("method.saved").items()}
    for version in MethodVersion.objects.select_related("method").iterator():
        if not recorded.pop(version.subject, "") == version.digest == encoding.digest(version.text.encode()):
            yield f"The method {version} no longer matches its digest."
    for subject in recorded:
        yield f"The record {subject} is in the audit trail, but no longer stored."


def _approval_faults() -> Iterator[str]:
    recorded = _latest("method.approved")
    for approval in MethodApproval.objects.select_related("version__method").defer("version__text"):
        version = approval.version
        if recorded.pop(version.subject, None) != approval.statement or approval.digest != version.digest:
            yield f"The approval of {version} does not match the audit trail."
    for subject, statement in recorded.items():
        yield f"The approval of {subject} by {statement['name']} is in the audit trail, but no longer stored."


def _upkeep_faults() -> Iterator[str]:
    names = _latest("method.renamed")
    retired = {subject for subject, after in _latest("method.retired", "method.reinstated").items() if after["retired"]}
    for method in Method.objects.all():
        if method.name != names.get(method.subject, {}).get("name", method.name):
            yield f"The method {method} has another name in the audit trail."
        singly = [version.number for version in method.versions.only("method", "number") if version.subject in retired]
        if (method.retired, method.retired_versions) != (method.subject in retired, sorted(singly)):
            yield f"The retired versions of the method {method} do not match the audit trail."
