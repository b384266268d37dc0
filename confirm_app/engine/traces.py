"""What is kept of a data file for one method: a trace for each ion, and the scans around each analyte."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from confirm_app.engine.method import Acquisition, Ion, Ionization, Record, Separation
from confirm_app.engine.run import Values

Array = NDArray[np.float64]


class RunInfo(Record, frozen=True):
    """What a file says of itself. None: it does not say."""

    format: str = ""
    instrument: str = ""
    started_at: str = ""
    separation: Separation | None = None
    ionization: Ionization | None = None
    holds: str = ""  # in plain words, for when the method asks for something else
    serial_number: str = ""  # of the instrument


class IonSource(Record, frozen=True):
    """Where an ion's trace came from."""

    acquisition: Acquisition | None = None
    absent: str = ""  # why the file gives no trace for the ion; empty when it does
    label: str = ""  # the chromatogram or scans used
    isolation_width: float | None = None
    resolution: float | None = None
    data_dependent: bool = False  # scans are triggered, so gaps between them are no zeros
    caveats: tuple[tuple[str, str], ...] = ()  # the kind and message of each doubt about using this trace


class Trace(Struct, frozen=True, gc=False):
    """Times ascend. The ions of one analyte need not share them. The arrays are empty if the source is absent."""

    rt_min: Array
    intensity: Values
    source: IonSource
    measured_mz: Array | None = None  # for each point of a trace taken from scans; NaN where nothing was seen

    def part(self, scans: slice) -> "Trace":
        measured_mz = None if self.measured_mz is None else self.measured_mz[scans]
        return Trace(self.rt_min[scans], self.intensity[scans], self.source, measured_mz)


class ScanSeries(Protocol):
    """The scans of one polarity and MS stage from which an ion's trace was taken, a scan for each of its points."""

    @property
    def rt_min(self) -> Array: ...

    @property
    def scan_numbers(self) -> NDArray[np.int64]: ...

    @property
    def scan_range(self) -> tuple[float, float] | None: ...

    def read(self, position: int) -> tuple[Array, Array]:
        """Centroids: ascending m/z, and intensities."""


class Extraction(Protocol):
    """Analytes and ions are addressed by their positions in the method."""

    @property
    def info(self) -> RunInfo: ...

    def traces(self, analyte: int) -> list[Trace]: ...

    def scans(self, analyte: int, ion: int) -> ScanSeries | None:
        """None for SRM, SIM and absent traces."""


class SuspectWindow(NamedTuple):
    """Where a suspect is looked for in one injection."""

    rt_min: float
    window_min: float  # half width


@runtime_checkable
class FileExtraction(Extraction, Protocol):
    """One that was made from a whole file, and so knows more than the method's traces."""

    @property
    def places(self) -> Mapping[int, SuspectWindow]: ...

    def companions(self, analyte: int) -> list[tuple[Ion, Trace, ScanSeries]]:
        """Those of `matching.companions` that the file holds."""
