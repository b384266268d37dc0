"""A later injection of a sample replaces an earlier one. The earlier results stay, and no longer count."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import Q

from confirm_app import audit
from confirm_app.actions.guards import checked_text, lock_batch, require_open
from confirm_app.actions.sample_records import lock_samples, record_for_sample
from confirm_app.actions.sample_standing import examine
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Batch, Injection, Reinjection, Result, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.samples import WholeSample, key_of, sample_of, sample_rows, whole_sample

ENDED = "sample.replacement_ended"


@transaction.atomic
def replace_injection(
    *,
    actor: User,
    injection: Injection,
    replaces: Injection,
    reason: str,
    analytes: Sequence[str] = (),
    seen: int | None = None,
) -> Reinjection:
    """Without `analytes`, for all that `injection` has a result for."""
    require(actor, Permission.UPLOAD)
    reason = checked_text(reason, "reason", required=True)
    sample = _locked_sample(injection, seen)
    if not {injection.pk, replaces.pk} <= sample.by_id.keys():
        advice = "Give both the same sample ID and, if they lie in two batches, confirm that they are one sample."
        raise Conflict(f"{injection.name} and {replaces.name} do not belong to the same sample. {advice}", "replaces")
    later, earlier = sample.by_id[injection.pk], sample.by_id[replaces.pk]
    if not _follows(later, earlier):
        raise Refused(f"{later.name} does not come after {earlier.name}, so it cannot replace it.", "replaces")
    require_open([earlier], "A signed result cannot be replaced until a supervisor returns or reopens it.")
    row = Reinjection(injection=later, replaces=earlier, reason=reason, made_by=actor)
    common = _common_analytes(later, earlier)
    if not common:
        raise Refused(f"The methods of {later.name} and {earlier.name} have no analyte in common.", "replaces")
    if unknown := listed(name for name in analytes if name.casefold() not in common):
        raise Refused(f"These are not analytes of both injections: {unknown}.", "analytes")
    chosen = {name.casefold() for name in analytes}
    row.analytes = [name for key, name in common.items() if key in chosen]
    covered = [name for name in common.values() if row.covers(name)]
    for other in (each for each in sample.reinjections if each.replaces_id == earlier.pk):
        theirs = _common_analytes(sample.by_id[other.injection_id], earlier)
        if twice := listed(name for name in covered if other.covers(name) and name.casefold() in theirs):
            raise Conflict(f"{other.injection.name} already replaces {earlier.name} for {twice}.", "analytes")
    if user := Result.objects.filter(links__injection=earlier, links__analyte__in=covered).first():
        raise Conflict(f"{user} in {user.batch.name} is linked to a result that this replaces. Remove that link first.")
    row.save()
    record_for_sample(
        actor, sample, "sample.replaced", f"Replaced {earlier.name} by {later.name}", reason, **_facts(row)
    )
    examine(later.batch, [whole_sample(sample.head)])
    return row


@transaction.atomic
def take_back_replacement(*, actor: User, reinjection: Reinjection, why: str, seen: int | None = None) -> None:
    require(actor, Permission.UPLOAD)
    why = checked_text(why, "reason", required=True)
    sample = _locked_sample(reinjection.replaces, seen)
    if reinjection not in sample.reinjections:
        raise Conflict("This replacement has already been taken back.")
    require_open([sample.by_id[reinjection.replaces_id], sample.by_id[reinjection.injection_id]])
    _end(actor, reinjection, why)
    examine(reinjection.replaces.batch, [whole_sample(sample.head)])


def end_unfit_replacements(actor: User, batch: Batch) -> None:
    """After a change of IDs, roles, order or presence. The caller holds the batch's lock."""
    rows = Reinjection.objects.filter(Q(injection__batch=batch) | Q(replaces__batch=batch))
    for row in rows.select_related("injection", "replaces"):
        later, earlier = row.injection, row.replaces
        if not (_are_one_sample(later, earlier) and _follows(later, earlier)):
            require_open([later, earlier], f"{row}, and this change would cancel that replacement.")
            _end(actor, row, "The two are no longer an earlier and a later injection of one sample.")


def forget_replacements(injections: Sequence[Injection]) -> None:
    """Before these leave a draft, or take another worklist's word."""
    audit.delete_sealed(Reinjection.objects.filter(Q(injection__in=injections) | Q(replaces__in=injections)))


def _locked_sample(injection: Injection, seen: int | None) -> WholeSample:
    if row := sample_rows([Injection.on_record.get(pk=injection.pk)]).get(injection.pk):
        return lock_samples(row, seen=seen)[0]
    if lock_batch(injection.batch_id).status == Batch.Status.DRAFT:
        raise Conflict("The batch has not been started. Start it first, or use `replaces` in its worklist.")
    raise Refused(f"Only a sample's injections can replace each other, and {injection.name} has another role.")


def _follows(later: Injection, earlier: Injection) -> bool:
    return (later.batch_id, later.order) > (earlier.batch_id, earlier.order)


def _are_one_sample(later: Injection, earlier: Injection) -> bool:
    if any(each.role != Injection.Role.SAMPLE or each.presence for each in (later, earlier)):
        return False
    if key_of(later) == key_of(earlier):  # also in a draft, which has no samples yet
        return True
    rows = sample_rows([later, earlier])
    return len(rows) == 2 and rows[later.pk].head_id == rows[earlier.pk].head_id


def _common_analytes(later: Injection, earlier: Injection) -> dict[str, str]:
    """As the earlier one's method spells them, by their folded names."""
    theirs, ours = (
        {one.name.casefold(): one.name for one in each.batch.method_version.definition.analytes if one.is_target}
        for each in (later, earlier)
    )
    return {key: name for key, name in ours.items() if key in theirs}


def _end(actor: User, row: Reinjection, why: str) -> None:
    summary, facts = f"Ended the replacement of {row.replaces.name} by {row.injection.name}", _facts(row)
    audit.delete_sealed(Reinjection.objects.filter(pk=row.pk))
    if sample := sample_of(row.replaces):
        record_for_sample(actor, sample, ENDED, summary, why, **facts)
    else:
        audit.record(actor, ENDED, summary, batch_id=row.replaces.batch_id, after={"injections": [], **facts}, why=why)


def _facts(row: Reinjection) -> dict[str, str]:
    names = {"earlier_injection": row.replaces.name, "later_injection": row.injection.name}
    return names | {"analytes": ", ".join(row.analytes) or "all"}
