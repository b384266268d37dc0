"""Whether the package's records account for each of its files, so that nothing has been slipped in beside them."""

import re
from collections.abc import Iterator

from confirm_app.evidence import contents
from confirm_app.evidence.contents import BatchRecord, PackagedReport, Signed
from confirm_app.evidence.recomputing import PackagedBatch
from confirm_app.evidence.signatures import signed_content

_INPUTS = (contents.BATCH, contents.METHOD, contents.DECISIONS)
_AT_THE_TOP = (contents.README, contents.CRITERIA, contents.SIGNATURES, contents.AUDIT, contents.TABLE)


def inventory_differences(batch: PackagedBatch, submissions: list[Signed]) -> Iterator[str]:
    """The files in sources/ are held against the audit events instead."""
    package, manifest = batch.package, batch.package.manifest
    expected = {*_AT_THE_TOP, contents.EARLIER_RESULTS, *_files_of(batch.record, "", with_results=True)}
    expected |= {contents.signed_path(signed.submission) for signed in submissions}
    expected |= {contents.PUBLIC_KEY} if package.is_signed_format else set()
    for folder in {link.folder for decided in batch.decided for link in decided.links}:
        linked = package.record(folder + contents.BATCH, BatchRecord)
        expected |= set(_files_of(linked, folder, with_results=package.is_signed_format))
    expected |= {path for each in batch.withdrawn for path in (contents.WITHDRAWN, each.path)}
    once_signed = [shot for signed in submissions for shot in signed_content(package, signed).shots]
    expected |= {path for shot in once_signed if package.sha256(path := contents.earlier_path(shot)) == shot.sha256}
    has_approved_report = any(r.number == batch.report_number and r.state == "current" for r in manifest.reports)
    for report in manifest.reports:
        if _is_rightly_named(report, batch.report_number) and (report.version or not has_approved_report):
            expected.add(report.path)
    for path in manifest.files:
        if path not in expected and not path.startswith(contents.SOURCES):
            yield f"{path} is in the package, but none of its records accounts for it."


def _files_of(record: BatchRecord, folder: str, *, with_results: bool) -> Iterator[str]:
    yield from (folder + name for name in _INPUTS)
    for shot in record.shots:
        yield from [contents.data_path(shot, folder)] if shot.sha256 else []
        yield from [folder + contents.results_path(shot.number)] if with_results else []


def _is_rightly_named(report: PackagedReport, batch_number: str) -> bool:
    if report.version is None:
        return (report.path, report.state) == (f"reports/{batch_number}_DRAFT.pdf", "draft")
    ending = "" if report.state == "current" else f"_{report.state.upper()}"
    is_ours = re.fullmatch(rf"{batch_number}(-\d+)?", report.number) is not None
    return is_ours and report.path == f"reports/{report.number}_v{report.version}{ending}.pdf"
