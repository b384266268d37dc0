"""Data files: mzML, mzXML and ANDI netCDF, recognized by content and read as a stream."""

from confirm_app.readers.data.run import DataFile, Run, looks_like_data, open_run
from confirm_app.readers.data.summary import Summary, summarize
from confirm_app.readers.data.vendor import vendor_advice

__all__ = ["DataFile", "Run", "Summary", "looks_like_data", "open_run", "summarize", "vendor_advice"]
