"""Whether the package's records account for each of its files, so that nothing has been slipped in beside them."""

import re
from collections.abc import Iterator

from confirm_app.evidence import contents
from confirm_app.evidence.contents import PackagedReport, Signed
from confirm_app.evidence.originals import expected_originals
from confirm_app.evidence.reading import PackageReader
from confirm_app.evidence.recomputing import PackagedBatch
from confirm_app.evidence.signatures import signed_content

_INPUTS = (contents.BATCH, contents.METHOD, contents.DECISIONS)
_RECORDS = (contents.CRITERIA, contents.SIGNATURES, contents.AUDIT, contents.TABLE, contents.EARLIER_RESULTS)


def inventory_differences(batch: PackagedBatch, submissions: list[Signed]) -> Iterator[str]:
    """The files in sources/ are held against the audit events instead."""
    sources = {path for path in batch.package.manifest.files if path.startswith(contents.SOURCES)}
    return unaccounted(batch.package, files_of_batch(batch, submissions) | sources)


def unaccounted(package: PackageReader, expected: set[str]) -> Iterator[str]:
    expected = expected | {contents.README, *([contents.PUBLIC_KEY] if package.is_signed_format else [])}
    for path in package.manifest.files:
        if path not in expected:
            yield f"{path} is in the package, but no record of the package refers to it."


def files_of_batch(batch: PackagedBatch, submissions: list[Signed]) -> set[str]:
    package, manifest, folder = batch.package, batch.package.manifest, batch.folder
    own = {*_RECORDS, *(contents.signed_path(signed.submission) for signed in submissions)}
    own |= {path for each in batch.withdrawn for path in (contents.WITHDRAWN, each.path)}
    once_signed = [injection for signed in submissions for injection in signed_content(package, signed, folder).shots]
    own |= {
        path
        for injection in once_signed
        if package.sha256(path := contents.earlier_path(injection)) == injection.sha256
    }
    expected = (
        {folder + path for path in own} | set(_inputs_of(batch, with_results=True)) | set(expected_originals(batch))
    )
    for linked in {link.folder for decided in batch.decided for link in decided.links}:
        expected |= set(_inputs_of(PackagedBatch(package, linked), with_results=package.is_signed_format))
    expected |= set() if package.is_of_a_sample else set(map(contents.attached_path, batch.evidence_files))
    has_approved_report = any(r.number == batch.report_number and r.state == "current" for r in manifest.reports)
    for report in manifest.reports:
        if _is_rightly_named(report, batch) and (report.version or not has_approved_report):
            expected.add(report.path)
    return expected


def _inputs_of(batch: PackagedBatch, *, with_results: bool) -> Iterator[str]:
    folder = batch.folder
    yield from (folder + name for name in (*_INPUTS, *[contents.WITHHELD] * batch.package.is_of_a_sample))
    for injection in batch.shots.values():
        if injection.sha256 in batch.withheld.files:
            yield folder + contents.traces_path(injection.number)
        elif injection.sha256:
            yield contents.data_path(injection, folder)
        yield from [folder + contents.results_path(injection.number)] if with_results else []


def _is_rightly_named(report: PackagedReport, batch: PackagedBatch) -> bool:
    if report.version is None:
        return (report.path, report.state) == (f"reports/{batch.report_number}_DRAFT.pdf", "draft")
    ending = "" if report.state == "current" else f"_{report.state.upper()}"
    is_ours = re.fullmatch(rf"{batch.report_number}(-\d+)?", report.number) is not None
    return is_ours and report.path == f"{batch.folder}reports/{report.number}_v{report.version}{ending}.pdf"
