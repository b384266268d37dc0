"""Putting one sample's package together."""

import zipfile
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import IO

from confirm_app.evidence import contents, sample_contents
from confirm_app.evidence.sample_contents import AttachedFile, SampleRecord
from confirm_app.evidence.writing import PackageWriter
from confirm_app.queries.disclosure import Disclosure
from confirm_app.reports.package import add_manifest, add_readme_and_key
from confirm_app.reports.package_sources import add_stored
from confirm_app.reports.sample_package.attachments import attached_file
from confirm_app.reports.sample_package.batches import BatchFolder, masked_sample
from confirm_app.reports.sample_package.events import Events
from confirm_app.reports.sample_package.masking import Masking


@dataclass
class SampleExport:
    """What the PDF and the zip of one package share."""

    disclosure: Disclosure
    version: int | None  # none: a draft
    by: str
    at: datetime

    @cached_property
    def attached(self) -> list[AttachedFile]:
        return [attached_file(file, self.disclosure.voice) for file in self.disclosure.files]

    @cached_property
    def events(self) -> Events:
        return Events(self.disclosure, Masking(self.disclosure.voice))


def write_sample_package(file: IO[bytes], export: SampleExport, pdf: bytes) -> str:
    """Returns the SHA-256 of the manifest. Every report of the sample must have been drawn."""
    disclosure, events = export.disclosure, export.events
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        writer = PackageWriter(archive)
        add_readme_and_key(writer, sample_contents.README_SOURCE)
        writer.add(sample_contents.DOCUMENTATION, [pdf])
        folders = {batch.pk: BatchFolder(writer, disclosure, batch) for batch in disclosure.batches}
        digests = {old: new for folder in folders.values() for old, new in folder.inputs.digests.items()}
        reports = [report for pk, folder in folders.items() for report in folder.finish(events.of_batches[pk], digests)]
        record = masked_sample(disclosure.record, Masking(disclosure.voice), digests)
        about = disclosure.number, export.version, disclosure.state, disclosure.letter
        writer.add_json(sample_contents.SAMPLE, SampleRecord(*about, record, export.attached))
        writer.add_lines(contents.AUDIT, (event.line for event in events.of_the_sample))
        for attached in export.attached:
            if not attached.withheld:
                add_stored(writer, attached.path, attached.sha256)
        versions = dict.fromkeys(each for batch in disclosure.batches for each in batch.snapshot.software_versions)
        made = export.at, export.by, disclosure.head, list(versions)
        return add_manifest(writer, contents.SAMPLE_FORMAT, *made, reports)
