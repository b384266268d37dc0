"""The documentation package of one sample: all its batches and injections, from the parts of the ordinary report."""

from collections.abc import Iterator

from confirm_app.audit.signing_keys import laboratory_fingerprint
from confirm_app.engine.batch.records import CLEAN_ROLES, InjectionRecord, Outcome
from confirm_app.engine.batch.triage import Priority, triage
from confirm_app.engine.quantifying import display
from confirm_app.models.report import report_number
from confirm_app.queries.account.wording import showing_lines
from confirm_app.queries.disclosure import DisclosedBatch, Disclosure
from confirm_app.reports.attached_pdfs import with_pages_of
from confirm_app.reports.pdf import account, blocks, conclusions, criteria, records, runs
from confirm_app.reports.pdf.appendix import Appendix
from confirm_app.reports.pdf.blocks import Block, Cell, Line, muted
from confirm_app.reports.pdf.document import criteria_notices, frame
from confirm_app.reports.pdf.evidence import controls_beside, evidence
from confirm_app.reports.pdf.findings import Findings
from confirm_app.reports.pdf.history import history
from confirm_app.reports.pdf.method_approval import method_approval
from confirm_app.reports.pdf.subject import Subject
from confirm_app.reports.pdf.typesetting import typeset
from confirm_app.reports.sample_package.writing import SampleExport

MAX_ANALYTES_WITH_CONTROLS = 10  # with more, the controls' own evidence would be most of the package
_SCOPE = (
    "This package gives the laboratory's records of how one sample was measured and judged. Other samples appear "
    "only as positions in the injection order. Records of custody and preparation are in it only if they were "
    "attached. It does not claim to meet any authority's rules for documentation packages."
)
_CHECKING = (
    "The evidence package of this sample is a zip file with this PDF, the data files and the records. The command "
    "“msconfirm verify_package” checks its signature, recomputes each result from the raw data, and derives the "
    "conclusions again. A signature covers a whole submission, which may hold other samples. The zip's README.txt says "
    "how that is checked without them."
)


def draw_documentation(export: SampleExport) -> bytes:
    disclosure, appendix, is_draft = export.disclosure, Appendix(export.attached), export.version is None
    number = f"{disclosure.number}, {'draft' if is_draft else f'version {export.version}'}"
    name = f"{disclosure.sample.name}{f', {disclosure.letter} sample' * bool(disclosure.letter)}"
    document = frame("Documentation package", number, name, is_draft, disclosure.simulated)
    document["blocks"] = [*_blocks(export, number), blocks.chapter("Attached files", True), *appendix.blocks()]
    document["ending"] = "The attached pages follow." if appendix.pages else "End of the package."
    pdf = typeset(document | {"appended": appendix.pages}, export.at)
    return with_pages_of(pdf, appendix.paths) if appendix.pages else pdf


def _blocks(export: SampleExport, number: str) -> Iterator[Block]:
    disclosure = export.disclosure
    batches = [_BatchChapters(disclosure, batch) for batch in disclosure.batches]
    snapshots = [batch.snapshot for batch in disclosure.batches]
    yield from _notices(export)
    for batch in batches:
        yield from batch.notices()
    yield blocks.facts(
        [
            ("Sample", blocks.toned(disclosure.sample.name, "strong")),
            ("Pair", disclosure.letter and f"This is the {disclosure.letter} sample. The other has its own package."),
            ("Conclusion", conclusions.lead(disclosure.record, snapshots)),
            ("Injections", [line for batch in batches for line in batch.injection_lines()]),
            ("Criteria", list(dict.fromkeys(line for batch in batches for line in batch.findings.criteria))),
            ("Package", number),
            ("Drawn" if export.version is None else "Issued", blocks.moment(export.at)),
            ("Audit chain head", blocks.digest(str(disclosure.head))),
            ("Signing key", blocks.digest(laboratory_fingerprint(disclosure.head.sequence))),
        ]
    )
    yield from (blocks.paragraph(""), blocks.paragraph(muted(_SCOPE)), blocks.paragraph(muted(_CHECKING)))
    yield blocks.contents()
    yield blocks.chapter("Conclusions and signatures", True)
    yield from conclusions.of_sample(disclosure.record, snapshots, disclosure.voice, "Conclusion of the sample")
    yield from _withdrawn(disclosure)
    for batch in batches:
        yield from records.signatures(batch.subject, f"Signatures in batch {batch.pk}")
    yield from _reports(disclosure)
    yield blocks.chapter("Who did what, and when")
    yield from history(export.events)
    for batch in batches:
        yield from batch.chapter()
        yield from batch.injection_chapters()


