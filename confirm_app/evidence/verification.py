"""Checking a whole package. Three questions are answered apart, since only the last depends on this version."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from confirm_app import __version__
from confirm_app.engine.errors import InputError
from confirm_app.engine_version import ENGINE, SOURCE_DIGEST
from confirm_app.evidence import contents
from confirm_app.evidence.contents import Signed, Software
from confirm_app.evidence.excerpts import excerpt_differences
from confirm_app.evidence.inventory import files_of_batch, inventory_differences, unaccounted
from confirm_app.evidence.originals import conversion_notes, original_differences
from confirm_app.evidence.reading import Damaged, PackageReader, decoded, open_package
from confirm_app.evidence.recomputing import PackagedBatch, Progress
from confirm_app.evidence.restatements import limit_differences
from confirm_app.evidence.results import Against, derived_differences, differences_in, differences_in_links
from confirm_app.evidence.sample_conclusions import conclusion_faults, engine_differences, unsigned_conclusions
from confirm_app.evidence.sample_records import PackagedSample
from confirm_app.evidence.signatures import signature_differences
from confirm_app.evidence.signing import signer_of
from confirm_app.evidence.trail import trail_differences
from confirm_app.evidence.writing import ENGINE_SOURCE, library_versions

MAX_DIFFERENCES = 50
_MISFITS = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)


@dataclass
class Answer:
    holds: bool | None = None  # None: an earlier fault kept it from being checked
    differences: list[str] = field(default_factory=list)  # the first ones
    difference_count: int = 0

    def add(self, difference: str) -> None:
        self.holds = False
        self.difference_count += 1
        if self.difference_count <= MAX_DIFFERENCES:
            self.differences.append(difference)

    def close(self) -> None:
        self.holds = not self.difference_count


@dataclass
class Verification:
    differences: list[str] = field(default_factory=list)  # the first faults, under whichever question
    difference_count: int = 0
    notes: list[str] = field(default_factory=list)
    manifest_sha256: str = ""
    chain_head: str = ""
    files: int = 0
    signatures: int = 0
    results_recomputed: int = 0
    fingerprint: str | None = None  # of the key that signed the manifest
    integrity: Answer = field(default_factory=Answer)  # hashes, signatures and events
    figures: Answer = field(default_factory=Answer)  # whether they follow from the raw data
    same_engine: Answer = field(default_factory=Answer)  # whether this version finds what it recorded itself
    other_engines: Answer = field(default_factory=Answer)  # and what others recorded; a difference is no fault
    engine: str = ENGINE
    results_by_engine: dict[str, int] = field(default_factory=dict)
    conclusions_derived: int = 0  # this and the next are for a sample's package
    batches_compared: list[int] = field(default_factory=list)

    def add(self, difference: str, answer: Answer | None = None) -> None:
        (answer or self.integrity).add(difference)
        if answer is not self.other_engines:
            self.difference_count += 1
            if self.difference_count <= MAX_DIFFERENCES:
                self.differences.append(difference)

    def add_all(self, differences: Iterable[str], answer: Answer | None = None) -> None:
        for difference in differences:
            self.add(difference, answer)


@dataclass
class _Stamp:
    engine: str = "not recorded"


def verify_package(
    path: Path, progress: Progress = lambda line: None, fingerprint: str = "", batches: Sequence[Path] = ()
) -> Verification:
    """With `fingerprint`, no other signer will do. A sample's package is also held against the whole `batches`.

    Raises InputError only if the package cannot be checked here, which says nothing of whether it is intact.
    """
    found = Verification()
    try:
        with open_package(path) as package:
            if batches and not package.is_of_a_sample:
                raise InputError("only a sample's package can be compared with a batch's")
            _check_contents(package, found, progress)
            for whole in batches if found.integrity.holds else ():
                _check_excerpt(package, whole, found)
            found.add_all(_origin_differences(package, found, fingerprint))  # last: it cannot say what was changed
    except Damaged as damage:
        found.add(str(damage))
    except InputError as error:
        raise error if error.file in (each.name for each in batches) else error.in_file(path.name) from error
    return found


def _check_contents(package: PackageReader, found: Verification, progress: Progress) -> None:
    manifest, answer = package.manifest, found.integrity
    found.manifest_sha256, found.chain_head = package.manifest_sha256, manifest.chain_head
    found.notes += _version_notes(manifest.software)
    found.files = len(manifest.files)
    try:
        found.add_all(package.file_differences())
        if found.difference_count:
            return
        sample = PackagedSample(package) if package.is_of_a_sample else None
        batches = list(sample.batches.values()) if sample else [PackagedBatch(package)]
        for batch in batches:
            found.add_all(batch.input_differences())
        if found.difference_count:
            return
        submissions = [_check_records(batch, found) for batch in batches]
        if sample:
            expected = sample.own_files.union(*map(files_of_batch, batches, submissions))
            found.add_all(chain(sample.differences(), unsigned_conclusions(sample), unaccounted(package, expected)))
            found.notes = [*sample.notes(), *dict.fromkeys(found.notes)]
        else:
            found.add_all(inventory_differences(batches[0], submissions[0]))
        found.integrity.close()
        answer = found.figures
        for batch in batches:
            _check_results(batch, found, progress)
        if sample:
            found.add_all(conclusion_faults(sample), found.figures)
            found.add_all(engine_differences(sample), _exporters_answer(package, found))
            found.conclusions_derived = len(sample.record.conclusions)
        for each in (found.figures, found.same_engine, found.other_engines):
            each.close()
    except Damaged as damage:
        found.add(str(damage), answer)
    except _MISFITS as error:
        if isinstance(error, InputError) and error.faults[0].place in manifest.files:
            raise  # too little space
        found.add(f"The records are inconsistent, so the rest was not checked: {error!r}", answer)


def _check_records(batch: PackagedBatch, found: Verification) -> list[Signed]:
    package = batch.package
    submissions = package.record(batch.folder + contents.SIGNATURES, list[Signed])
    found.signatures += sum(len(signed.signatures) for signed in submissions)
    found.notes += _batch_notes(batch)
    found.add_all(signature_differences(batch, submissions))
    found.add_all(trail_differences(batch, submissions))
    found.add_all(original_differences(batch))
    paths = [batch.folder + contents.results_path(number) for number in batch.shots]
    stamps = (decoded(path, line, _Stamp) for path in paths for line in package.lines(path))
    found.results_by_engine = dict(Counter(found.results_by_engine) + Counter(stamp.engine for stamp in stamps))
    if any(b'"rankings":' in line for path in paths for line in package.lines(path)):
        found.notes.append(
            "The libraries are not in the package. The hits were scored again, but the search was not repeated."
        )
    return submissions


def _check_results(batch: PackagedBatch, found: Verification, progress: Progress) -> None:
    answers = {
        Against.RAW_DATA: found.figures,
        Against.SAME_ENGINE: found.same_engine,
        Against.OTHER_ENGINE: found.other_engines,
    }
    lesser = []  # another engine's last digits must not crowd its other verdicts out of the first differences
    injections = list(batch.shots.values())
    for each in chain(differences_in_links(batch, progress), differences_in(batch, injections, progress)):
        if each.against == Against.OTHER_ENGINE and not each.of_the_verdict:
            lesser.append(each.text)
        else:
            found.add(each.text, answers[each.against])
    found.add_all(lesser, found.other_engines)
    found.results_recomputed += len(batch.shots) * len(batch.positions)
    found.add_all(derived_differences(batch), found.figures)
    found.add_all(limit_differences(batch), _exporters_answer(batch.package, found))


def _exporters_answer(package: PackageReader, found: Verification) -> Answer:
    """For what the engine that made the package derived."""
    is_ours = package.manifest.software.libraries.get(ENGINE_SOURCE) == SOURCE_DIGEST
    return found.same_engine if is_ours else found.other_engines


def _check_excerpt(package: PackageReader, path: Path, found: Verification) -> None:
    """The batch's package need not be trusted for what was signed, since that has the hash that the signatures name."""
    try:
        with open_package(path) as other:
            if other.is_of_a_sample:
                raise InputError("it is a sample's package, not a batch's")
            if fault := next(other.file_differences(), ""):
                raise Damaged(fault)
            whole = PackagedBatch(other)
            if (part := PackagedSample(package).batches.get(whole.record.id)) is None:
                raise InputError(f"it contains batch {whole.record.id}, in which the sample has no injection")
            found.add_all(excerpt_differences(part, whole))
            found.batches_compared.append(whole.record.id)
    except InputError as error:
        raise error.in_file(path.name) from error
    except (Damaged, *_MISFITS) as error:
        raise InputError(f"it cannot be used for the comparison: {error}").in_file(path.name) from error


