"""Checking a whole package, from its files' hashes to its last result."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from confirm_app import __version__
from confirm_app.engine.errors import InputError
from confirm_app.evidence import contents
from confirm_app.evidence.contents import Signed, Software
from confirm_app.evidence.reading import Damaged, PackageReader, open_package
from confirm_app.evidence.recomputing import PackagedBatch, Progress
from confirm_app.evidence.results import derived_differences, link_differences, result_differences
from confirm_app.evidence.signatures import signature_differences
from confirm_app.evidence.trail import trail_differences
from confirm_app.evidence.writing import library_versions

MAX_DIFFERENCES = 50


@dataclass
class Verification:
    differences: list[str] = field(default_factory=list)  # the first ones
    difference_count: int = 0
    notes: list[str] = field(default_factory=list)
    manifest_sha256: str = ""
    chain_head: str = ""
    files: int = 0
    signatures: int = 0
    results_recomputed: int = 0

    def add(self, difference: str) -> None:
        self.difference_count += 1
        if self.difference_count <= MAX_DIFFERENCES:
            self.differences.append(difference)


def verify_package(path: Path, progress: Progress = lambda line: None) -> Verification:
    """Raises InputError only if the package cannot be checked here, which says nothing of whether it is intact."""
    found = Verification()
    try:
        with open_package(path) as package:
            for difference in _differences(package, found, progress):
                found.add(difference)
    except Damaged as damage:
        found.add(str(damage))
    except InputError as error:
        raise error.in_file(path.name) from error
    return found


def _differences(package: PackageReader, found: Verification, progress: Progress) -> Iterator[str]:
    manifest = package.manifest
    found.manifest_sha256, found.chain_head = package.manifest_sha256, manifest.chain_head
    found.notes += _version_notes(manifest.software)
    found.files = len(manifest.files)
    yield from package.file_differences()
    if found.difference_count:
        return
    try:
        batch = PackagedBatch(package)
        yield from batch.input_differences()
        if not found.difference_count:
            yield from _record_differences(batch, found, progress)
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
        if isinstance(error, InputError) and error.faults[0].place in manifest.files:
            raise  # too little space
        yield f"The records do not fit together, so the rest was not checked: {error!r}"


def _record_differences(batch: PackagedBatch, found: Verification, progress: Progress) -> Iterator[str]:
    submissions = batch.package.record(contents.SIGNATURES, list[Signed])
    found.signatures = sum(len(signed.signatures) for signed in submissions)
    found.notes += _batch_notes(batch)
    yield from signature_differences(batch, submissions)
    yield from trail_differences(batch, submissions)
    yield from link_differences(batch, progress)
    yield from result_differences(batch, progress)
    found.results_recomputed = len(batch.shots) * len(batch.positions)
    if batch.package.manifest.software.exported_with == __version__:
        yield from derived_differences(batch)
    else:
        found.notes.append(f"{contents.TABLE} and {contents.CRITERIA} were checked against their hashes only.")


def _version_notes(software: Software) -> Iterator[str]:
    if {software.exported_with, *software.results_made_with} != {__version__}:
        yield (
            f"The software version differs: this is {__version__}, the results were made with "
            f"{', '.join(software.results_made_with)}, and the package with {software.exported_with}. "
            "If results differ, check again with the version that made them."
        )
    for name, version in library_versions().items():
        if software.libraries.get(name, version) != version:
            yield f"The version of {name} differs: {version} here, {software.libraries[name]} in the laboratory."


def _batch_notes(batch: PackagedBatch) -> Iterator[str]:
    record = batch.record
    if record.simulated:
        yield "The data are simulated."
    if unapproved := sum(state != "approved" for state in record.signoff.values()):
        yield f"{unapproved} of {len(record.shots)} injections are not approved."
    for shot in record.shots:
        if shot.error:
            yield f"{shot.name} is recorded as unreadable, and was judged as such without reading its file again."
