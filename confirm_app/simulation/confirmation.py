"""A simulated confirmation of morphine in the A and the B sample of one urine, each in three aliquots."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

from confirm_app.simulation.assay import AssayTruth, AssayVial, write_run

A_SAMPLE, B_SAMPLE = "SIM-2001-A", "SIM-2001-B"
_REASON = "The internal standards are missing, so the needle did not reach the extract (simulated)."
_MORPHINE = {"Morphine": "over_cutoff", "Amphetamine": "absent"}
_AMPHETAMINE = {"Morphine": "absent", "Amphetamine": "over_cutoff"}
_NOTHING_INJECTED = dict.fromkeys(_MORPHINE, "standard_lost")


def write_a_confirmation(folder: Path) -> list[AssayTruth]:
    """The second aliquot's injection fails and is repeated. Another person's sample shares the batch."""
    first, second, third = _aliquots(A_SAMPLE)
    again = second._replace(name=f"{second.name} reinjected", replaces=second.file, replaces_reason=_REASON)
    other = AssayVial("SIM-2002-A", "sample", cases=_AMPHETAMINE, sample_id="SIM-2002-A")
    failed = second._replace(cases=_NOTHING_INJECTED)
    vials = [_blank(1), first, failed, third, _blank(2), other, _blank(3), again]
    return write_run(folder, vials, analytes=2, seed=1, started_at=_days_ago(14))


def write_b_confirmation(folder: Path) -> list[AssayTruth]:
    return write_run(folder, [_blank(1), *_aliquots(B_SAMPLE)], analytes=2, seed=2, started_at=_days_ago(1))


def _days_ago(days: int) -> datetime:
    return datetime.now(UTC).replace(hour=8, minute=0, second=0, microsecond=0) - timedelta(days=days)


def _blank(number: int) -> AssayVial:
    return AssayVial(f"Blank {number}", "blank")


def _aliquots(sample_id: str) -> list[AssayVial]:
    return [AssayVial(f"{sample_id} aliquot {n}", "sample", cases=_MORPHINE, sample_id=sample_id) for n in (1, 2, 3)]
