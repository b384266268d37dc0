"""An index as a file: a header, then its arrays one after another. It is mapped into memory, and never read whole."""

import struct
from pathlib import Path

import numpy as np

from confirm_app.engine.errors import InputError
from confirm_app.engine.library.index import SPECTRUM_ROW, SpectrumIndex

SIGNATURE = b"MSCLIB01"
_HEADER = struct.Struct("<8sQQ")  # the signature, and the numbers of spectra and of peaks
_PEAK_COLUMNS = ("<f4", "<i4", "<f4")


def write_index(index: SpectrumIndex, path: Path) -> None:
    with path.open("wb") as file:
        file.write(_HEADER.pack(SIGNATURE, len(index.spectra), len(index.mz)))
        file.writelines(array.data for array in index)


def read_index(path: Path) -> SpectrumIndex:
    with path.open("rb") as file:
        signature, spectra, peaks = _HEADER.unpack(file.read(_HEADER.size).ljust(_HEADER.size))
    start = _HEADER.size + spectra * SPECTRUM_ROW.itemsize
    if signature != SIGNATURE or path.stat().st_size != start + 4 * peaks * len(_PEAK_COLUMNS):
        raise InputError(
            "The index of a library is damaged. Ask the administrator to run “msconfirm verify_audit”", path.name
        )
    data = np.asarray(np.memmap(path, mode="r"))
    columns = (np.frombuffer(data.data, kind, peaks, start + 4 * peaks * i) for i, kind in enumerate(_PEAK_COLUMNS))
    return SpectrumIndex(np.frombuffer(data.data, SPECTRUM_ROW, spectra, _HEADER.size), *columns)
