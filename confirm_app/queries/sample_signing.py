"""What samples add to a signature: their conclusions, and what stands in the way of signing those."""

from collections.abc import Iterable, Sequence

from confirm_app.engine.concluding import absorbed
from confirm_app.models import Batch, Injection
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.samples import WholeSample, key_of, samples_of, with_results

# The samples of the injections, where the caller has read them: each derives its conclusions only once.
Samples = Sequence[WholeSample] | None


def with_their_samples(injections: Sequence[Injection], candidates: Iterable[Injection]) -> list[Injection]:
    """The `candidates` that are among the injections, or of the same sample as one. All are of one batch."""
    keys = {key_of(each) for each in injections if each.role == Injection.Role.SAMPLE}
    return [each for each in candidates if each in injections or (each.role == "sample" and key_of(each) in keys)]


def larger_samples(injections: Iterable[Injection], samples: Samples = None) -> list[WholeSample]:
    """Those with several injections. The conclusions of any other are its results."""
    return with_results([sample for sample in samples or samples_of(injections) if len(sample.injections) > 1])


def conclusion_obstacle(samples: Sequence[WholeSample]) -> str:
    """Why nobody can sign the conclusions of these samples now; empty if nothing is in the way."""
    for sample in samples:
        if busy := listed(
            batch.name for batch in sample.batches if batch.status in Batch.BUSY and len(sample.parts) > 1
        ):
            return f"The sample {sample} has injections in a batch that is being processed: {busy}."
    if names := listed(f"{each.analyte} in {sample}" for sample in samples for each in sample.conflicts):
        return f"A sample's results conflict: {names}. On its page, replace a result or choose those to rely on."
    if names := listed(f"{each.conclusion.analyte} in {sample}" for sample in samples for each in sample.disputes):
        return f"This contradicts an approved result: {names}. A supervisor must first reopen that result."
    return ""


def changed_since_submission(injections: Sequence[Injection], samples: Samples = None) -> str:
    """The sample's results in another batch, or later injections, can change what was submitted with these."""
    samples = with_results([sample for sample in samples or samples_of(injections) if not sample.is_plain])
    names = listed(
        f"{now.analyte} in {sample}"
        for sample in samples
        for injection in injections
        if injection.pk in sample.by_id
        for now in sample.conclusions
        if injection.pk not in absorbed(now.contributions)
        if (then := sample.signed_conclusion(injection, now)) and then.statement != now.statement
    )
    if names:
        return f"A conclusion has changed since it was submitted: {names}. Return the submission."
    return conclusion_obstacle(samples)