def _notices(export: SampleExport) -> Iterator[Block]:
    disclosure = export.disclosure
    if export.version is None:
        yield blocks.notice("bad", "Draft.", "The conclusions in this package are not approved, and may still change.")
    elif export.version > 1:
        yield blocks.notice("manual", "Later version.", f"It supersedes version {export.version - 1} of this package.")
    if disclosure.simulated:
        yield blocks.notice("warn", "Simulated data.", "No real sample was measured.")
    yield from conclusions.conflict_notices(disclosure.record)
    if count := len(disclosure.record.reinjections):
        text = f"Results were replaced by {blocks.counted(count, 'later injection')}. They are printed, and marked."
        yield blocks.notice("manual", "Reinjection.", text)
    if count := len(disclosure.withdrawals):
        yield blocks.notice(
            "warn", "Withdrawn.", f"{blocks.counted(count, 'injection')} of this sample: see chapter 1."
        )


def _withdrawn(disclosure: Disclosure) -> Iterator[Block]:
    rows: list[list[Cell]] = []
    for each in disclosure.withdrawals:
        event, where = each.event, muted(f"Batch {each.injection.batch_id}, injection {each.record.order}")
        showed = showing_lines(each.judged_as, each.showed) or ["Nothing was detected" if each.judged_as else "None"]
        why: list[Line] = [disclosure.voice.typed(event.why), muted(f"{event.who}, {blocks.moment(event.at)}")]
        rows.append([[each.record.name, where], showed, why])
    if rows:
        yield blocks.heading("Withdrawn injections of this sample", "They do not count in the conclusion.")
        yield blocks.table({"Injection": 2, "Result": 3, "Reason": 3}, rows)


def _reports(disclosure: Disclosure) -> Iterator[Block]:
    rows: list[list[Cell]] = [
        [str(report), str(report.injection), blocks.words(state), blocks.moment(report.issued_at)]
        for batch in disclosure.batches
        for report, state, _ in batch.reports
    ]
    if rows:
        yield blocks.heading("Reports that were issued")
        yield blocks.table({"Report": 2, "Injection": 3, "State": 1.3, "Issued": 2}, rows, dense=True)


def _control_result(injection: InjectionRecord, outcome: Outcome) -> list[Cell]:
    """Empty for an analyte that it does not hold. The verdict of a clean solvent would read like a fault."""
    if outcome.judgement is None:
        return []
    if outcome.verdict == "inconclusive" and triage(outcome, injection.role)[0] == Priority.ROUTINE:
        return [muted("No peak"), "Its verdict is inconclusive only because a solvent contains no internal standard."]
    return [blocks.verdict(outcome.verdict), outcome.judgement.why]


