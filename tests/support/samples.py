"""Simulated batches in which several injections are of one sample."""

from confirm_app.actions.joining import join_samples
from confirm_app.actions.reinjections import replace_injection
from confirm_app.queries.samples import sample_of
from tests.support.batches import WADA
from tests.support.recordings import Eluting, uploaded
from tests.support.signing import ANALYTE, IONS, PRESENT, edited

ELUTING = {"identified": PRESENT, "not_detected": [], "not_identified": [Eluting(6, IONS | {(300, 120): 90})]}


def aliquots(actor, sample_id="U-1", **verdicts):
    """A batch with a blank, an injection for each name with that verdict for Analyte, and a reference."""
    injections = {"Blank": [], **{name: ELUTING[verdict] for name, verdict in verdicts.items()}, "Reference": PRESENT}
    batch = uploaded(actor, WADA, [ANALYTE], "srm", injections)
    return edited(actor, batch, {name: {"sample_id": sample_id} for name in verdicts}, "From the label")


def sample_in(batch, name=None):
    """As it now is: that injection's sample, or the first one."""
    return sample_of(batch.injections.get(name=name) if name else batch.injections.filter(role="sample").first())


def joined(actor, first, second):
    return join_samples(actor=actor, sample=sample_in(first).head, other=sample_in(second).head)


def replaced(actor, sample, earlier, later, reason="Carry-over", **options):
    by_name = {injection.name: injection for injection in sample.injections}
    return replace_injection(actor=actor, injection=by_name[later], replaces=by_name[earlier], reason=reason, **options)