def _origin_differences(package: PackageReader, found: Verification, wanted: str) -> Iterator[str]:
    if package.is_signed_format:
        parts = [package.read(path) for path in (contents.MANIFEST, contents.MANIFEST_SIGNATURE, contents.PUBLIC_KEY)]
        found.fingerprint = signer_of(*parts)
        if found.fingerprint is None:
            yield f"{contents.MANIFEST} does not match its signature: the package was changed after it was signed."
            return
    elif set(found.results_by_engine) - {_Stamp.engine}:
        yield f"{contents.MANIFEST} gives a format without a signature, but the results are from a version that signs."
    if wanted and found.fingerprint is None:
        yield f"The package is not signed, so nothing shows that the key {wanted} made it."
    elif wanted and found.fingerprint != wanted:
        yield f"The package is signed by the key {found.fingerprint}, not by {wanted}."


def _version_notes(software: Software) -> Iterator[str]:
    if {software.exported_with, *software.results_made_with} != {__version__}:
        yield (
            f"The software version differs: this is {__version__}, the results were made with "
            f"{', '.join(software.results_made_with)}, and the package with {software.exported_with}."
        )
    for name, version in library_versions().items():
        if name != ENGINE_SOURCE and software.libraries.get(name, version) != version:
            yield f"The version of {name} differs: {version} here, {software.libraries[name]} in the laboratory."


