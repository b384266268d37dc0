from tests.support.data_files.mzml import spectrum
from tests.support.data_files.reading import TIMES


def cycles(*scans, times=TIMES[::4]):
    """A run that repeats its scans. Each is the peaks, and the other arguments of `spectrum`."""
    return [spectrum(time + step / 1000, peaks, **how) for time in times for step, (peaks, how) in enumerate(scans)]
