"""One batch's folder in a sample's package: its inputs, and the excerpts of what was signed and recorded."""

from collections.abc import Iterator
from functools import partial

import msgspec
from msgspec.structs import replace

from confirm_app import encoding, storage
from confirm_app.audit.result_records import unpacked
from confirm_app.engine.batch.bearing import bearing_injections
from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.conclusions import SignedSample
from confirm_app.engine.method import Method
from confirm_app.evidence import contents
from confirm_app.evidence.contents import Decided, PackagedReport, Signed
from confirm_app.evidence.sample_contents import batch_folder, cut_to
from confirm_app.evidence.writing import PackageWriter, chunks
from confirm_app.models import Revision, Submission
from confirm_app.models.report import Basis
from confirm_app.models.signoff import SignedContent
from confirm_app.queries.disclosure import DisclosedBatch, Disclosure
from confirm_app.queries.privacy import Voice
from confirm_app.queries.snapshot import Snapshot
from confirm_app.reports import results_table
from confirm_app.reports.file_search import why_withheld
from confirm_app.reports.package import corrections_of, earlier_results
from confirm_app.reports.package_sources import add_links, add_stored
from confirm_app.reports.sample_package.events import ShownEvent
from confirm_app.reports.sample_package.inputs import MaskedInputs
from confirm_app.reports.sample_package.masking import Masking
from confirm_app.reports.spreadsheet import write_csv


class BatchFolder:
    """Made in two steps, since a signed conclusion holds the digests of results in other batches."""

    def __init__(self, writer: PackageWriter, disclosure: Disclosure, batch: DisclosedBatch) -> None:
        self._writer, self._disclosure, self._batch, self._folder = writer, disclosure, batch, batch_folder(batch.pk)
        self.inputs = MaskedInputs(writer, self._folder, batch.snapshot, batch.visible, disclosure.voice)
        self._masking = self.inputs.masking
        self._signed = {each.pk: self._our_part(each.content) for each in batch.submissions}
        present = {each.digest for number in batch.visible for each in batch.snapshot.stored(number).values()}
        signed = {r.digest for content in self._signed.values() for each in content.injections for r in each.results}
        earlier = map(self.inputs.result, earlier_results(batch.pk, signed - present))
        writer.add_lines(self._folder + contents.EARLIER_RESULTS, earlier)

    def finish(self, events: list[ShownEvent], digests: dict[str, str]) -> list[PackagedReport]:
        """`digests` are those of the masked results of every batch."""
        writer, folder, inputs, text = self._writer, self._folder, self.inputs, self._masking.text
        method = msgspec.json.decode(inputs.method_text, type=Method)
        writer.add_json(folder + contents.CRITERIA, contents.criteria(method))
        with storage.scratch_dir() as scratch, (scratch / "table").open("w+b") as table:
            replaced = [
                (number, name, text(by), text(why)) for number, name, by, why in self._batch.snapshot.basis.replaced
            ]
            rows = results_table.rows(inputs.record, method, inputs.outcomes.values(), replaced)
            write_csv(table, results_table.header(method), rows)
            table.seek(0)
            writer.add(folder + contents.TABLE, chunks(table))
        writer.add_json(folder + contents.SIGNATURES, [self._add_signed(s, digests) for s in self._batch.submissions])
        self._add_withdrawn(events)
        writer.add_lines(folder + contents.AUDIT, (event.line for event in events))
        reports = list(self._add_reports())
        inputs.finish(list(self._decisions()))
        return reports

    def _our_part(self, content: SignedContent) -> SignedContent:
        """An injection that has got another file since is left out: the first may have been another sample's."""
        visible, members = self._batch.visible, {member.id for member in self._disclosure.record.members}
        records = [s for s in content.shots if s.number in visible and s.sha256 == visible[s.number].sha256]
        numbers = {record.number for record in records}
        injections = [each for each in content.injections if each.number in numbers]
        return replace(content, shots=records, injections=injections, samples=cut_to(content.samples, members))

    def _add_signed(self, submission: Submission, digests: dict[str, str]) -> Signed:
        content, masking = self._signed[submission.pk], self._masking
        excerpt = replace(
            content,
            batch_name=masking.text(content.batch_name),
            method=masking.text(content.method),
            material=tuple(masking.values(content.material)),
            shots=list(map(masking.record, content.shots)),
            injections=[
                replace(each, results=[replace(r, digest=digests.get(r.digest, r.digest)) for r in each.results])
                for each in content.injections
            ],
            samples=[masked_sample(each, masking, digests) for each in content.samples],
        )
        if excerpt != submission.content:
            self.inputs.withheld.excerpts.append(submission.pk)
        text = unpacked(submission.data) if excerpt == submission.content else encoding.to_json(excerpt)
        self._writer.add(self._folder + contents.signed_path(submission.pk), [text])
        statements = [signature.statement for signature in submission.signatures.all()]
        return Signed(submission.pk, submission.state, submission.digest, submission.approvals_needed, statements)

    def _add_withdrawn(self, events: list[ShownEvent]) -> None:
        times, withdrawn = {each.event: each.content.get("at", "") for each in events}, []
        for each in self._batch.withdrawals:
            event = each.event
            values = self._masking.values(event.after)
            withdrawn.append(
                contents.Withdrawn(event.actor_name, times[event], self._masking.text(event.why), **values)
            )
            if withdrawn[-1].sha256:
                unread = each.injection.error or ("" if each.injection.store_sha256 else "It was never read.")
                self.inputs.add_data(withdrawn[-1].path, withdrawn[-1].sha256, unread)
        if withdrawn:
            self._writer.add_json(self._folder + contents.WITHDRAWN, withdrawn)

    def _add_reports(self) -> Iterator[PackagedReport]:
        for report, state, name in self._batch.reports:
            if why := why_withheld(storage.local_path(report.sha256), self._disclosure.voice):
                self.inputs.withheld.files[report.sha256] = why
            else:
                add_stored(self._writer, path := f"{self._folder}reports/{name}", report.sha256)
                yield PackagedReport(path, report.number, report.version, state)

    def _decisions(self) -> Iterator[Decided]:
        snapshot, add_batch = self._batch.snapshot, partial(_add_linked_batch, self._disclosure.voice)
        for (number, analyte), corrections in corrections_of(snapshot).items():
            if number in self._batch.visible:
                stored, result = snapshot.outcome(number, analyte).decision, snapshot.corrections[number, analyte][0]
                links = add_links(self._writer, result.result_id or 0, stored.linked, add_batch) if stored else []
                masked = [replace(each, why=self._masking.text(each.why)) for each in corrections]
                yield Decided(number, analyte, self.inputs.outcomes[number, analyte].decision, masked, links)