class _BatchChapters:
    def __init__(self, disclosure: Disclosure, batch: DisclosedBatch) -> None:
        self.pk, self._batch, self._is_one_of_several = batch.pk, batch, len(disclosure.batches) > 1
        subjects = [
            Subject(batch.snapshot, number, batch.until, also=also, sample=disclosure.record, voice=disclosure.voice)
            for number, also in [
                (batch.own[0].number, batch.numbers),
                *((injection.number, ()) for injection in batch.own),
            ]
        ]
        self.subject, self.findings = subjects[0], Findings(subjects[0])
        self.subject.account = batch.account
        self._injections = [(s, subject, Findings(subject)) for s, subject in zip(batch.own, subjects[1:], strict=True)]
        # What needs evidence in one injection is shown in every one, so that no aliquot's lack of it is hidden.
        wanted = {name.casefold() for _, _, findings in self._injections for _, name in findings.with_evidence}
        seen = {c.analyte.casefold() for c in disclosure.record.conclusions if not conclusions.is_absent(c)}
        targets = [analyte.name for analyte in batch.snapshot.method.analytes if analyte.is_target]
        self._analytes = [name for name in targets if name.casefold() in wanted | seen]
        found = [name for name in targets if name.casefold() in seen]
        self._with_controls = found if len(found) <= MAX_ANALYTES_WITH_CONTROLS else []

    def notices(self) -> Iterator[Block]:
        for notice in (*criteria_notices(self.findings), *runs.notices(self.subject), *account.notices(self.subject)):
            yield notice | {"title": f"Batch {self.pk}. {notice['title']}"} if self._is_one_of_several else notice

    def injection_lines(self) -> Iterator[str]:
        for injection in self._batch.own:
            note = self.subject.replacement_note(injection)
            yield f"{injection.name} (batch {self.pk}, injection {injection.order}){note and '. '}{note}"

    def chapter(self) -> Iterator[Block]:
        subject, snapshot = self.subject, self._batch.snapshot
        yield blocks.chapter(f"Batch {self.pk}: {subject.private(snapshot.basis.batch_name)}", True)
        yield from records.method(subject, self.findings)
        yield blocks.facts([("Method approval", method_approval(snapshot))])
        yield from criteria.analytes_and_settings(subject, self._analytes)
        yield from criteria.limits(subject)
        yield from records.departures(self.findings)
        yield from records.injections(subject)
        yield from account.account_blocks(subject, None)[0]
        yield from records.manual_changes(subject)
        yield from runs.run_blocks(subject, self._analytes)
        yield from self._controls()

    def injection_chapters(self) -> Iterator[Block]:
        for injection, subject, findings in self._injections:
            note = subject.replacement_note(injection)
            yield blocks.chapter(injection.name + f" ({note[:1].lower()}{note[1:]})" * bool(note), True)
            yield self._particulars(injection, findings)
            yield from findings.blocks()
            yield from evidence(subject, [(injection, name) for name in self._analytes if not injection.error])

    def _particulars(self, injection: InjectionRecord, findings: Findings) -> Block:
        return blocks.facts(
            [
                (
                    "Injection",
                    f"No. {injection.order} of batch {self.pk}, report {report_number(self.pk, injection.number)}",
                ),
                ("Acquired", injection.info.started_at or "The file gives no time"),
                ("File", [self.subject.private(injection.file), blocks.digest(injection.sha256)]),
                ("Dilution", display.limit(injection.dilution) if findings.amounts else ""),
                ("Cut-off factor", display.limit(injection.cutoff_factor) if injection.cutoff_factor != 1 else ""),
            ]
        )

    def _controls(self) -> Iterator[Block]:
        """Every one's verdict, and the evidence of those that are drawn beside the sample or stand just before it."""
        subject, rows, drawn = self.subject, list[list[Cell]](), []
        before = {injection.order - 1 for injection in self._batch.own}
        for name in self._analytes:
            beside = {each for injection in self._batch.own for each in controls_beside(subject, injection, name)}
            for injection in (
                injection for injection in subject.visible if injection.role not in ("sample", "reference")
            ):
                if found := _control_result(injection, subject.outcome(injection.number, name)):
                    rows.append([name, subject.names[injection.number], *found])
                    is_near = injection in beside or (injection.order in before and injection.role in CLEAN_ROLES)
                    drawn += (
                        [(injection, name)] if is_near and name in self._with_controls and not injection.error else []
                    )
        if rows:
            yield blocks.heading(
                "Blanks and controls", "Those nearest in the sequence are also drawn beside each result."
            )
            columns = {"Analyte": 2, "Injection": 2.8, "Verdict": 1.3, "Reason": 4.4}
            yield blocks.table(columns, rows, whole_rows=True, dense=True)
        yield from evidence(subject, drawn, "Evidence of the nearest blanks and controls")
