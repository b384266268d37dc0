"""Spectral libraries in the MSP and MGF formats."""

from confirm_app.readers.libraries.msp import write_msp
from confirm_app.readers.libraries.reading import read_library, read_library_file

__all__ = ["read_library", "read_library_file", "write_msp"]
