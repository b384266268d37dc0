"""A spiked injection has its sample's ID, so it counts as an aliquot until a result names it as its spike."""

from confirm_app.engine.batch.triage import POSITIVE
from confirm_app.engine.concluding import standing
from confirm_app.engine.conclusions import SampleConclusion
from confirm_app.engine.standards import STANDARDS
from confirm_app.queries.samples import WholeSample

HOW_TO_LINK = (
    "If one of these injections was spiked, it counts as an unspiked result until it is linked. "
    "Open the unspiked result, add the spike under Further evidence, and link the spiked result."
)


def may_rest_on_a_spike(sample: WholeSample, conclusion: SampleConclusion) -> bool:
    """The results disagree as a sample and its spike would, under a standard that gives a point for spiking."""
    counted = standing(conclusion.contributions)
    differ = conclusion.conflict or len({each.verdict for each in counted}) > 1
    batches = {sample.by_id[each.injection].batch for each in counted if differ and each.verdict in POSITIVE}
    return any(STANDARDS[batch.method_version.standard].further_points for batch in batches)
