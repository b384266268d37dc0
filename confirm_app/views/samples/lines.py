"""A sample's conclusions with the results behind them, as rows of a table and as traces side by side."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.utils.text import capfirst

from confirm_app.engine.concluding import standing
from confirm_app.engine.conclusions import Contribution, SampleConclusion
from confirm_app.models import Batch, Injection, Result
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.sample_comparison import rank_of
from confirm_app.queries.sample_wording import result_words
from confirm_app.queries.samples import WholeSample
from confirm_app.queries.spikes import HOW_TO_LINK, may_rest_on_a_spike
from confirm_app.views.results.grid.tiles import Tile, tiles_of
from confirm_app.views.results.scene import NotDrawable, drawable_injections

MOST_TILES = 16  # before an analyte is chosen; the first analyte's are always drawn


@dataclass
class Contributor:
    injection: Injection
    result: int
    contribution: Contribution
    replaced_by: Injection | None
    stands: bool
    relied_on: bool
    tile: Tile | None = None
    undrawn: str = ""  # why there is no tile

    @property
    def words(self) -> str:
        return str(capfirst(result_words(self.contribution)))


@dataclass
class ConclusionLine:
    conclusion: SampleConclusion
    cells: list[Contributor | None] = field(default_factory=list)  # one for each injection of the sample
    advice: str = ""

    @property
    def contributors(self) -> list[Contributor]:
        return [cell for cell in self.cells if cell]


def lines_of(sample: WholeSample) -> list[ConclusionLine]:
    """What matters most comes first."""
    rows = Result.objects.filter(injection__in=sample.injections).values_list("injection", "analyte", "pk")
    ids = {(injection, analyte.casefold()): pk for injection, analyte, pk in rows}
    lines = []
    for conclusion in sorted(sample.conclusions, key=rank_of):
        stand, key = {each.injection for each in standing(conclusion.contributions)}, conclusion.analyte.casefold()
        relied_on = conclusion.reliance.injections if conclusion.reliance else ()
        found = {
            pk: Contributor(
                sample.by_id[pk],
                ids[pk, key],
                each,
                sample.by_id.get(each.replaced_by or 0),
                pk in stand,
                pk in relied_on,
            )
            for each in conclusion.contributions
            if (pk := each.injection, key) in ids
        }
        advice = HOW_TO_LINK if may_rest_on_a_spike(sample, conclusion) else ""
        lines.append(ConclusionLine(conclusion, [found.get(pk) for pk in sample.by_id], advice))
    return lines


def line_named(lines: Sequence[ConclusionLine], analyte: str) -> ConclusionLine | None:
    return next((line for line in lines if line.conclusion.analyte.casefold() == analyte.casefold()), None)


def draw(lines: Sequence[ConclusionLine]) -> None:
    """Gives each result of these lines its tile."""
    by_batch: dict[Batch, dict[int, Contributor]] = defaultdict(dict)
    for contributor in (each for line in lines for each in line.contributors):
        by_batch[contributor.injection.batch][contributor.result] = contributor
    for batch, contributors in by_batch.items():
        try:
            injections = drawable_injections(batch)
        except NotDrawable as cause:
            for contributor in contributors.values():
                contributor.undrawn = str(cause)
            continue
        results = list(Result.objects.filter(pk__in=contributors))
        for tile in tiles_of(batch, injections, results, current_outcomes(results)):
            contributors[tile.result.pk].tile = tile
