"""A folder with all that is needed to recompute some injections of a batch, and with nothing of the others."""

from collections.abc import Collection

import msgspec
from msgspec.structs import replace

from confirm_app import encoding, storage
from confirm_app.engine.batch.records import InjectionRecord, Origin, Outcome
from confirm_app.engine.traces import RunInfo
from confirm_app.evidence import contents
from confirm_app.evidence.contents import Decided, Withheld
from confirm_app.evidence.writing import PackageWriter
from confirm_app.models import Injection
from confirm_app.queries.inputs import detection_of
from confirm_app.queries.privacy import Voice
from confirm_app.queries.snapshot import Altered, Snapshot
from confirm_app.readers.extraction import open_extraction
from confirm_app.reports.file_search import NAMES_ANOTHER, data_names_another, why_withheld
from confirm_app.reports.package_originals import add_originals, kept_originals
from confirm_app.reports.package_sources import add_stored
from confirm_app.reports.sample_package.masking import Masking
from confirm_app.reports.tables import batch_record

_MAY_HOLD_ANOTHER = "It may contain data or the name of another sample."
_UNREAD = "It could not be read, so it could not be checked for data of other samples."

_decode = msgspec.json.Decoder(Outcome).decode


class MaskedInputs:
    """`finish` must come last, since it writes the list of what is withheld."""

    def __init__(
        self, writer: PackageWriter, folder: str, snapshot: Snapshot, visible: Collection[int], voice: Voice
    ) -> None:
        self.writer, self.folder, self.snapshot, self.masking = writer, folder, snapshot, Masking(voice)
        self._voice, self._visible = voice, visible
        hidden = [injection for injection in snapshot.basis.shots if injection.number not in visible]
        self._hidden_files = {injection.sha256 for injection in hidden}
        self.withheld = Withheld([injection.number for injection in hidden], {}, {}, [], [])
        self.digests: dict[str, str] = {}  # of each masked result, by the digest that it has in the laboratory
        self.outcomes: dict[tuple[int, str], Outcome] = {}
        whole = batch_record(snapshot)
        self.record = replace(
            whole,
            name=self.masking.text(whole.name),
            method=self.masking.text(whole.method),
            material=tuple(self.masking.values(whole.material)),
            shots=[self.masking.record(s) if s.number in visible else self._place_of(s) for s in whole.shots],
            signoff={number: state for number, state in whole.signoff.items() if number in visible},
            submissions={number: pk for number, pk in whole.submissions.items() if number in visible},
        )
        self.method_text = self.masking.json(snapshot.version.text.encode())
        writer.add_json(folder + contents.BATCH, self.record)
        writer.add(folder + contents.METHOD, [self.method_text])
        for injection in self.record.shots:
            if injection.number in visible:
                self._add_injection(injection)

    def result(self, text: bytes) -> bytes:
        if (masked := self.masking.json(text)) != text:
            self.digests[encoding.digest(text)] = encoding.digest(masked)
        return masked

    def add_data(self, path: str, sha256: str, error: str) -> bool:
        """Whether the file itself could be given."""
        if error:
            self.withheld.files[sha256] = _UNREAD
        elif sha256 in self._hidden_files or data_names_another(storage.local_path(sha256), self._voice):
            self.withheld.files[sha256] = NAMES_ANOTHER
        else:
            add_stored(self.writer, self.folder + path, sha256)
        return sha256 not in self.withheld.files

    def finish(self, decisions: list[Decided]) -> None:
        self.writer.add_json(self.folder + contents.DECISIONS, decisions)
        is_masked = self.method_text != self.snapshot.version.text.encode()
        withheld = replace(self.withheld, masked_results=sorted(self.digests.values()), masked_method=is_masked)
        self.writer.add_json(self.folder + contents.WITHHELD, withheld)

    def _place_of(self, injection: InjectionRecord) -> InjectionRecord:
        """The rules on blanks need its place. Without a readable reference, the technique is taken from any file."""
        described = any(each.role == "reference" and not each.error for each in self.snapshot.basis.shots)
        info = (
            RunInfo()
            if described
            else RunInfo(separation=injection.info.separation, ionization=injection.info.ionization)
        )
        return InjectionRecord(injection.number, injection.order, "", "Withheld", injection.role, info=info)

    def _add_injection(self, injection: InjectionRecord) -> None:
        number, snapshot = injection.number, self.snapshot
        lines = {analyte: self.result(snapshot.text(number, analyte)) for analyte in snapshot.stored(number)}
        self.writer.add_lines(self.folder + contents.results_path(number), lines.values())
        self.outcomes |= {(number, analyte): _decode(line) for analyte, line in lines.items()}
        if (
            injection.sha256
            and not self.add_data(contents.data_path(injection), injection.sha256, injection.error)
            and not injection.error
        ):
            self._add_traces(injection)
        if injection.origin and not self.folder.startswith("linked/"):
            self._add_original(injection, injection.origin)

    def _add_original(self, injection: InjectionRecord, origin: Origin) -> None:
        """Only the plain text in a vendor's file can be searched, so its converted file must have been given too."""
        is_masked = origin != self.snapshot.shots[injection.number].origin
        if origin.is_shared or is_masked or not injection.sha256 or injection.sha256 in self.withheld.files:
            why = (
                _UNREAD if injection.error else NAMES_ANOTHER if is_masked or origin.samples != 1 else _MAY_HOLD_ANOTHER
            )
        else:
            why = self._why_withheld(kept_originals(self.snapshot.basis.batch).get(origin.files, {}))
        if why:
            self.withheld.files.update({sha256: why for _, sha256 in origin.files})
        else:
            add_originals(self.writer, self.snapshot.basis.batch, [origin], self.folder)

    def _why_withheld(self, parts: dict[str, str]) -> str:
        if any(self.masking.text(name) != name for name in parts):
            return NAMES_ANOTHER
        return next(filter(None, (why_withheld(storage.local_path(each), self._voice) for each in parts.values())), "")

    def _add_traces(self, record: InjectionRecord) -> None:
        """They hold signals and the names of chromatograms, but nothing else of the file's description."""
        basis, positions = self.snapshot.basis, self.snapshot.positions.values()
        path = storage.local_path(basis.stores[record.number])
        data = path.read_bytes()
        if encoding.digest(data) != basis.stores[record.number]:
            raise Altered(f"The stored traces of {record.name} have changed.")
        with open_extraction(path) as extraction:
            texts = {trace.source.label for position in positions for trace in extraction.traces(position)}
            texts.add(extraction.info.instrument)
        for text in (text.encode() for text in texts if self.masking.text(text) != text):
            data = data.replace(text, b"-" * len(text))  # the same length, so that every offset still holds
        self.writer.add(self.folder + contents.traces_path(record.number), [data])
        injection = Injection.on_record.get(batch=basis.batch, number=record.number)
        found = {position: detection_of(injection, position) for position in positions if record.role == "reference"}
        if unlisted := {position: each.unlisted for position, each in found.items() if each and each.unlisted}:
            self.withheld.unlisted[record.number] = unlisted
