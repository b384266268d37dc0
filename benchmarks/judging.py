"""The time that a standard takes over one result."""

import timeit
from collections.abc import Iterator
from functools import partial

from benchmarks.bench import Bench
from benchmarks.report import Figure, spread
from confirm_app.engine.judging import judge
from confirm_app.engine.standards import STANDARDS
from confirm_app.engine.table import Marker, PeakTable, TableAnalyte, TableIon, TablePeak, Technique

CALLS = 2000
_IONS = ((182.1, 100), (150.1, 60), (105.0, 35), (82.1, 20))


def one_result(bench: Bench) -> Iterator[Figure]:
    for standard in STANDARDS:
        table = PeakTable(standard, Technique("lc", "esi", "srm"), TableAnalyte("Simulated"), _peak(5.0), _peak(5.01))
        if (verdict := judge(table).verdict) not in ("identified", "indicated"):
            raise RuntimeError(f"{standard} stops early, with {verdict}, so its time would flatter it")
        seconds = timeit.repeat(partial(judge, table), number=CALLS, repeat=bench.rounds)
        yield spread(f"Judging four ions under {standard}", [1000 * s / CALLS for s in seconds], "ms", at_most=0.2)


def _peak(rt_min: float) -> TablePeak:
    ions = [TableIon(mz, 1000.0 * share, 5.0 * share, rt_min, precursor_mz=304.2) for mz, share in _IONS]
    return TablePeak(ions, fwhm_min=0.08, markers=[Marker(100, 3.0), Marker(200, 7.0)])
