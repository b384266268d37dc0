"""How far the workers have come with a batch, file by file."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from confirm_app import jobs
from confirm_app.models import Batch, Injection
from confirm_app.permissions import Permission
from confirm_app.views.batches.common import batch_or_404
from confirm_app.web.access import allow


@allow(Permission.READ)
def batch_progress(request: HttpRequest, pk: int) -> HttpResponse:
    """The part of the page that is polled. `state` is what the rest of the page shows."""
    batch = batch_or_404(pk)
    if batch.status not in Batch.BUSY or request.GET.get("state", batch.status) != batch.status:
        return JsonResponse({"reload": True})
    return JsonResponse({"html": render_to_string("batches/_progress.html", progress_context(batch), request)})


def progress_context(batch: Batch) -> dict[str, Any]:
    injections = list(batch.injections.defer("info"))
    busy = batch.status in Batch.BUSY
    no_worker = busy and not jobs.workers_alive()
    unconverted = {each.vendor_file_id for each in injections if each.status in Injection.PENDING and not each.sha256}
    converting = batch.vendor_files.filter(injections__status=Injection.Status.PROCESSING, injections__sha256="")
    return {
        "batch": batch,
        "unconverted": len(unconverted),
        "converting": converting.values("name", "progress").distinct().order_by("name") if unconverted else [],
        "injections": injections,
        "read": sum(injection.status not in Injection.PENDING for injection in injections),
        "busy": busy,
        "no_worker": no_worker,
        "hold_up": jobs.hold_up(batch.pk) if busy and not no_worker else "",
    }
