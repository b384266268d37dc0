"""Who did what with a sample and its batches, and when."""

from collections.abc import Iterator
from itertools import groupby

from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block, Cell, Line, muted
from confirm_app.reports.sample_package.events import Events, ShownEvent

_RESULTS_NAMED = 6
_ROUTINE = ("report.stored", "batch.approved")  # each follows from the event before it
_KEY = (
    "From the audit trail, without the events that concern only other samples. "
    "The times of the injections are in each batch's order of injections, if the files give them."
)


def history(events: Events) -> Iterator[Block]:
    every = [*events.of_the_sample, *(each for some in events.of_batches.values() for each in some)]
    shown = {each.event.sequence: each for each in every if each.words and each.event.action not in _ROUTINE}
    in_order = (shown[sequence] for sequence in sorted(shown))
    alike = groupby(in_order, lambda each: (each.event.who, each.words, each.content["why"], each.event.batch_id))
    yield blocks.paragraph(muted(_KEY))
    columns = {"When": 0.0, "Who": 2, "Batch": 0, "What": 5, "Event": 0}
    yield blocks.table(columns, (_row(list(group)) for _, group in alike), dense=True)


def _row(group: list[ShownEvent]) -> list[Cell]:
    """Events that follow one another and differ only in their results share a row."""
    first, last = group[0].event, group[-1].event
    results = list(dict.fromkeys(each.about for each in group if each.about))
    about = "; ".join(results) if len(results) <= _RESULTS_NAMED else blocks.counted(len(results), "result")
    what: list[Line] = [": ".join(filter(None, [group[0].words, about]))]
    what += [muted(why)] if (why := group[0].content["why"]) else []
    times = list(dict.fromkeys(blocks.moment(event.at) for event in (first, last)))
    numbers = "–".join(dict.fromkeys(str(event.sequence) for event in (first, last)))
    return [times, first.who, str(first.batch_id or ""), what, numbers]
