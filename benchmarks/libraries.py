"""Importing 100,000 library spectra, and searching them."""

import time
from collections.abc import Iterator

from benchmarks.bench import Bench
from benchmarks.laboratory import laboratory
from benchmarks.report import Figure, spread
from confirm_app.readers.libraries import write_msp
from confirm_app.simulation.libraries import simulated_spectra

FILES, SPECTRA_A_FILE = 5, 20_000

IMPORT = """
    import time
    from django.conf import settings
    from django.test import Client
    from confirm_app.models import User

    settings.ALLOWED_HOSTS, client = ["testserver"], Client()
    client.force_login(User.objects.get(username="analyst"))
    client.get("/libraries/")
    with open({path!r}, "rb") as file:
        start = time.perf_counter()
        answer = client.post("/libraries/import/", dict(file=file, name="Simulated", origin="reference"))
    assert answer.status_code == 302, answer.text
    result = time.perf_counter() - start
"""
# Each search opens the libraries anew, as a click on a peak does.
SEARCH = """
    import random, time
    from confirm_app.engine.library.hits import Unknown
    from confirm_app.queries.library_search import LibrarySearch
    from confirm_app.simulation.libraries import simulated_spectra

    result, vary = [], random.Random(1).uniform
    for wanted in simulated_spectra({searches}, first={first}):
        peaks = [(mz + vary(-0.1, 0.2), height * vary(0.7, 1.3)) for mz, height in wanted.peaks]
        start = time.perf_counter()
        libraries = LibrarySearch()
        hits = libraries.search(Unknown(peaks, scan_range=(40, 500), ei=True))
        result.append(time.perf_counter() - start)
        assert libraries.sizes == dict(Simulated={count}) and len(hits) == 10
        assert (hits[0].entry.name == wanted.name) == {held}
"""


def searching(bench: Bench) -> Iterator[Figure]:
    a_file, requests, imports = bench.scaled(SPECTRA_A_FILE), [], []
    count, path = FILES * a_file, bench.scratch / "simulated.msp"
    with laboratory(bench) as lab:
        lab.site.create_user("analyst")
        for first in range(0, count, a_file):
            path.write_text(write_msp(simulated_spectra(a_file, first=first)))
            requests.append(lab.site.python(IMPORT.format(path=str(path))))
            start = time.perf_counter()
            while errors := lab.rows("SELECT error FROM confirm_app_libraryimport"):
                if errors[0][0]:
                    raise RuntimeError(errors[0][0])
                time.sleep(0.2)
            imports.append(time.perf_counter() - start)
        yield spread(f"The request that imports {a_file:,} spectra of 100 peaks", requests, "s", at_most=1)
        yield spread("The worker's import of them, with their index", imports, "s")
        for which, first in (("one of them", 0), ("a spectrum that is not among them", count)):
            code = SEARCH.format(searches=5 * bench.rounds, first=first, count=count, held=not first)
            yield spread(f"Searching {count:,} spectra for {which}", lab.site.python(code), "s", at_most=1)
