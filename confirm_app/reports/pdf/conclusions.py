"""A sample's conclusions, the results that they are derived from, and the replacements among those."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from confirm_app.engine.concluding import is_decisive, standing
from confirm_app.engine.conclusions import Contribution, SampleConclusion, SignedSample
from confirm_app.engine.quantifying import display
from confirm_app.engine.quantities import Quantity
from confirm_app.models.report import report_number
from confirm_app.queries.privacy import Voice
from confirm_app.queries.readings import UNIDENTIFIED
from confirm_app.queries.snapshot import Snapshot
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block, Cell, Line, muted, toned
from confirm_app.reports.pdf.subject import Subject

_AT_THE_TOP = 5
_CHARACTERS_A_ROW = 400
_GRAVITY = ("conflict", "positive", "identified", "indicated", "unconfirmed", "invalid", "inconclusive")
_SPREAD_KEY = "The spread is the highest amount minus the lowest, in percent of their mean."
_UNCERTAINTY_KEY = "The figure after ± is the method's expanded uncertainty. It does not affect the finding."


def notices(subject: Subject) -> Iterator[Block]:
    if subject.shot and (note := subject.replacement_note(subject.shot)):
        yield blocks.notice(
            "manual", f"{note}.", "A result that is marked as replaced does not count in the conclusion."
        )
    for sample in subject.samples if subject.shot else ():
        yield from conflict_notices(sample)


def conflict_notices(sample: SignedSample) -> Iterator[Block]:
    if names := [each.analyte for each in sample.conclusions if each.conflict]:
        yield blocks.notice("bad", "Conflict.", f"The sample's results disagree for {_some(names)}.")
    if names := [each.analyte for each in sample.conclusions if each.reliance and not each.conflict]:
        text = f"The sample's results disagree for {_some(names)}, and an analyst chose those to rely on."
        yield blocks.notice("warn", "Conflict settled.", text)


def lead(sample: SignedSample, snapshots: Sequence[Snapshot]) -> list[Line]:
    """A few lines for the top of the first page."""
    grave = [each for each in _ordered(sample) if _outcome(each) in _GRAVITY[:4]]
    shown = grave if len(grave) <= _AT_THE_TOP else []
    lines: list[Line] = []
    for each in shown:
        about = ", ".join(filter(None, [each.analyte, _amount(each, sample, snapshots)]))
        lines.append(toned(f"{blocks.words(_outcome(each))}: {about}", "bad" if each.conflict else _outcome(each)))
    counts = Counter(_outcome(each) for each in _ordered(sample) if each not in shown)
    tally = ", ".join(f"{count} {outcome.replace('_', ' ')}" for outcome, count in counts.items())
    return [*lines, *([f"Other analytes: {tally}"] if tally else [])] if shown else [toned(tally, "strong")]


def of_report(subject: Subject) -> Iterator[Block]:
    """For each sample with several injections."""
    for sample in subject.samples:
        name = sample.sample_id or sample.members[0].name
        title = "Conclusion of the sample" if subject.shot else f"Conclusion of {name}"
        yield from of_sample(sample, [subject.snapshot], subject.voice, title)


def of_sample(sample: SignedSample, snapshots: Sequence[Snapshot], voice: Voice, title: str) -> Iterator[Block]:
    key = [f"It is derived from the results of {blocks.counted(len(sample.members), 'injection')}."]
    key += [_SPREAD_KEY] * any(each.spread_percent is not None for each in sample.conclusions)
    key += [_UNCERTAINTY_KEY] * any("±" in _amount(each, sample, snapshots) for each in sample.conclusions)
    yield blocks.heading(title, " ".join(key))
    columns = {"Analyte": 2.0, "Conclusion": 1.3, "Concentration": 2.6, "Reason": 4}
    yield _table(columns, list(_conclusion_rows(sample, snapshots, voice)))
    if len(sample.members) > 1 and (rows := list(_result_rows(sample))):
        columns = {"Analyte": 2, "Injection": 2.8, "Verdict": 1.3, "Amount": 1.9, "Use in the conclusion": 3}
        yield _table(columns, rows, whole_rows=True, dense=True)
    names = _names(sample)
    for each in sample.reinjections:
        scope = _some(each.analytes) if each.analytes else "all analytes"
        text = f"{names[each.injection]} replaces {names[each.replaces]}, for {scope}."
        yield blocks.notice("manual", "Reinjection.", f"{text} Reason given by {each.by}: {voice.typed(each.reason)}")


def _table(columns: dict[str, float], rows: list[list[Cell]], **layout: bool) -> Block:
    """Without the columns that are empty throughout, as that of amounts is for a method without levels."""
    kept = {name: place for place, name in enumerate(columns) if not rows or any(row[place] for row in rows)}
    cells = ([row[place] for place in kept.values()] for row in rows)
    return blocks.table({name: columns[name] for name in kept}, cells, **layout)


def _conclusion_rows(sample: SignedSample, snapshots: Sequence[Snapshot], voice: Voice) -> Iterator[list[Cell]]:
    """Analytes that no result shows share a row."""
    absent = defaultdict(list)
    for each in _ordered(sample):
        if is_absent(each):
            absent[each.finding, each.why].append(each.analyte)
            continue
        outcome = [toned("Conflict", "bad")] if each.conflict else _finding_and_verdict(each.finding, each.verdict)
        amount: list[Line] = [toned(text, "strong")] if (text := _amount(each, sample, snapshots)) else []
        amount += [muted(text) for text in _statistics(each)]
        why: list[Line] = [each.why]
        if each.reliance:
            why.append(toned(f"Reason given by {each.reliance.by}: {voice.typed(each.reliance.reason)}", "manual"))
        yield [each.analyte, outcome, amount, why]
    for (finding, reason), analytes in absent.items():
        for part in blocks.in_rows(analytes, _CHARACTERS_A_ROW):
            yield [part, _finding_and_verdict(finding, "not_detected"), "", reason]


def _result_rows(sample: SignedSample) -> Iterator[list[Cell]]:
    names = _names(sample)
    for conclusion in (each for each in _ordered(sample) if not is_absent(each)):
        for place, each in enumerate(conclusion.contributions):
            analyte = muted(conclusion.analyte) if place else conclusion.analyte
            amount: list[Line] = [*filter(None, [_shown(each.quantity, each.verdict)])]
            amount += [muted("Not valid")] if each.finding == "invalid" else []
            yield [analyte, names[each.injection], blocks.verdict(each.verdict), amount, _part(each, conclusion, names)]


def _part(result: Contribution, conclusion: SampleConclusion, names: dict[int, str]) -> Line:
    if result.replaced_by:
        return toned(f"Replaced by {names[result.replaced_by]}", "manual")
    if result.spiked:
        return "Not used: the injection was spiked"
    if result not in standing(conclusion.contributions):
        return "A linked technique of another result"
    if not is_decisive(result):
        return "Not used: it is inconclusive or invalid"
    if conclusion.conflict:
        return toned("In conflict", "bad")
    if conclusion.reliance and result.injection not in conclusion.reliance.injections:
        return toned("Not relied on", "manual")
    if result.injection not in conclusion.used:
        return "Valid, but not used for the amount" if conclusion.quantity else "Valid"
    return "In the mean" if conclusion.concentration is not None and len(conclusion.used) > 1 else "Used"


def _statistics(conclusion: SampleConclusion) -> Iterator[str]:
    if conclusion.spread_percent is not None:
        limit = conclusion.spread_limit_percent
        yield f"Spread {display.figure(conclusion.spread_percent, limit)} %, limit {display.limit(limit)} %"
    if (quantity := conclusion.quantity) and conclusion.sd is not None:
        yield f"SD {display.with_unit(display.figure(conclusion.sd), quantity)}, n = {len(conclusion.used)}"
    if quantity and quantity.cutoff is not None:
        yield f"Cut-off {display.with_unit(display.limit(quantity.cutoff), quantity)}"


def _amount(conclusion: SampleConclusion, sample: SignedSample, snapshots: Sequence[Snapshot]) -> str:
    """With the largest uncertainty of the methods that gave it, if all of those are at hand."""
    batches = {member.batch for member in sample.members if member.id in conclusion.used}
    methods = [snapshot.method for snapshot in snapshots if snapshot.basis.batch in batches]
    name, percent = conclusion.analyte.casefold(), None
    if conclusion.quantity and conclusion.verdict == "identified" and len(methods) == len(batches):
        stated = (
            a.uncertainty_percent or 0 for method in methods for a in method.analytes if a.name.casefold() == name
        )
        percent = max(stated, default=None)
    return _shown(conclusion.quantity, conclusion.verdict, percent)


def _shown(quantity: Quantity | None, verdict: str, uncertainty_percent: float | None = None) -> str:
    text = display.with_uncertainty(quantity, uncertainty_percent)
    return text + UNIDENTIFIED * bool(text and verdict != "identified")


def _finding_and_verdict(finding: str | None, verdict: str) -> list[Line]:
    return [blocks.finding(finding), muted(blocks.words(verdict))] if finding else [blocks.verdict(verdict)]


def _names(sample: SignedSample) -> dict[int, str]:
    """By id. A name that two injections have is given with the number of its report."""
    counts = Counter(member.name for member in sample.members)
    return {
        each.id: each.name + f" ({report_number(each.batch, each.number)})" * (counts[each.name] > 1)
        for each in sample.members
    }


def _outcome(conclusion: SampleConclusion) -> str:
    return "conflict" if conclusion.conflict else conclusion.finding or conclusion.verdict


def _ordered(sample: SignedSample) -> list[SampleConclusion]:
    rank = {outcome: place for place, outcome in enumerate(_GRAVITY)}
    return sorted(sample.conclusions, key=lambda each: rank.get(_outcome(each), len(rank)))


def is_absent(conclusion: SampleConclusion) -> bool:
    is_unseen = all(each.verdict == "not_detected" for each in conclusion.contributions)
    return is_unseen and conclusion.verdict == "not_detected" and not conclusion.reliance


def _some(names: Sequence[str]) -> str:
    return "; ".join(names) if len(names) <= 2 * _AT_THE_TOP else blocks.counted(len(names), "analyte")
