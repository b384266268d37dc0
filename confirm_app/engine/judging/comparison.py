"""One result under every standard. Only the table's own standard decides."""

from msgspec.structs import replace

from confirm_app.engine import standards
from confirm_app.engine.judging.verdict import held, judge
from confirm_app.engine.method import Record
from confirm_app.engine.table import Check, Judgement, PeakTable, Verdict

STRICTEST_FIRST = ("not_detected", "not_identified", "inconclusive", "indicated", "identified")


class Comparison(Record, frozen=True):
    standard: str
    name: str  # of the criteria; the table's own may be a profile
    decides: bool
    verdict: Verdict
    word: str
    why: str
    parts_on: str  # the standard and clause behind a different verdict; empty where the verdicts agree
    judgement: Judgement


def side_by_side(table: PeakTable, hold: Check | None = None, recorded: Judgement | None = None) -> list[Comparison]:
    """The table's own standard first. The others apply as published, without the profile or overrides.

    `hold` is the check by which an analyst withheld the result. It is no part of the table, and holds under them all.
    `recorded` is what the table's own standard gave at the time. It stands, however that standard is read today.
    """
    own, own_standard = recorded or held(judge(table), hold), standards.get_standard(table.standard)
    rows = [
        Comparison(table.standard, own.criteria, True, own.verdict, own_standard.word(own.verdict), own.why, "", own)
    ]
    plain = replace(table, profile=None, analyte=replace(table.analyte, overrides={}))
    for standard in standards.STANDARDS.values():
        if standard is not own_standard:
            other = held(judge(replace(plain, standard=standard.id)), hold)
            word, parts_on = standard.word(other.verdict), _parting_clause(own, other)
            rows.append(Comparison(standard.id, standard.name, False, other.verdict, word, other.why, parts_on, other))
    return rows


def _parting_clause(own: Judgement, other: Judgement) -> str:
    if own.verdict == other.verdict:
        return ""
    stricter = min(own, other, key=lambda judgement: STRICTEST_FIRST.index(judgement.verdict))
    if stricter.deciding_check is None:
        return f"{stricter.criteria}: screening only"
    return f"{stricter.criteria}: {stricter.checks[stricter.deciding_check].clause}"
