"""Adding, replacing and downloading a batch's files."""

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app.actions.files import add_files, replace_file
from confirm_app.actions.originals import open_original, open_vendor_file
from confirm_app.actions.uploads import Received, Upload
from confirm_app.errors import Refused
from confirm_app.models import Batch, Injection
from confirm_app.permissions import Permission
from confirm_app.queries.batch_checks import listed
from confirm_app.readers.limits import LIMITS
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.seen import seen_in
from confirm_app.web.access import actor_of, allow, wants_json


def uploads_of(request: HttpRequest) -> list[Upload]:
    """Django drops a name's folders, which tell a vendor's raw folder, so the script sends them as `path`."""
    files, paths = request.FILES.getlist("files"), request.POST.getlist("path")
    paths = paths if len(paths) == len(files) else [""] * len(files)
    return [(path or file.name or "", file) for path, file in zip(paths, files, strict=True)]


def take_files(request: HttpRequest, batch: Batch, uploads: list[Upload]) -> list[Received]:
    received = add_files(actor=actor_of(request), batch=batch, uploads=uploads, seen=seen_in(request), attended=True)
    if foreign := listed(item.name for item in received if item.kind == "other" and item.advice):
        messages.warning(request, f"Kept with the batch, but not used, because it holds no data: {foreign}.")
    return received


def _kind_of(item: Received) -> str:
    return "damaged" if item.kind == "data" and item.advice else item.kind


@allow(Permission.UPLOAD, methods=("POST",))
def batch_files(request: HttpRequest, pk: int) -> HttpResponse:
    if not (uploads := uploads_of(request)):
        raise Refused("Choose at least one file.", "files")
    received = take_files(request, batch_or_404(pk), uploads)
    if wants_json(request):
        kinds = {item.name: _kind_of(item) for item in received}  # an original's parts count as one
        return JsonResponse({"received": [{"name": name, "kind": kind} for name, kind in kinds.items()]})
    return redirect("batch_setup", pk)


@allow(Permission.UPLOAD, methods=("GET", "POST"))
def injection_replace(request: HttpRequest, pk: int) -> HttpResponse:
    injection = get_object_or_404(Injection, pk=pk)
    if request.method != "POST":
        context = {"batch": batch_or_404(injection.batch_id), "tab": "injections", "injection": injection}
        return render(request, "intake/replace.html", {**context, "limits": LIMITS})
    uploads = uploads_of(request)
    if not uploads:
        raise Refused("Choose one file.", "files")
    why = request.POST.get("why", "")
    injection = replace_file(
        actor=actor_of(request),
        injection=injection,
        upload=uploads[0],
        more_parts=uploads[1:],
        why=why,
        seen=seen_in(request),
        attended=True,
    )
    if wants_json(request):
        return JsonResponse({"received": [{"name": injection.file_name, "kind": "data"}]})
    return redirect("batch_detail", injection.batch_id)


@allow(Permission.READ)
def injection_file(request: HttpRequest, pk: int) -> HttpResponseBase:
    injection = get_object_or_404(Injection.on_record.select_related("batch"), pk=pk)
    if "original" in request.GET and injection.vendor_file:
        name, file = open_vendor_file(actor=actor_of(request), original=injection.vendor_file)
    elif injection.sha256:
        name, file = injection.file_name, open_original(actor=actor_of(request), injection=injection)
    else:
        raise Http404
    return FileResponse(file, as_attachment=True, filename=name, content_type="application/octet-stream")
