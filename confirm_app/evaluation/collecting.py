"""Python's collector of reference cycles, in processes that do nothing but batch work.

The engine makes thousands of short-lived containers for each file. At Python's default of one run for every 700,
looking for cycles among them takes a tenth of the time. So it runs between files instead.
"""

import gc

_CONTAINERS_BETWEEN_RUNS = 100_000


def collect_seldom() -> None:
    gc.freeze()  # the modules stay to the end, and Python would search them all on its way out
    gc.set_threshold(_CONTAINERS_BETWEEN_RUNS)


def collect_now() -> None:
    """The young objects only: a cycle among them can hold a whole file's traces."""
    gc.collect(1)
