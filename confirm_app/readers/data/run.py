"""One way to read every format."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from confirm_app.engine.errors import InputError
from confirm_app.engine.run import Chromatogram, Chromatograms, Scan, singly
from confirm_app.engine.traces import RunInfo
from confirm_app.readers.data.andi import read_andi
from confirm_app.readers.data.mzml import read_mzml
from confirm_app.readers.data.mzxml import read_mzxml
from confirm_app.readers.data.source import Format, format_of, read_head
from confirm_app.readers.data.vendor import vendor_advice

Records = Generator[Scan | Chromatogram | Chromatograms, None, RunInfo]

READERS: dict[Format, Callable[[Path], Records]] = {
    "mzML": partial(read_mzml, grouped=True),
    "mzXML": read_mzxml,
    "ANDI netCDF": read_andi,
}
EMPTY, UNKNOWN = "The file is empty", "This is not mzML, mzXML or ANDI netCDF"
_FOREIGN = {
    b"\x89HDF": "This is an HDF5 file (netCDF-4, mzMLb or mz5). Export it as mzML or as classic netCDF",
    b"PK\x03\x04": "This is a zip file or a spreadsheet, not a data file",
    b"CDF\x05": "This is netCDF with 64-bit data (CDF-5). Export it as classic netCDF",
    **dict.fromkeys(
        (b"7z\xbc\xaf", b"Rar!", b"BZh9", b"\xfd7zX"), "This kind of archive is not read. Unpack it, or use zip or gzip"
    ),
}


class DataFile:
    """Yields the mass spectra and ion chromatograms once, in the file's order. After that `info` is filled.

    Only a run that was read to its end is known to be whole.
    """

    def __init__(self, records: Records) -> None:
        self._records = records
        self.info = RunInfo()

    def __iter__(self) -> Iterator[Scan | Chromatogram]:
        return singly(self.grouped())

    def grouped(self) -> Iterator[Scan | Chromatogram | Chromatograms]:
        """The same records, with consecutive chromatograms together where the reader can offer that."""
        self.info = yield from self._records


@contextmanager
def open_run(path: Path, *, name: str = "") -> Iterator[DataFile]:
    """Every InputError from within the block is given the file's name."""
    name = name or path.name
    try:
        with closing(READERS[recognize(path, name)](path)) as records:
            yield DataFile(records)
    except InputError as error:
        raise error.in_file(name) from None


def looks_like_data(path: Path) -> bool:
    try:
        return format_of(read_head(path)) is not None
    except (OSError, InputError):
        return False


def recognize(path: Path, name: str) -> Format:
    if path.is_dir():
        raise InputError(vendor_advice(name, path) or "This is a folder, not a data file")
    try:
        head = read_head(path)
    except FileNotFoundError:
        raise InputError("The file does not exist") from None
    except OSError as error:
        raise InputError(f"The file cannot be opened ({error.strerror})") from None
    if found := format_of(head):
        return found
    if not head:
        raise InputError(EMPTY)
    if b"<mzData" in head[:2000]:
        raise InputError("This is mzData, which is not read. Convert the instrument's own file to mzML with msconvert")
    raise InputError(vendor_advice(name, path) or _FOREIGN.get(head[:4]) or UNKNOWN)


Run = DataFile  # the released name
