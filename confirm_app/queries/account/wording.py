"""An account in sentences. The pages and the reports use the same ones, each with its own `Voice`."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from confirm_app.engine.batch.wording import describe_decision
from confirm_app.engine.differences import DifferenceKind, WeighedDifference
from confirm_app.engine.name_lists import first_names
from confirm_app.queries.account.entries import (
    ABSENT,
    AccountEntry,
    DecisionChange,
    Detail,
    EntryKind,
    FailedControl,
    VerdictMove,
)
from confirm_app.queries.account.shifts import amount_lines, finding_lines
from confirm_app.queries.privacy import Voice
from confirm_app.queries.withdrawals import Withdrawal

NOTHING = "Nothing was changed, flagged, returned or commented on since the batch was first processed."
_POSITIVE = {"identified", "indicated"}
_MOST_ANALYTES = 40  # in one line of a failed control; the table of results has them all


class Told(NamedTuple):
    entry: AccountEntry
    title: str
    about: str  # the result, if it is about one
    lines: list[str]
    moves: list[str]
    why: str
    amounts: Sequence[str] = ()  # that moved while the finding stayed


def told(entry: AccountEntry, voice: Voice) -> Told:
    lines, why = typed_lines(entry, voice)
    lines = [*_withdrawal_lines(entry.withdrawal, voice), *lines] if entry.withdrawal else lines
    lines += map(difference_line, entry.differences)
    lines += [
        f"The correction of {name} in {voice.name(injection)} no longer applies" for injection, name in entry.dropped
    ]
    lines += ["Still open"] if entry.is_open else []
    lines += [f"Accepted afterwards by {entry.settled_by}"] if entry.settled_by else []
    title = f"{entry.title}, in a linked batch" if entry.linked else entry.title
    about = f"{entry.analyte} in {voice.name(entry.injection)}" if entry.injection else ""
    about = f"The run of {entry.analyte}" if entry.kind == EntryKind.WAIVER else about
    moves = [*finding_lines(entry.run_shifts, entry.shifts, voice), *_move_lines(entry.moves, voice)]
    return Told(entry, title, about, lines, moves, why, list(amount_lines(entry.shifts, voice)))


def typed_lines(entry: AccountEntry, voice: Voice) -> tuple[list[str], str]:
    """The lines that can hold free text, and the reason."""
    lines = _decision_lines(entry.decided, voice) if entry.decided else []
    if (
        entry.kind == EntryKind.WAIVER and entry.decided
    ):  # the title says it all, unless the report prints another reason
        waiver = entry.decided.decision.waiver if entry.decided.decision else None
        lines = lines if waiver and waiver.reason not in entry.why else []
    return lines + [_detail_line(detail, voice) for detail in entry.details], voice.typed(entry.why)


def headline(entries: Sequence[AccountEntry]) -> str:
    """Such as "1 reprocessing, 2 comments. Verdicts moved 3 times.", or empty."""
    kinds = Counter(entry.kind for entry in entries)
    counts = [
        f"{kinds[kind]} {kind.value[kinds[kind] > 1]}" for kind in EntryKind if kinds[kind] and kind != EntryKind.RUN
    ]
    sentences = [f"{'; '.join(counts)}."] if counts else []
    shifts = [shift for entry in entries for shift in entry.shifts if shift.injection.role == "sample"]
    moved = {
        "finding": {shift[:2] for shift in shifts if shift.moves_finding},
        "concentration": {shift[:2] for shift in shifts if shift.before.amount != shift.after.amount},
        "verdict": {move[:2] for entry in entries for move in entry.moves},
    }
    sentences += [f"{len(some)} {noun}{'s' * (len(some) > 1)} changed." for noun, some in moved.items() if some]
    return " ".join(sentences) or ("The batch was judged again." if entries else "")


def control_line(control: FailedControl, voice: Voice) -> str:
    where = (
        voice.name(control.injection) + ", in a linked batch" * control.linked + ", since withdrawn" * control.withdrawn
    )
    return f"{where}: {_found(control.verdict, control.analytes)}."


def withdrawal_line(entry: AccountEntry, voice: Voice) -> str:
    """For the notice at the top of a page or a report."""
    what = next(_withdrawal_lines(entry.withdrawal, voice)) if entry.withdrawal else ""
    return f"{what}{', in a linked batch' * entry.linked}, by {entry.who}: “{voice.typed(entry.why)}”"


def _withdrawal_lines(withdrawal: Withdrawal, voice: Voice) -> Iterator[str]:
    """One client's report does not say what another's sample held."""
    injection, is_named = withdrawal.record, voice.identifies(withdrawal.record)
    yield (
        f"{injection.name} ({_role(injection.role)}, injection {injection.order})"
        if is_named
        else voice.name(injection)
    )
    if is_named:
        yield f"File: {voice.typed(injection.file)}" + (
            f", SHA-256 {injection.sha256[:16]}…" if injection.sha256 else ""
        )
    if not withdrawal.judged_as:
        yield "It never had a result"
    elif is_named or withdrawal.was_support:
        yield from showing_lines(withdrawal.judged_as, withdrawal.showed)


def showing_lines(role: str, showed: Mapping[str, Sequence[str]]) -> list[str]:
    return [f"Its result as a {_role(role)}: {_found(verdict, analytes)}" for verdict, analytes in showed.items()]


def _role(role: str) -> str:
    return role.replace("_", " ")


def _found(verdict: str, analytes: Sequence[str]) -> str:
    return f"{verdict_words(verdict).lower()} for {first_names(analytes, _MOST_ANALYTES)}"


def difference_line(difference: WeighedDifference) -> str:
    analyte, what, before, after, effect = difference
    change = before or after if what.endswith((" removed", " added")) else _change(before, after)
    change += " (may be looser)" * (effect == DifferenceKind.LOOSER)
    return f"{analyte}: {what}: {change}" if analyte else f"{what}: {change}"


def _decision_lines(decided: DecisionChange, voice: Voice) -> list[str]:
    if decided.decision is None:
        return ["Back to the automatic result"]
    names = {decided.reference.number: voice.name(decided.reference)} if decided.reference else {}
    return describe_decision(voice.decision(decided.decision), decided.analyte, names)


def _detail_line(detail: Detail, voice: Voice) -> str:
    what = f"{detail.what} of {voice.name(detail.injection)}" if detail.injection else detail.what
    if detail.nature == "identity" and not voice.identifies(detail.injection):
        return f"{what}: see the batch's report"
    before, after = detail.before, detail.after
    if detail.nature != "plain":
        before, after = before and voice.typed(before), voice.typed(after)
    return f"{what}: {after if before is None else _change(before, after)}"


def _change(before: str, after: str) -> str:
    return f"{before or 'none'} → {after or 'none'}"


def _move_lines(moves: Sequence[VerdictMove], voice: Voice) -> Iterator[str]:
    """Identifications that were gained or lost come first, and samples before controls."""
    groups = defaultdict(list)
    for injection, analyte, before, after in moves:
        groups[injection, before, after].append(analyte)
    for key in sorted(groups, key=lambda key: (not _POSITIVE & {*key[1:]}, key[0].role != "sample", key[0].order)):
        injection, before, after = key
        change = f"{verdict_words(after)} (was {verdict_words(before).lower()})"
        yield f"{', '.join(groups[key])} in {voice.name(injection)}: {change}"


def verdict_words(verdict: str) -> str:
    return "Not in the method" if verdict == ABSENT else verdict.replace("_", " ").capitalize() or "No verdict"
