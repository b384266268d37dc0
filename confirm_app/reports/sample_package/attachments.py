"""The files that are attached to a sample, and which of them its package may hold."""

from confirm_app import storage
from confirm_app.evidence.sample_contents import AttachedFile
from confirm_app.models import SampleFile
from confirm_app.queries.privacy import Voice
from confirm_app.queries.snapshot import Altered
from confirm_app.reports.file_search import why_withheld


def attached_file(file: SampleFile, voice: Voice) -> AttachedFile:
    if fault := storage.fault(file.sha256):
        raise Altered(f"The attached file {file.name} {fault}.")
    withheld = why_withheld(storage.local_path(file.sha256), voice)
    by, at = file.attached_by.display_name, file.attached_at.isoformat(timespec="seconds")
    name, description = voice.typed(file.name), voice.typed(file.description)
    return AttachedFile(file.pk, name, description, file.sha256, file.size, by, at, withheld)
