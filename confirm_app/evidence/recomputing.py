"""Measuring and judging a packaged batch again, from its original files and recorded decisions."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import msgspec
from msgspec.structs import replace

from confirm_app.engine import peaks
from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.records import BatchInputs, InjectionRecord, Outcome
from confirm_app.engine.batch.tracing import traced_detections
from confirm_app.engine.errors import InputError
from confirm_app.engine.measurement import Detection
from confirm_app.engine.method import Method
from confirm_app.evaluation.measuring import measure_file
from confirm_app.evidence import contents
from confirm_app.evidence.contents import BatchRecord, Decided, Withheld
from confirm_app.evidence.raw_data import RawData
from confirm_app.evidence.reading import Damaged, PackageReader
from confirm_app.readers.extraction import open_extraction

Progress = Callable[[str], None]


class PackagedBatch:
    """The batch at the top of a package, or one in a folder of it. `shots` are the injections that it holds."""

    def __init__(self, package: PackageReader, folder: str = "") -> None:
        self.package, self.folder = package, folder
        self.record = package.record(folder + contents.BATCH, BatchRecord)
        self.method = package.record(folder + contents.METHOD, Method)
        self.decided = package.record(folder + contents.DECISIONS, list[Decided])
        has_withdrawn = folder + contents.WITHDRAWN in package.manifest.files
        self.withdrawn = package.record(folder + contents.WITHDRAWN, list[contents.Withdrawn]) if has_withdrawn else []
        self.withheld = Withheld([], {}, {}, [], [])
        if package.is_of_a_sample:
            self.withheld = package.record(folder + contents.WITHHELD, Withheld)
        self.shots = {
            injection.number: injection
            for injection in self.record.shots
            if injection.number not in self.withheld.injections
        }
        self.positions = {analyte.name: position for position, analyte in enumerate(self.method.analytes)}
        self.report_number = f"R{self.record.id:06d}"

    def holds(self, path: str, sha256: str) -> bool:
        """Whether that file is there, or is stated to be withheld."""
        return self.package.sha256(path) == sha256 or sha256 in self.withheld.files

    @property
    def evidence_files(self) -> set[str]:
        """The SHA-256 of each attached file that a decision names."""
        return {item.sha256 for each in self.decided if each.decision for item in each.decision.evidence} - {""}

    def input_differences(self) -> Iterator[str]:
        package, folder = self.package, self.folder
        if package.sha256(folder + contents.METHOD) != self.record.method_digest and not self.withheld.masked_method:
            yield f"{folder}{contents.METHOD} does not match the method's digest."
        for injection in self.record.shots:
            path = contents.data_path(injection, folder)
            if not self.holds(path, injection.sha256):
                yield f"{path} is not the file that {injection.name} was measured from."
            if injection.number not in self.shots and (injection.sha256 or injection.role not in ("sample", "wash")):
                yield f"{folder}{contents.WITHHELD} withholds injection {injection.order}, on which results may depend."
        if len({injection.number for injection in self.record.shots}) < len(self.record.shots):
            yield f"{folder}{contents.BATCH} has two injections with one number."
        for sha256 in sorted(self.evidence_files) if not folder else ():
            if package.sha256(path := contents.attached_path(sha256)) != sha256:
                yield f"{path} is not the file that a result takes as evidence."
        is_main = not folder.startswith("linked/")
        for decided in self.decided:
            if decided.injection not in self.shots or (is_main and decided.analyte not in self.positions):
                yield f"{folder}{contents.DECISIONS} names {decided.analyte} in an injection that has no such result."


class Recomputer:
    """References, blanks and controls are kept throughout; of the samples, only the one at hand."""

    def __init__(self, batch: PackagedBatch, scratch: Path, progress: Progress) -> None:
        self._batch, self._scratch, self._progress = batch, scratch, progress
        self._detections: dict[int, list[bytes]] = {}
        # Without a readable reference, what the samples' files say of the instrument counts too.
        described = any(injection.role == "reference" and not injection.error for injection in batch.record.shots)
        injections = []
        for injection in batch.record.shots:
            injections.append(injection if injection.role == "sample" and described else self._read(injection))
            self._release(injection)
        decisions = {(each.injection, each.analyte): each.decision for each in batch.decided if each.decision}
        self._judge = BatchJudge(
            BatchInputs(
                batch.method,
                injections,
                self._detection,
                decisions,
                lambda number: open_extraction(self._store(number)),
                batch.record.material_recorded,
            )
        )

    @contextmanager
    def raw_data(self, injection: InjectionRecord) -> Iterator[RawData | None]:
        """None for a file that is recorded as unreadable. Ask before `outcomes`, which lets go of a sample's."""
        if injection.number not in self._detections:
            self._read(injection)
        if injection.number not in self._detections:
            yield None
            return
        with open_extraction(self._store(injection.number)) as extraction:
            yield RawData(self._batch.method, extraction, partial(self._unpacked, injection))

    def outcomes(self, shot: InjectionRecord, positions: Sequence[int]) -> Iterator[Outcome | InputError]:
        """An error stands for a result whose decision cannot be applied."""
        if shot.number not in self._detections:
            self._read(shot)
        for position in positions:
            try:
                yield self._judge.outcome(shot, position)
            except InputError as error:
                yield error
        self._release(shot)
        if shot.role == "sample":
            self._judge.measurer.forget(shot)

    def _read(self, injection: InjectionRecord) -> InjectionRecord:
        if injection.error or not injection.sha256:
            return injection
        if injection.sha256 in self._batch.withheld.files:
            return self._read_traces(injection)
        path = contents.data_path(injection, self._batch.folder)
        self._progress(f"Reading {path}")
        original = self._unpacked(injection)
        reading = measure_file(original, self._batch.method, self._store(injection.number), name=injection.file)
        original.unlink()
        if reading.error:
            raise Damaged(f"{path} has recorded results, but cannot be read. {reading.error}")
        # Through the same encoding as in the database, which also makes them small.
        self._detections[injection.number] = [msgspec.msgpack.encode(detection) for detection in reading.detections]
        return replace(injection, info=reading.info)

    def _read_traces(self, injection: InjectionRecord) -> InjectionRecord:
        """In place of a file that is withheld."""
        path, store = self._batch.folder + contents.traces_path(injection.number), self._store(injection.number)
        self._progress(f"Reading {path}")
        self._batch.package.copy(path, store)
        with open_extraction(store) as extraction:
            detections = traced_detections(peaks.detect(extraction, self._batch.method), extraction, self._batch.method)
        unlisted = self._batch.withheld.unlisted.get(injection.number, {})
        found = (replace(each, unlisted=unlisted.get(position, [])) for position, each in enumerate(detections))
        self._detections[injection.number] = list(map(msgspec.msgpack.encode, found))
        return injection

    def _unpacked(self, injection: InjectionRecord) -> Path:
        original = self._scratch / "original"
        self._batch.package.copy(contents.data_path(injection, self._batch.folder), original)
        return original

    def _release(self, injection: InjectionRecord) -> None:
        if injection.role == "sample":
            self._detections.pop(injection.number, None)
            self._store(injection.number).unlink(missing_ok=True)

    def _detection(self, number: int, position: int) -> Detection | None:
        found = self._detections.get(number)
        return _decode_detection(found[position]) if found else None

    def _store(self, number: int) -> Path:
        return self._scratch / f"store{number}"


_decode_detection = msgspec.msgpack.Decoder(Detection).decode


@contextmanager
def recomputing(batch: PackagedBatch, progress: Progress) -> Iterator[Recomputer]:
    with tempfile.TemporaryDirectory(prefix="msconfirm-") as scratch:
        yield Recomputer(batch, Path(scratch), progress)
