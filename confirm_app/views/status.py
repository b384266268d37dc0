"""Whether the site and its parts are working."""

import sys
from datetime import timedelta

from django.db import InterfaceError, OperationalError
from django.db.models.functions import Now
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views import defaults

from confirm_app import __version__
from confirm_app.audit import signing_keys
from confirm_app.jobs import heartbeats
from confirm_app.models import Heartbeat, Job
from confirm_app.operations import health
from confirm_app.permissions import Permission
from confirm_app.storage.disk import DiskFull, is_disk_full
from confirm_app.web.access import allow, public, wants_json


@public
def healthz(request: HttpRequest) -> HttpResponse:
    if health.can_serve():
        return JsonResponse({"status": "ok"})
    return JsonResponse({"status": "unavailable"}, status=503)


@allow(Permission.READ)
def status(request: HttpRequest) -> HttpResponse:
    failed = Job.objects.filter(state=Job.State.FAILED, finished_at__gt=Now() - timedelta(days=7))
    context = {
        "version": __version__,
        "parts": health.parts(),
        "workers": heartbeats.alive(Heartbeat.Kind.WORKER).order_by("name"),
        "failed_jobs": failed.order_by("-pk")[:20],
        "signing_keys": signing_keys.adoptions(),
    }
    return render(request, "status/status.html", context)


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's last resort. A full disk and a lost database are no faults of the software, and are named."""
    error = sys.exception()
    if is_disk_full(error):
        code, message = 507, str(DiskFull())
    elif isinstance(error, OperationalError | InterfaceError):
        code, message = 503, "The database cannot be reached at the moment. Try again in a minute."
    else:
        return defaults.server_error(request)
    headers = {"Retry-After": "60", "Cache-Control": "no-store"}
    if wants_json(request) or request.path.startswith("/api/"):
        return JsonResponse({"error": message, "kind": "unavailable"}, status=code, headers=headers)
    return HttpResponse(render_to_string("status/unavailable.html", {"message": message}), status=code, headers=headers)
