"""The samples' findings and concentrations, with the verdicts beside them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.quantifying import display
from confirm_app.engine.quantities import Conclusion
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.readings import FINDINGS, reading_of
from confirm_app.reports.pdf import blocks, runs
from confirm_app.reports.pdf.blocks import Block, Cell, Line, muted, toned
from confirm_app.reports.pdf.subject import Subject

MAX_BATCH_ROWS = 500  # results with an amount; a larger batch gives a sample one row for each finding and verdict
_COLUMNS = {"Analyte": 2.1, "Finding": 0, "Concentration": 2.1, "Cut-off": 1.4, "Verdict": 0, "Reason": 4.4}
_POSITIVES_AT_THE_TOP = 5
_CHARACTERS_A_ROW = 400
_ABSENT_UNNAMED_FROM = 3  # analytes of one sample, in the batch's report


class AmountRow(NamedTuple):
    """One analyte with levels in one sample, as it is printed."""

    analyte: str
    conclusion: Conclusion
    amount: str
    cutoff: str
    verdict: str | None
    identity: str  # the verdict's reason, where the finding's sentence does not make it plain
    manual: bool
    notable: bool
    replaced: bool = False


def marked(analyte: str, manual: bool, replaced: bool) -> str:
    return analyte + " (manual)" * manual + " (replaced)" * replaced


def amount_of(subject: Subject, outcome: Outcome, conclusion: Conclusion, why: str, notable: bool) -> AmountRow:
    analyte, quantity = subject.analyte(outcome.analyte), outcome.quantity
    cutoff = display.with_unit(display.limit(quantity.cutoff), quantity) if quantity and quantity.cutoff else ""
    is_plain = outcome.verdict in ("identified", "not_detected") and not outcome.drop_verdict
    amount, manual = reading_of(outcome, analyte.uncertainty_percent).amount, outcome.decision or outcome.manual_inputs
    conclusion = replace(conclusion, why=reason_of(outcome, conclusion))
    marks = bool(manual), notable, bool(subject.replaced_by(outcome.injection, analyte.name))
    return AmountRow(analyte.name, conclusion, amount, cutoff, outcome.verdict, "" if is_plain else why, *marks)


def reason_of(outcome: Outcome, conclusion: Conclusion) -> str:
    """The recorded sentence for a rejected run does not say where a report has its checks."""
    if conclusion.cause == "run_rejected" and outcome.quantity:
        return f"The run of this analyte is rejected. “{runs.TITLE}” shows why."
    return conclusion.why


def factors(injection: InjectionRecord) -> str:
    """Those that are not 1."""
    both = {"Dilution": injection.dilution, "Cut-off factor": injection.cutoff_factor}
    return ". ".join(f"{name} {display.limit(value)}" for name, value in both.items() if value != 1)


class AmountsSection:
    def __init__(self, subject: Subject, found: Mapping[InjectionRecord, Sequence[AmountRow]], abridged: bool) -> None:
        measured = sum(bool(each.amount) for some in found.values() for each in some)
        self._subject, self._abridged = subject, abridged or (subject.shot is None and measured > MAX_BATCH_ROWS)
        self._found = {injection: sorted(some, key=_gravity) for injection, some in found.items()}

    def lead(self) -> list[Line]:
        """A few lines for the top of the first page."""
        everything = [each for some in self._found.values() for each in some if not each.replaced]
        shown = [each for each in everything if each.conclusion.finding == "positive"] if self._subject.shot else []
        shown = shown if len(shown) <= _POSITIVES_AT_THE_TOP else []
        lines: list[Line] = [toned(f"Positive: {each.analyte}, {each.amount}", "positive") for each in shown]
        counts: Counter[str] = Counter(each.conclusion.finding for each in everything if each not in shown)
        counts["replaced"] = sum(map(len, self._found.values())) - len(everything)
        tally = ", ".join(f"{counts[finding]} {finding}" for finding in (*FINDINGS, "replaced") if counts[finding])
        if not shown:
            return [toned(tally, "strong")]
        return [*lines, f"Other analytes: {tally}"] if tally else lines

    def blocks(self) -> Iterator[Block]:
        yield blocks.heading("Findings", " ".join(self._key()))
        if injection := self._subject.shot:
            yield blocks.table(_COLUMNS, self._rows(self._found[injection]), whole_rows=True)
            return
        rows = [*self._rejected_rows(), *(row for injection in self._found for row in self._sample_rows(injection))]
        columns = {"Sample": 1.8, **_COLUMNS}
        if self._abridged:
            columns = {"Sample": 1.6, "Finding": 0, "Verdict": 0, "Analytes and concentrations": 8}
            rows = [[name, finding, verdict, analytes] for name, analytes, finding, _, _, verdict, _ in rows]
        yield blocks.table(columns, rows, whole_rows=True, dense=True)

    def _key(self) -> Iterator[str]:
        yield "Concentrations include the dilution. Outside the calibrated range, only the limit of the range is given."
        if any("±" in each.amount for some in self._found.values() for each in some):
            yield "The figure after ± is the method's expanded uncertainty. It does not affect the finding."
        if self._abridged:
            yield "The cut-offs and reasons are in each sample's own report."
            yield "The value shown for an invalid finding must not be used as a result."

    def _rejected_rows(self) -> Iterator[list[Cell]]:
        """One for each rejected run, in place of one for each of its samples."""
        samples: dict[tuple[str, str], list[InjectionRecord]] = defaultdict(list)
        for injection, some in self._found.items():
            for each in filter(_falls_with_its_run, some):
                samples[each.analyte, each.conclusion.why].append(injection)
        for (analyte, why), injections in samples.items():
            names = (
                "All samples"
                if len(injections) == len(self._found) > 1
                else listed(injection.name for injection in injections)
            )
            yield [toned(names, "strong"), analyte, blocks.finding("invalid"), "", "", "", why]

    def _sample_rows(self, injection: InjectionRecord) -> Iterator[list[Cell]]:
        """Every row names its sample, since any may be the first of a page."""
        some = [each for each in self._found[injection] if not _falls_with_its_run(each)]
        absent = {each.analyte: each.conclusion for each in some if _is_absent(each)}
        if len(absent) < _ABSENT_UNNAMED_FROM:
            absent = {}
        rows = list(self._rows([each for each in some if each.analyte not in absent]))
        if absent:
            which = f"{'All' if len(absent) == len(self._found[injection]) else 'The other'} {len(absent)} analytes"
            why = next(iter(absent.values())).why
            rows.append([which, blocks.finding("negative"), "", "", blocks.verdict("not_detected"), why])
        first = [toned(injection.name, "strong"), *map(muted, filter(None, [injection.sample_id, factors(injection)]))]
        first += [toned(note, "manual")] if (note := self._subject.replacement_note(injection)) else []
        for number, row in enumerate(rows):
            yield [muted(injection.name) if number else first, *row]

    def _rows(self, some: Sequence[AmountRow]) -> Iterator[list[Cell]]:
        """Analytes without an amount share a row if all else is the same. Abridged, amounts stand with the names."""
        groups: dict[AmountRow, list[str]] = defaultdict(list)
        for each in some:
            name = marked(each.analyte, each.manual, each.replaced)
            if self._abridged:
                bare = Conclusion(each.conclusion.finding, "", "", "accepted")
                alike, name = (
                    AmountRow("", bare, "", "", each.verdict, "", False, False),
                    f"{name}: {each.amount}" if each.amount else name,
                )
            else:
                alike = each if each.amount or each.notable else each._replace(analyte="", manual=False)
            groups[alike].append(name)
        for each, names in groups.items():
            finding = each.conclusion.finding
            amount: list[Line] = [toned(each.amount, "strong") if finding == "positive" else each.amount]
            amount += [muted("Not valid")] if each.amount and finding == "invalid" else []
            why: list[Line] = [each.conclusion.why, *([muted(each.identity)] if each.identity else [])]
            why += (
                [toned("The run was rejected, but a supervisor accepted it.", "warn")]
                if each.conclusion.run == "waived"
                else []
            )
            for part in blocks.in_rows(names, _CHARACTERS_A_ROW):
                yield [part, blocks.finding(finding), amount, each.cutoff, blocks.verdict(each.verdict), why]


def _gravity(each: AmountRow) -> tuple[int, bool]:
    return FINDINGS.index(each.conclusion.finding), not each.amount


def _is_absent(each: AmountRow) -> bool:
    is_plain = each.conclusion.run == "accepted" and not (each.notable or each.amount)
    return is_plain and each.conclusion.cause == "not_detected"


def _falls_with_its_run(each: AmountRow) -> bool:
    return each.conclusion.cause == "run_rejected" and not each.notable
