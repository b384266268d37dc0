"""mzML: by the fast reader for as long as the file is regular, and otherwise by pymzml."""

from collections.abc import Generator
from itertools import islice
from pathlib import Path

from confirm_app.engine.run import Chromatogram, Chromatograms, Scan
from confirm_app.engine.traces import RunInfo
from confirm_app.readers.data.mzml import fast
from confirm_app.readers.data.mzml.header import MzmlGuard
from confirm_app.readers.data.mzml.shape import Unusual


def read_mzml(path: Path, *, grouped: bool = False) -> Generator[Scan | Chromatogram | Chromatograms, None, RunInfo]:
    """Only with `grouped` do consecutive chromatograms come as one record."""
    guard = MzmlGuard()
    delivered = 0
    try:
        for record in (fast.read_grouped if grouped else fast.read_records)(path, guard):
            yield record
            delivered += len(record.monitored) if isinstance(record, Chromatograms) else 1
    except Unusual:
        pass
    else:
        return guard.info()

    from confirm_app.readers.data.mzml import general

    guard = MzmlGuard()
    yield from islice(general.read_records(path, guard), delivered, None)
    return guard.info()
