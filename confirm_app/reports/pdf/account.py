"""All that was changed or remarked on since the first processing, and the controls that failed."""

from collections.abc import Iterator

from django.utils.text import Truncator

from confirm_app.models.report import Report
from confirm_app.queries.account.entries import EntryKind
from confirm_app.queries.account.versions import since
from confirm_app.queries.account.wording import (
    NOTHING,
    Told,
    control_line,
    difference_line,
    headline,
    told,
    withdrawal_line,
)
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block, Cell, Line, muted, toned
from confirm_app.reports.pdf.subject import Subject

TITLE = "Changes and remarks"
_MOST_IN_A_NOTICE = 3
_LONGEST_LINE = 300
_LINES_AHEAD_OF_THE_SIGNATURES = 16
_LINES_OF_AN_UNSPLIT_ROW = 8  # far under a page, since a character that no font has takes the room of eight
_CHARACTERS_A_LINE = 45


def notices(subject: Subject) -> Iterator[Block]:
    """Short enough to stand at the top of the first page, however long the account is."""
    account, basis = subject.account, subject.snapshot.basis
    if account.failed_controls:
        lines = [control_line(control, subject.voice) for control in account.failed_controls]
        in_force = {basis.submissions.get(injection.number) for injection in subject.covered}
        reasons = [
            f"\nReason given by {entry.who} for approving: {subject.private(entry.why)}"
            for entry in account.entries
            if entry.kind == EntryKind.OVERRIDE and entry.submission in in_force
        ]
        yield blocks.notice("bad", "Failed control.", " ".join(lines) + "".join(reasons))
    if withdrawn := [withdrawal_line(entry, subject.voice) for entry in account.withdrawals]:
        yield blocks.notice("warn", "Withdrawn.", _some([Truncator(line).chars(_LONGEST_LINE) for line in withdrawn]))
    if put_back := [told(entry, subject.voice) for entry in account.open_entries]:
        yield blocks.notice("bad", "Flagged or returned.", _some([each.about for each in put_back]))
    if account.removals:
        yield blocks.notice("warn", "Taken out of the method.", _some(list(map(difference_line, account.removals))))
    if account.entries:
        yield blocks.notice("manual", "Since the first processing:", f"{headline(account.entries)} See “{TITLE}”.")


def account_blocks(subject: Subject, previous: Report | None) -> tuple[list[Block], bool]:
    """The section, and whether it is short enough to leave the signatures after it on the first page."""
    entries = subject.account.entries
    if not entries:
        scope = " This covers only the sample and the injections that its results depend on." if subject.shot else ""
        return [blocks.heading(TITLE), blocks.paragraph(NOTHING + scope)], True
    new = {entry.sequence for entry in since(previous, entries)} if previous else set()
    after = f"After version {previous.version}" if previous else ""
    tellings = [told(entry, subject.voice) for entry in entries]
    rows = [_row(each, after if each.entry.sequence in new else "") for each in tellings]
    heights = list(map(_height, tellings))
    is_whole = max(heights) <= _LINES_OF_AN_UNSPLIT_ROW
    table = blocks.table({"What, who and when": 2.3, "Change": 3.6, "Reason or comment": 2.4}, rows, is_whole)
    return [blocks.heading(TITLE), table], sum(heights) <= _LINES_AHEAD_OF_THE_SIGNATURES


def _row(each: Told, note: str) -> list[Cell]:
    entry = each.entry
    what: list[Line] = [toned(each.title, "bad" if entry.is_open else "strong")]
    what += [muted(text) for text in (entry.who, blocks.moment(entry.at), note) if text]
    change: list[Line] = [*([toned(each.about, "strong")] if each.about else []), *each.lines]
    change += [toned(line, "manual") for line in each.moves]
    change += each.amounts
    return [what, change or "", each.why]


def _height(each: Told) -> int:
    """In lines, roughly."""
    lines = each.about, *each.lines, *each.moves, *each.amounts
    change = sum(1 + line.count("\n") + len(line) // _CHARACTERS_A_LINE for line in lines)
    return 1 + max(3, change, each.why.count("\n") + 3 * len(each.why) // (2 * _CHARACTERS_A_LINE))


def _some(lines: list[str]) -> str:
    distinct = list(dict.fromkeys(lines))
    more = len(distinct) - _MOST_IN_A_NOTICE
    return "; ".join(distinct[:_MOST_IN_A_NOTICE]) + (f"; and {more} more." if more > 0 else ".")