def masked_sample(sample: SignedSample, masking: Masking, digests: dict[str, str]) -> SignedSample:
    conclusions = [
        replace(each, contributions=[replace(c, digest=digests.get(c.digest, c.digest)) for c in each.contributions])
        for each in sample.conclusions
    ]
    text = masking.json(encoding.to_json(replace(sample, conclusions=conclusions)))
    return replace(msgspec.json.decode(text, type=SignedSample), sample_id=masking.text(sample.sample_id))


def _add_linked_batch(voice: Voice, writer: PackageWriter, folder: str, revision: Revision, recorded: bool) -> None:
    """As it was when the result was linked. `recorded` tells whether its reference material then was."""
    change, batch = revision.change, revision.change.batch
    injections = msgspec.convert(change.shots, list[InjectionRecord])
    stores = dict(batch.injections.values_list("number", "store_sha256"))
    material = (batch.material_kind, batch.material_source, batch.material_lot) if recorded else ("", "", "")
    about = batch.pk, batch.name, batch.simulated, material, change.method_version_id, change.pk
    visible = {injection.number for injection in bearing_injections(injections, {revision.outcome.injection})}
    inputs = MaskedInputs(writer, folder, Snapshot(Basis(*about, injections, stores, {}, {}, [])), visible, voice)
    inputs.finish([Decided(*key, each.decision) for key, each in inputs.outcomes.items() if each.decision])
