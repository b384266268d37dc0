"""The findings and verdicts, the criteria that gave them, and which results get their evidence printed."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple, get_args

from msgspec.structs import replace

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.batch.triage import Priority, triage
from confirm_app.engine.table import Departure, Technique, Verdict
from confirm_app.queries.readings import FINDINGS
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.amounts import AmountRow, AmountsSection, amount_of, marked
from confirm_app.reports.pdf.blocks import Block, Cell, counted
from confirm_app.reports.pdf.subject import Subject

MAX_BATCH_EVIDENCE = 200  # results; a larger batch leaves them to its samples' reports
MAX_SHOWN_NEGATIVES = 10  # a method up to this size is a confirmation, where a negative's traces matter too
_NAMES_LISTED = 8
_CHARACTERS_A_ROW = 700
_ORDER = ("identified", "indicated", "inconclusive", "not_identified", "not_detected")


class ReportedResult(NamedTuple):
    analyte: str
    verdict: str
    why: str
    notable: bool
    manual: bool
    amount: AmountRow | None = None  # for a sample, and an analyte with levels

    @property
    def rank(self) -> tuple[int, int]:
        gravity = FINDINGS.index(self.amount.conclusion.finding) if self.amount else len(FINDINGS)
        return gravity, _ORDER.index(self.verdict)


class Findings:
    """All is taken from the stored results, so that it reads as it did when they were signed."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._found: dict[InjectionRecord, list[ReportedResult]] = {}
        self._criteria: dict[str, dict[str, None]] = defaultdict(dict)
        self.departures: dict[Departure, dict[str, None]] = defaultdict(dict)
        self.editions: dict[str, None] = {}
        self.techniques: dict[Technique, None] = {}
        self.from_library: dict[str, None] = {}
        for injection in subject.covered:
            self._found[injection] = sorted(self._read(injection), key=lambda finding: finding.rank)
        self._targets = len({name for names in self._criteria.values() for name in names})
        self._notable = [(injection, f) for injection, found in self._found.items() for f in found if f.notable]
        self._abridged = subject.shot is None and len(self._notable) > MAX_BATCH_EVIDENCE
        amounts = {injection: [f.amount for f in found if f.amount] for injection, found in self._found.items()}
        amounts = {injection: some for injection, some in amounts.items() if some}
        self.amounts = AmountsSection(subject, amounts, self._abridged) if amounts else None
        self._by_verdict = {injection: [f for f in found if not f.amount] for injection, found in self._found.items()}

    def _read(self, injection: InjectionRecord) -> Iterator[ReportedResult]:
        for outcome in self._subject.snapshot.outcomes(injection.number):
            if (judgement := outcome.judgement) is None or outcome.table is None:
                continue
            if outcome.decision or outcome.peak:
                judgement = self._subject.printable(outcome).judgement or judgement
            name, priority = outcome.analyte, triage(outcome, injection.role)[0]
            self._criteria[judgement.criteria][name] = self.editions[judgement.criteria_version] = None
            for departure in judgement.departures:
                self.departures[departure][name] = None
            if outcome.peak or not self.techniques:
                technique = outcome.table.technique
                for acquisition in dict.fromkeys(ion.acquisition for ion in outcome.table.sample.ions):
                    self.techniques[replace(technique, acquisition=acquisition or technique.acquisition)] = None
            if judgement.library_as_reference:
                self.from_library[name] = None
            expected = injection.role == "positive_control" and priority == Priority.IDENTIFICATION
            notable = bool(outcome.decision) or (priority <= Priority.DOUBTFUL and not expected)
            manual = bool(outcome.decision or outcome.manual_inputs)
            why = f"{judgement.why} The verdict depends on the fit." if outcome.drop_verdict else judgement.why
            notable = notable or bool(outcome.drop_verdict)
            conclusion = outcome.conclusion
            amount = amount_of(self._subject, outcome, conclusion, why, notable) if conclusion else None
            yield ReportedResult(name, judgement.verdict, why, notable, manual, amount)

    @property
    def loosened(self) -> bool:
        return any(departure.loosens for departure in self.departures)

    @property
    def criteria(self) -> list[str]:
        if len(self._criteria) == 1:
            return list(self._criteria)
        return [f"{name}, for {self.some(analytes)}" for name, analytes in self._criteria.items()]

    def some(self, analytes: dict[str, None], most: int = _NAMES_LISTED) -> str:
        if len(analytes) == self._targets > 1:
            return "all analytes"
        return "; ".join(analytes) if len(analytes) <= most else counted(len(analytes), "analyte")

    @property
    def with_evidence(self) -> list[tuple[InjectionRecord, str]]:
        injection = self._subject.shot
        if injection and not injection.error and self._targets <= MAX_SHOWN_NEGATIVES:
            return [(injection, finding.analyte) for finding in self._found[injection]]
        if self._abridged:  # blanks and controls have no reports of their own
            return [(injection, f.analyte) for injection, f in self._notable if injection.role != "sample"][
                :MAX_BATCH_EVIDENCE
            ]
        return [(injection, finding.analyte) for injection, finding in self._notable]

    def blocks(self) -> Iterator[Block]:
        samples = [injection for injection in self._found if injection.role == "sample"]
        if self.amounts:
            yield from self.amounts.blocks()
        if not self.amounts or any(self._by_verdict[injection] for injection in samples):
            yield blocks.heading("Analytes without a curve" if self.amounts else "Results")
            yield from self._verdicts(samples)
        controls = [injection for injection, found in self._found.items() if injection.role != "sample" and found]
        if controls and not self._subject.shot:
            yield blocks.heading("Blanks and controls")
            yield self._table("Injection", controls)

    def _verdicts(self, samples: list[InjectionRecord]) -> Iterator[Block]:
        if injection := self._subject.shot:
            yield blocks.table({"Analyte": 3, "Verdict": 1.3, "Reason": 5}, self._rows(injection), whole_rows=True)
            return
        counts = Counter(finding.verdict for injection in samples for finding in self._by_verdict[injection])
        tally = ", ".join(f"{counts[v]} {blocks.words(v).lower()}" for v in get_args(Verdict) if counts[v])
        analytes = self._targets - (len(self._subject.snapshot.runs) if self.amounts else 0)
        yield blocks.paragraph(f"{counted(len(samples), 'sample')}, {counted(analytes, 'analyte')}: {tally or 0}.")
        if self._abridged:
            yield blocks.paragraph("The reasons, chromatograms, spectra and checks are in each sample's own report.")
        yield self._table("Sample", samples)

    def _table(self, title: str, injections: list[InjectionRecord]) -> Block:
        """Every row names its injection, since any may be the first of a page."""
        rows: list[list[Cell]] = []
        for injection in injections:
            first = [
                blocks.toned(injection.name, "strong"),
                *([blocks.muted(injection.sample_id)] if injection.sample_id else []),
            ]
            first += [blocks.toned(note, "manual")] if (note := self._subject.replacement_note(injection)) else []
            for number, row in enumerate(self._rows(injection)):
                rows.append([blocks.muted(injection.name) if number else first, *row])
        if self._abridged:
            turned = ([name, verdict, analytes] for name, analytes, verdict, _ in rows)
            return blocks.table({title: 1.6, "Verdict": 1.3, "Analytes": 8}, turned, whole_rows=True)
        return blocks.table({title: 2, "Analyte": 2.4, "Verdict": 1.3, "Reason": 4.2}, rows, whole_rows=True)

    def _rows(self, injection: InjectionRecord) -> Iterator[list[Cell]]:
        """A row for each result that needed a person, and one for all others with the same verdict and reason."""
        groups: dict[tuple[str, str, str], list[ReportedResult]] = defaultdict(list)
        for finding in self._by_verdict[injection]:
            why = "" if self._abridged else finding.why
            if not finding.notable and why.endswith(")."):
                why = why.rpartition(" (")[0] + "."  # the ion differs from analyte to analyte
            groups[finding.verdict, why, finding.analyte if finding.notable and why else ""].append(finding)
        for (verdict, why, _), group in groups.items():
            replaced = [bool(self._subject.replaced_by(injection.number, finding.analyte)) for finding in group]
            names = [marked(f.analyte, f.manual, is_replaced) for f, is_replaced in zip(group, replaced, strict=True)]
            unremarkable = not self._subject.shot and not any(finding.notable or finding.manual for finding in group)
            if unremarkable and len(group) == self._targets > 1:
                names = [f"All {len(group)} analytes"]
            elif unremarkable and len(group) > 2 and verdict == "not_detected" and self._alone(injection, group):
                names = [f"The other {len(group)} analytes"]
            for part in blocks.in_rows(names, _CHARACTERS_A_ROW):
                yield [part, blocks.verdict(verdict), why]

    def _alone(self, injection: InjectionRecord, group: list[ReportedResult]) -> bool:
        """Whether every other plain negative of the injection is in this group, so that it needs no names."""
        return len(group) == sum(f.verdict == "not_detected" and not f.notable for f in self._by_verdict[injection])


Finding = ReportedResult  # the released name
