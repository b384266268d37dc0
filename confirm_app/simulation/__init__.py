"""Simulated batches with known truth, for the demonstration, tests and benchmarks. Each data file says so."""

from confirm_app.simulation.batch import write_batch
from confirm_app.simulation.demo import write_demo
from confirm_app.simulation.folder import Truth
from confirm_app.simulation.mzml import SIMULATED_MARK, write_mzml
from confirm_app.simulation.records import Chromatogram, Spectrum

__all__ = ["SIMULATED_MARK", "Chromatogram", "Spectrum", "Truth", "write_batch", "write_demo", "write_mzml"]
