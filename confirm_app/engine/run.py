"""The records of a data file, in the same terms for every format.

Their arrays are decoded only when asked for, which must be before the reader has reached the end of the file.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple, cast

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from confirm_app.engine.method import Acquisition, Polarity

Values = NDArray[np.floating[Any]]  # 32 or 64 bits, as the file has them
Range = tuple[float, float]


class ScanEvent(Struct, frozen=True, gc=False, cache_hash=True):
    """How a scan was acquired. Scans with equal events repeat one measurement. None: the file does not say."""

    acquisition: Acquisition | None = "full_scan"  # None: MS3 and above, and multiplexed scans
    ms_level: int = 1
    polarity: Polarity | None = None
    fixed_mz: float | None = None  # the precursor; the product of a precursor-ion scan; the neutral loss
    isolation: Range | None = None
    collision_energy: float | None = None
    mz_ranges: tuple[Range, ...] = ()
    range_follows_signal: bool = False  # so the true range is at least this wide
    profile: bool | None = None
    data_dependent: bool | None = None
    resolution: float | None = None
    experiment: str = ""  # whatever else keeps scans apart: analyzer, vendor's function, compensation voltage
    by_mobility: bool = False  # each scan has an ion mobility


class Scan(Struct, gc=False):
    event: ScanEvent
    number: int
    rt_min: float | None
    read: Callable[[], tuple[Values, Values]]  # m/z and intensity, as stored


class Chromatogram(Struct, dict=True):
    """An SRM or SIM trace."""

    name: str
    acquisition: Literal["srm", "sim"]
    polarity: Polarity | None
    precursor_mz: float | None
    mz: float | None
    collision_energy: float | None
    isolation_width: float | None
    read: Callable[[], tuple[Values, Values]]  # minutes and intensity, as stored
    # As in Monitored. It is no field, since callers rely on `read` being the last.
    summed_da = cast(float | None, None)


class Monitored(NamedTuple):
    """The fields of a Chromatogram, without its arrays."""

    name: str
    acquisition: Literal["srm", "sim"]
    polarity: Polarity | None
    precursor_mz: float | None
    mz: float | None
    collision_energy: float | None
    isolation_width: float | None
    summed_da: float | None = None  # the width of the range around `mz` whose signal it sums

    def with_arrays(self, read: Callable[[], tuple[Values, Values]]) -> Chromatogram:
        trace = Chromatogram(*self[:-1], read)
        trace.summed_da = self.summed_da
        return trace


class Chromatograms(Struct, gc=False):
    """Consecutive traces. They are short and many, so they are decoded much more quickly together."""

    monitored: Sequence[Monitored]
    read: Callable[[Sequence[int]], Iterable[tuple[Values, Values]]]  # the arrays of those at these positions

    @classmethod
    def of(cls, trace: Chromatogram) -> "Chromatograms":
        monitored = Monitored._make(getattr(trace, name) for name in Monitored._fields)
        return cls([monitored], lambda positions: [trace.read() for _ in positions])

    def __iter__(self) -> Iterator[Chromatogram]:
        for position, monitored in enumerate(self.monitored):
            yield monitored.with_arrays(partial(self._read_one, position))

    def _read_one(self, position: int) -> tuple[Values, Values]:
        (arrays,) = self.read([position])
        return arrays


def singly(records: Iterable[Scan | Chromatogram | Chromatograms]) -> Iterator[Scan | Chromatogram]:
    for record in records:
        if isinstance(record, Chromatograms):
            yield from record
        else:
            yield record


def ascending(x: Values, y: Values) -> tuple[Values, Values]:
    if 1 in (x[1:] < x[:-1]).tobytes():  # on short arrays, several times as quick as any()
        order = x.argsort(kind="stable")
        return x[order], y[order]
    return x, y
