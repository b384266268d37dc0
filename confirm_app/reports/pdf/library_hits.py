"""The best library hits of a result, as they were when it was judged."""

from collections.abc import Iterator

from confirm_app.engine.batch.rankings import describe_rank
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.library.hits import FORMULA
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block

KEY = f"Library hits do not decide a verdict. {FORMULA}"


def library_hits(outcome: Outcome) -> Iterator[Block]:
    for ranking in outcome.rankings:
        yield blocks.paragraph(describe_rank(ranking, outcome.analyte))
        rows = [
            [
                str(hit.rank or "–"),
                hit.entry.name,
                hit.entry.formula or "",
                hit.entry.library,
                f"{hit.forward:.1f}",
                f"{hit.reverse:.1f}",
            ]
            for hit in ranking.listed
        ]
        columns = {"Hit": 0, "Name": 3, "Formula": 1.2, "Library": 1.5, "Forward": 0, "Reverse": 0.0}
        yield blocks.table(columns, rows, dense=True)
