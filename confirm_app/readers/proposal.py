"""Building a method from a reference injection. What comes out is a draft, for an analyst to confirm."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from confirm_app.engine.errors import InputError
from confirm_app.engine.inventory import Inventory
from confirm_app.engine.method import Analyte, Method
from confirm_app.engine.proposal.drafts import in_elution_order
from confirm_app.engine.proposal.from_scans import ScanSurvey
from confirm_app.engine.proposal.from_transitions import analytes_from_transitions
from confirm_app.engine.proposal.times import retention_time_min
from confirm_app.engine.run import Chromatogram
from confirm_app.readers.data import open_run
from confirm_app.readers.extraction import extract
from confirm_app.readers.extraction.chromatograms import TransitionCollector


def propose_analytes(path: Path, *, name: str) -> list[Analyte]:
    """In order of elution. SRM and SIM chromatograms are used if any has a peak, and otherwise the scans."""
    inventory, transitions, scans = Inventory(), TransitionCollector(), ScanSurvey()
    with open_run(path, name=name) as run:
        for record in run:
            if isinstance(record, Chromatogram):
                inventory.add_chromatogram(record)
                transitions.add_chromatogram(record)
                continue
            inventory.add_scan(record)
            if record.event.acquisition == "srm":
                transitions.add_srm_scan(record)
            else:
                scans.add(record)
    analytes = analytes_from_transitions(transitions.transitions()) or scans.analytes(run.info.ionization)
    if not analytes:
        raise InputError(
            f"No clear peak was found. The file holds {inventory.describe()}. {inventory.advice}".strip(), name
        )
    return in_elution_order(analytes)


def fill_retention_times(path: Path, analytes: Sequence[Analyte], *, name: str) -> list[Analyte]:
    """Times that are given stay. A time stays None without one clear peak, and for isomers that have the same ions."""
    filled = list(analytes)
    alike = Counter(_ions(analyte) for analyte in analytes)
    open_positions = [i for i, analyte in enumerate(analytes) if analyte.rt_min is None and alike[_ions(analyte)] == 1]
    if not open_positions:
        return filled
    method = Method(standard="", analytes=[analytes[position] for position in open_positions])
    with extract(path, method, None, name=name) as extraction:
        for index, position in enumerate(open_positions):
            filled[position] = replace(analytes[position], rt_min=retention_time_min(extraction.traces(index)))
    return filled


def _ions(analyte: Analyte) -> frozenset[tuple[object, ...]]:
    return frozenset((ion.polarity, ion.precursor_mz, ion.mz) for ion in analyte.ions)
