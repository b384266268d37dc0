"""Answering with a file that an action has exported."""

from django.http import FileResponse

from confirm_app.actions.reports import Download


def as_attachment(download: Download) -> FileResponse:
    return FileResponse(download.file, as_attachment=True, filename=download.name, content_type=download.content_type)
