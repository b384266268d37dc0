"""Eight simulated weekly batches of controls, in which one ion ratio of morphine rises while all else holds still."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

from confirm_app.simulation.assay import CALIBRATORS, QCS, AssayVial, write_vials

RUNS = 8
RISE_A_RUN = 0.015  # of the ratio; it stays inside every standard's window
_REPLICATES = (1, 2, 3)
CONTROLS = (
    *(AssayVial(level, "reference", level) for level in CALIBRATORS),
    AssayVial("Blank", "blank"),
    *(AssayVial(f"Negative control {number}", "negative_control") for number in (1, 2)),
    *(AssayVial(f"{level} {number}", "positive_control", level) for level in QCS for number in _REPLICATES),
)


def write_history(folder: Path, run: int) -> None:
    """Runs count from 0. The last was acquired a week ago."""
    morning = datetime.now(UTC).replace(hour=8, minute=0, second=0, microsecond=0)
    start, factors = morning - timedelta(weeks=RUNS - run), {"Morphine": 1 + RISE_A_RUN * run}
    write_vials(folder, CONTROLS, analytes=2, seed=100 + run, started_at=start, qualifier_factors=factors)


def lot_of(run: int) -> str:
    return f"SIM-{'A' if run < RUNS - 3 else 'B'} (simulated)"
