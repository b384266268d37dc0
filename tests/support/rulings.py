"""Decisions on the runs of `assays.assay_batch`."""

from confirm_app.actions.runs import exclude_calibrator, waive_run
from tests.support.batches import result_of


def excluded(actor, batch, calibrator="Cal 1", analyte="Morphine", why="The vial was cracked."):
    exclude_calibrator(actor=actor, result=result_of(batch, calibrator, analyte), comment=why)


def waived(actor, batch, analyte="Amphetamine", why="The QC was made up wrongly.", **options):
    waive_run(actor=actor, result=result_of(batch, "Cal 1", analyte), comment=why, **options)
