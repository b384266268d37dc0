"""What the pages of a batch share."""

from typing import Any

from django.shortcuts import get_object_or_404

from confirm_app.models import Batch, MethodVersion
from confirm_app.queries.methods import versions_in_use
from confirm_app.queries.news import with_seen


def batch_or_404(pk: int) -> Batch:
    return get_object_or_404(with_seen(Batch.objects.select_related("method_version__method", "created_by")), pk=pk)


def version_choices(own: MethodVersion | None = None) -> list[tuple[str, Any]]:
    """For a select: each method's latest version, then the earlier ones. Of the retired, only a batch's `own`."""
    latest: list[tuple[int, str]] = []
    earlier: list[tuple[int, str]] = []
    seen = set()
    for version in versions_in_use():
        (earlier if version.method_id in seen else latest).append((version.pk, str(version)))
        seen.add(version.method_id)
    retired = [(own.pk, str(own))] if own and own.retired else []
    groups = ("Latest versions", latest), ("Earlier versions", earlier), ("Retired", retired)
    return [group for group in groups if group[1]]


def chosen_version(pk: str) -> MethodVersion:
    return MethodVersion.objects.select_related("method").get(pk=pk)
