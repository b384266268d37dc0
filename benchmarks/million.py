"""Lists and search over a million stored results."""

import sqlite3
from collections.abc import Iterator
from functools import partial

from benchmarks.bench import Bench
from benchmarks.laboratory import laboratory, milliseconds
from benchmarks.report import Figure, spread

RESULTS = 1_000_000
LISTS = {
    "Home": "/",
    "Batches": "/search/",
    "Search by sample": "/search/?sample=Sample+001",
    "Search by analyte": "/search/?analyte=simulated+007",
    "Search by verdict": "/search/?verdict=identified",
    "Search by all three": "/search/?sample=001&analyte=001&verdict=identified",
    "Search for a sample that is not there": "/search/?sample=absent",
    "Search for a verdict that is not there": "/search/?analyte=Simulated&verdict=indicated",
    "Audit trail": "/audit/",
    "API: batches": "/api/v1/batches/",
    "API: one analyte's identifications": "/api/v1/results/?analyte=Simulated+007&verdict=identified",
    "API: one sample's identifications": "/api/v1/results/?name=Sample+001&verdict=identified&page_size=100",
    "API: results of an unknown sample": "/api/v1/results/?sample_id=absent",
}


def lists(bench: Bench) -> Iterator[Figure]:
    with laboratory(bench) as lab:
        batch_id = lab.upload(bench.srm)
        lab.process(batch_id)
        with lab.database:
            _multiply(lab.database, batch_id, bench.scaled(RESULTS))
        ((stored,),) = lab.rows("SELECT COUNT(*) FROM confirm_app_result")
        analyst = lab.site.session()
        for name, address in LISTS.items():
            get = partial((lab.api if name.startswith("API") else analyst).get, address)
            yield spread(f"{name}, {stored:,} results", [milliseconds(get) for _ in range(5)], "ms", at_most=300)


def _multiply(database: sqlite3.Connection, batch_id: int, results: int) -> None:
    """Copies the batch, its injections, results and revisions, with their ids moved on."""
    step = _one(database, "SELECT MAX(id) FROM confirm_app_result")
    copies = -(-results // _one(database, f"SELECT COUNT(*) FROM confirm_app_result WHERE batch_id = {batch_id}")) - 1
    own = f"batch_id = {batch_id}"
    sources = {
        "batch": f"id = {batch_id}",
        "injection": own,
        "result": own,
        "revision": f"result_id IN (SELECT id FROM confirm_app_result WHERE {own})",
    }
    for copy in range(1, copies + 1):
        for table, condition in sources.items():
            names = [row[1] for row in database.execute(f"PRAGMA table_info(confirm_app_{table})")]
            moved = ("id", "batch_id", "injection_id", "result_id")
            values = ", ".join(f'"{name}" + {copy * step}' if name in moved else f'"{name}"' for name in names)
            database.execute(
                f"INSERT INTO confirm_app_{table} SELECT {values} FROM confirm_app_{table} WHERE {condition}"
            )


def _one(database: sqlite3.Connection, query: str) -> int:
    return int(database.execute(query).fetchone()[0])
