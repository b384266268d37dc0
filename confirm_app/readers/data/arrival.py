"""A quick look at a file that has just arrived: is it a data file, and is its end there?"""

import os
import re
from pathlib import Path

from confirm_app.engine.errors import InputError
from confirm_app.readers.data.andi import seekable
from confirm_app.readers.data.netcdf import NetCdf
from confirm_app.readers.data.run import recognize
from confirm_app.readers.data.source import HEAD_BYTES, encoding_of, root_of
from confirm_app.readers.data.xml_guard import CUT_SHORT


def arrival_fault(path: Path, name: str) -> str:
    """Why the file cannot be read, or nothing. No spectrum is parsed, so damage in its middle shows only later."""
    try:
        kind = recognize(path, name)
        with seekable(path) as file:
            if kind == "ANDI netCDF":
                NetCdf(file)  # holds the length of each variable against the size of the file
                return ""
            file.seek(0)
            head = file.read(HEAD_BYTES)
            file.seek(max(0, file.seek(0, os.SEEK_END) - HEAD_BYTES))
            # Without its zero bytes, UTF-16 has the same tags as every other encoding.
            tail = file.read().replace(b"\0", b"") if encoding_of(head).startswith("utf-16") else file.read()
    except InputError as error:
        return error.faults[0].cause
    return "" if re.search(rf"</(?:[\w.-]+:)?{root_of(head)}\s*>".encode(), tail) else CUT_SHORT
