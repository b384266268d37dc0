"""Decisions on the runs of `assays.assay_batch`."""

from confirm_app.actions.corrections import correct_result
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.quantifying.runs import waiver_for
from tests.support.batches import result_of


def excluded(actor, batch, calibrator="Cal 1", analyte="Morphine", why="The vial was cracked."):
    _decide(actor, result_of(batch, calibrator, analyte), Decision(excluded=True), why)


def waived(actor, batch, analyte="Amphetamine", why="The QC was made up wrongly."):
    holder = result_of(batch, "Cal 1", analyte)
    _decide(actor, holder, Decision(waiver=waiver_for(holder.current.outcome.run, why)), why)


def _decide(actor, result, decision, why):
    correct_result(actor=actor, result=result, revision=result.revision, decision=decision, reason="other", comment=why)