def _batch_notes(batch: PackagedBatch) -> Iterator[str]:
    record = batch.record
    if record.simulated:
        yield "The data are simulated."
    if unapproved := sum(state != "approved" for state in record.signoff.values()):
        yield f"{unapproved} of {len(batch.shots)} injections are not approved."
    for injection in record.shots:
        if injection.error:
            yield f"{injection.name} is recorded as unreadable, and was judged as such without reading its file again."
    for each in batch.withdrawn:
        yield f"{each.name} ({each.role.replace('_', ' ')}) was withdrawn by {each.by}: {each.why}"
    yield from conversion_notes(batch.shots.values())
    withheld, label = batch.withheld, f"Batch {record.id}:"
    if withheld.excerpts:
        yield f"{label} what was signed is given as an excerpt, which --batch compares with the batch's package."
    if withheld.masked_results or withheld.masked_method:
        method = ", and in the method" * withheld.masked_method
        yield f"{label} another sample's name is masked in {len(withheld.masked_results)} of the results{method}."
    for injection in batch.shots.values():
        if injection.sha256 in withheld.files and not injection.error:
            yield f"{label} the file of {injection.name} is withheld, so its results were recomputed from its traces."
    if batch.method.settings.abundance != "area":
        yield "The ratios come from heights or spectra. Only the version that measured them can recalculate them."
    if not batch.package.is_signed_format and any(decided.links for decided in batch.decided):
        yield "This format does not record the bounds of linked results, so their areas were not integrated again."
