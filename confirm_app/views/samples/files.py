"""Attaching a file to a sample, handing it out, and withdrawing it."""

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from confirm_app.actions.sample_files import attach_to_sample, open_sample_file, withdraw_sample_file
from confirm_app.errors import Refused
from confirm_app.models import SampleFile
from confirm_app.permissions import Permission
from confirm_app.views.samples.common import form_page, row_or_404
from confirm_app.web.access import actor_of, allow


@allow(Permission.UPLOAD, methods=("POST",))
def sample_attach(request: HttpRequest, pk: int) -> HttpResponse:
    row, sent = row_or_404(pk), request.FILES.get("file")
    if sent is None:
        raise Refused("Choose the file to attach.", "file")
    upload, description = (sent.name or "", sent), request.POST.get("description", "")
    file = attach_to_sample(actor=actor_of(request), sample=row, upload=upload, description=description)
    messages.success(request, f"{file.name} is attached.")
    return redirect("sample_detail", pk)


@allow(Permission.READ)
def sample_file(request: HttpRequest, pk: int) -> FileResponse:
    """Always as plain bytes to be saved, whatever its name says: a page or a drawing could hold a script."""
    file = get_object_or_404(SampleFile, pk=pk)
    content = open_sample_file(actor=actor_of(request), file=file)
    response = FileResponse(content, as_attachment=True, filename=file.name, content_type="application/octet-stream")
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response


@allow(Permission.REVIEW, methods=("GET", "POST"))
def sample_file_withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(SampleFile, pk=pk)

    def withdraw() -> str:
        withdraw_sample_file(actor=actor_of(request), file=file, why=request.POST.get("why", ""))
        return f"{file.name} has been withdrawn."

    return form_page(request, file.sample, "samples/withdraw_file.html", withdraw, lambda _: {"file": file})
