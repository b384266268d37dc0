"""What the pages of a batch share."""

from typing import Any

from django.shortcuts import get_object_or_404

from confirm_app.models import Batch, MethodVersion


def batch_or_404(pk: int) -> Batch:
    return get_object_or_404(Batch.objects.select_related("method_version__method", "created_by"), pk=pk)


def version_choices() -> list[tuple[str, Any]]:
    """For a select: each method's latest version, then the earlier ones."""
    latest: list[tuple[int, str]] = []
    earlier: list[tuple[int, str]] = []
    seen = set()
    for version in MethodVersion.objects.select_related("method").defer("text").order_by("method__name", "-number"):
        (earlier if version.method_id in seen else latest).append((version.pk, str(version)))
        seen.add(version.method_id)
    return [group for group in (("Latest versions", latest), ("Earlier versions", earlier)) if group[1]]


def chosen_version(pk: str) -> MethodVersion:
    return MethodVersion.objects.select_related("method").get(pk=pk)
