"""What a signature covers of a batch. Signing builds it, and verifying builds it again."""

from collections import defaultdict
from collections.abc import Sequence

from confirm_app.models import Batch, Injection, Result, Submission
from confirm_app.models.signoff import SignedContent, SignedInjection, SignedResult


def locked_content(batch: Batch, injections: Sequence[Injection]) -> SignedContent:
    """Without the samples' conclusions, which a later injection or another batch can change after the signature."""
    fields = ("analyte", "revision", "digest", "verdict", "review", "reviewed_by__username")
    results = defaultdict(list)
    rows = Result.objects.filter(injection__in=injections).order_by("injection_id", "position")
    for injection_id, analyte, revision, digest, verdict, review, reviewer in rows.values_list("injection_id", *fields):
        results[injection_id].append(SignedResult(analyte, revision, digest, verdict, review, reviewer or ""))
    ids, version = {injection.pk for injection in injections}, batch.method_version
    return SignedContent(
        batch=batch.pk,
        batch_name=batch.name,
        simulated=batch.simulated,
        method=signed_method_name(batch),
        method_digest=version.digest,
        material=(batch.material_kind, batch.material_source, batch.material_lot),
        shots=[i.record for i in batch.injections.all() if i.pk in ids or i.role != Injection.Role.SAMPLE],
        injections=[SignedInjection(i.number, results[i.pk]) for i in sorted(injections, key=lambda i: i.number)],
    )


def signed_method_name(batch: Batch) -> str:
    """The method and version as the batch's signatures name them. While none is in force, the present name."""
    version = batch.method_version
    if version.method.former_names and (locked := batch.injections.exclude(signoff=Injection.Signoff.OPEN).first()):
        in_force = locked.submissions.exclude(state=Submission.State.RETURNED).last()
        if in_force:
            return in_force.content.method
    return str(version)
