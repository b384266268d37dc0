"""Lists, search, and a sample's page and package, over a million stored results."""

import csv
import sqlite3
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.laboratory import Laboratory, laboratory, milliseconds
from benchmarks.report import Figure, spread
from confirm_app.simulation.batch import CASES
from confirm_app.simulation.folder import write_csv

RESULTS = 1_000_000
ALIQUOTS = 3
LISTS = {
    "Home": "/",
    "Batches": "/search/",
    "Search by sample": "/search/?sample=Sample+001",
    "Search that lists samples": "/search/?show=samples&sample=U-001",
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
        batch_id = lab.upload(bench.srm, _in_aliquots(bench))
        lab.process(batch_id)
        with lab.database:
            multiply(lab.database, batch_id, bench.scaled(RESULTS))
        ((stored,),) = lab.rows("SELECT COUNT(*) FROM confirm_app_result")
        analyst = lab.site.session()
        for name, address in LISTS.items():
            get = partial((lab.api if name.startswith("API") else analyst).get, address)
            yield spread(f"{name}, {stored:,} results", [milliseconds(get) for _ in range(5)], "ms", at_most=300)
        yield from _one_sample(lab, batch_id, bench.rounds, stored)


def _one_sample(lab: Laboratory, batch_id: int, rounds: int, stored: int) -> Iterator[Figure]:
    """It has three aliquots and half of its 200 analytes identified. Every other batch has its ID too."""
    ((pk,),) = lab.rows("SELECT id FROM confirm_app_sample WHERE batch_id = ? AND sample_id = 'U-001'", batch_id)
    get = partial(lab.site.session().get, timeout=600)
    times = [milliseconds(partial(get, f"/samples/{pk}/")) for _ in range(5)]
    yield spread(f"A sample's page, {stored:,} results", times, "ms", at_most=300)
    address = "/api/v1/samples/?sample_id=U-001"
    times = [milliseconds(partial(lab.api.get, f"{address}&batch={batch_id}")) for _ in range(5)]
    yield spread(f"API: that sample's conclusions, {stored:,} results", times, "ms", at_most=300)
    times = [milliseconds(partial(lab.api.get, address)) for _ in range(rounds)]
    yield spread(f"API: the conclusions of every sample with that ID, {stored:,} results", times, "ms")
    times = [milliseconds(partial(get, f"/samples/{pk}/package/")) / 1000 for _ in range(rounds)]
    yield spread(f"A sample's evidence package with its PDF, {stored:,} results", times, "s", at_most=10)


def _in_aliquots(bench: Bench) -> Path:
    """A worklist that gives one ID to every three injections in which the same analytes were simulated."""
    with (bench.srm / "sequence.csv").open(encoding="utf-8", newline="") as file:
        rows = [row | {"sample_id": ""} for row in csv.DictReader(file)]
    for index, row in enumerate(row for row in rows if row["role"] == "sample"):
        turn, case = divmod(index, len(CASES))
        row["sample_id"] = f"U-{turn // ALIQUOTS * len(CASES) + case + 1:03}"
    write_csv(path := bench.scratch / "sequence.csv", list(rows[0]), (list(row.values()) for row in rows))
    return path


def multiply(database: sqlite3.Connection, batch_id: int, results: int) -> None:
    """Copies the batch, its injections, samples, results and revisions, with their ids moved on."""
    step = _one(database, "SELECT MAX(id) FROM confirm_app_result")
    copies = -(-results // _one(database, f"SELECT COUNT(*) FROM confirm_app_result WHERE batch_id = {batch_id}")) - 1
    own = f"batch_id = {batch_id}"
    sources = {
        "batch": f"id = {batch_id}",
        "injection": own,
        "sample": own,
        "result": own,
        "revision": f"result_id IN (SELECT id FROM confirm_app_result WHERE {own})",
    }
    for copy in range(1, copies + 1):
        for table, condition in sources.items():
            names = [row[1] for row in database.execute(f"PRAGMA table_info(confirm_app_{table})")]
            moved = ("id", "batch_id", "injection_id", "lone_injection_id", "result_id")
            values = ", ".join(f'"{name}" + {copy * step}' if name in moved else f'"{name}"' for name in names)
            database.execute(
                f"INSERT INTO confirm_app_{table} SELECT {values} FROM confirm_app_{table} WHERE {condition}"
            )


def _one(database: sqlite3.Connection, query: str) -> int:
    return int(database.execute(query).fetchone()[0])
