"""mzML: by the fast reader for as long as the file is regular, and otherwise by pymzml."""

from collections.abc import Generator
from itertools import islice
from pathlib import Path

from confirm_app.engine.run import Chromatogram, Scan
from confirm_app.engine.traces import RunInfo
from confirm_app.readers.data.mzml import fast
from confirm_app.readers.data.mzml.header import MzmlGuard
from confirm_app.readers.data.mzml.shape import Unusual


def read_mzml(path: Path) -> Generator[Scan | Chromatogram, None, RunInfo]:
    guard = MzmlGuard()
    delivered = 0
    try:
        for record in fast.read_records(path, guard):
            yield record
            delivered += 1
    except Unusual:
        pass
    else:
        return guard.info()

    from confirm_app.readers.data.mzml import general

    guard = MzmlGuard()
    yield from islice(general.read_records(path, guard), delivered, None)
    return guard.info()
