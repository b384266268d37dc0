"""Whether what each signature covers is what the package holds."""

from collections.abc import Iterator
from hashlib import sha256

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.conclusions import SignedSample
from confirm_app.engine.method import Record
from confirm_app.evidence import contents
from confirm_app.evidence.conclusions import conclusion_differences
from confirm_app.evidence.contents import Signed
from confirm_app.evidence.reading import PackageReader
from confirm_app.evidence.recomputing import PackagedBatch
from confirm_app.evidence.restatements import replacement_differences

_STATES = {"submitted": "pending", "approved": "approved"}  # an injection's, and its submission's


class _Injection(Record, frozen=True):
    number: int
    results: list[tuple[str, int, str, str, str, str]]  # analyte, revision, digest, verdict, review and reviewer


class _Content(Record, frozen=True):
    """`models.signoff.SignedContent`, as a package of this format holds it."""

    batch: int
    batch_name: str
    simulated: bool
    method: str
    method_digest: str
    material: tuple[str, str, str]
    shots: list[InjectionRecord]
    injections: list[_Injection]
    samples: list[SignedSample] = []


def signed_content(package: PackageReader, signed: Signed, folder: str = "") -> _Content:
    return package.record(folder + contents.signed_path(signed.submission), _Content)


def signature_differences(batch: PackagedBatch, submissions: list[Signed]) -> Iterator[str]:
    """An excerpt cannot have the digest that was signed. All else is checked as for the whole."""
    package, record, folder = batch.package, batch.record, batch.folder
    digests = {number: _digests(batch, contents.results_path(number)) for number in batch.shots}
    held = {digest for found in digests.values() for digest in found} | set(_digests(batch, contents.EARLIER_RESULTS))
    files = {entry.sha256 for entry in package.manifest.files.values()} | {"", *batch.withheld.files}
    vouched = {}
    for signed in submissions:
        path = folder + contents.signed_path(signed.submission)
        whole = signed.digest if signed.submission in batch.withheld.excerpts else package.sha256(path)
        if {whole} != {signed.digest, *(each["digest"] for each in signed.signatures)}:
            yield f"{path} does not match the digest that was signed."
            continue
        yield from _signer_differences(signed)
        content = signed_content(package, signed, folder)
        if any(result[2] not in held for injection in content.injections for result in injection.results):
            yield from _lost_results(content, held, path, folder)
        elif lost := next((each for each in content.shots if each.sha256 not in files), None):
            yield f"The data file of {lost.name}, as signed in {path}, is not in the package."
        for injection in content.injections:
            if record.submissions.get(injection.number) == signed.submission:
                vouched[injection.number] = signed.state
                if [result[2] for result in injection.results] != digests.get(injection.number):
                    yield f"{folder}{contents.results_path(injection.number)} is not what was signed in {path}."
        in_force = [number for number, submission in record.submissions.items() if submission == signed.submission]
        if in_force and signed.submission not in batch.withheld.excerpts:  # an excerpt may lack some of the results
            yield from conclusion_differences(batch, content.samples, in_force, path)
            yield from replacement_differences(batch, content.samples, in_force)
        if in_force and not _same_inputs(batch, content, signed):
            yield f"{folder}{contents.BATCH} is not what was signed in {path}."
    for each in batch.shots.values():
        if _STATES.get(record.signoff[each.number]) != vouched.get(each.number):
            yield f"{contents.BATCH} marks {each.name} as {record.signoff[each.number]}, but no signature confirms it."


def _digests(batch: PackagedBatch, path: str) -> list[str]:
    return [sha256(line).hexdigest() for line in batch.package.lines(batch.folder + path)]


def _signer_differences(signed: Signed) -> Iterator[str]:
    meanings = [signature["meaning"] for signature in signed.signatures]
    needed = max(signed.approvals_needed, 1) if signed.state == "approved" else 0
    signers = {signature["signer"] for signature in signed.signatures}
    if meanings.count("review") != 1 or meanings.count("approval") < needed or len(signers) < len(meanings):
        yield f"{contents.SIGNATURES}: submission {signed.submission} lacks a signature that it needs."


def _lost_results(content: _Content, held: set[str], path: str, folder: str) -> Iterator[str]:
    names = {record.number: record.name for record in content.shots}
    for injection in content.injections:
        for analyte, _, digest, *_ in injection.results:
            if digest not in held:
                place = folder + contents.results_path(injection.number)
                yield f"{place}: {analyte} in {names[injection.number]} does not match the digest signed in {path}."


def _same_inputs(batch: PackagedBatch, content: _Content, signed: Signed) -> bool:
    record = batch.record
    ours = record.id, record.name, record.simulated, record.method, record.method_digest, record.material
    theirs = content.batch, content.batch_name, content.simulated, content.method, content.method_digest
    injections = batch.shots.values()
    covered = [s for s in injections if s.role != "sample" or record.submissions.get(s.number) == signed.submission]
    return ours == (*theirs, content.material) and all(injection in content.shots for injection in covered)
