"""Trends over a million stored results: a year of weekly batches with 96 injections, 15 of them controls."""

import json
import random
import sqlite3
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

import msgspec

from benchmarks.bench import Bench
from benchmarks.laboratory import answered, laboratory, milliseconds
from benchmarks.million import RESULTS, multiply
from benchmarks.report import Figure, spread
from confirm_app.engine.trending.figures import ControlFigures, decode_figures
from confirm_app.simulation.assay import AssayVial, write_vials
from confirm_app.simulation.history import CONTROLS


def trends(bench: Bench) -> Iterator[Figure]:
    with laboratory(bench) as lab:
        batch_id = lab.upload(_batch(bench))
        lab.process(batch_id)
        with lab.database:
            multiply(lab.database, batch_id, bench.scaled(bench.scaled(RESULTS)))
            _spread_over_weeks(lab.database, batch_id)
        ((stored,),) = lab.rows("SELECT COUNT(*) FROM confirm_app_result")
        ((method,),) = lab.rows("SELECT MAX(id) FROM confirm_app_method")
        supervisor, overview = lab.site.session("supervisor"), f"/trends/methods/{method}/"
        points = f"/api/v1/trends/?method={method}&analyte=Morphine&measure=area"
        count = len(answered(lab.api.get(points))["points"])
        waits = [
            (f"A chart of {count} points", supervisor, f"{overview}chart/?analyte=Morphine&measure=area", 500),
            ("The same through the API", lab.api, points, 500),
            ("The overview", supervisor, overview, 2000),
        ]
        for name, client, address, most in waits:
            times = [milliseconds(partial(client.get, address)) for _ in range(5)]
            yield spread(f"{name}, {stored:,} results", times, "ms", at_most=most)
        for measure in ("rt_min", "area", "concentration"):
            form = {
                "measure": measure,
                "level": "QC low",
                "reach": "measure",
                "rules": ["1-3s", "10x"],
                "why": "To measure.",
            }
            answered(supervisor.post(f"{overview}fix/", form))
        ((limits,),) = lab.rows("SELECT COUNT(*) FROM confirm_app_trendlimits")
        for name, address, most in (("The overview", overview, 2000), ("Home", "/", 300)):
            times = [milliseconds(partial(supervisor.get, address)) for _ in range(5)]
            yield spread(f"{name}, with fixed limits in {limits} charts", times, "ms", at_most=most)


def _batch(bench: Bench) -> Path:
    folder = bench.scratch / f"trends-{bench.shrink}"
    if not (folder / "truth.csv").exists():
        samples = [AssayVial(f"Sample {number:03}", "sample") for number in range(bench.scaled(96 - len(CONTROLS)))]
        write_vials(folder, [*CONTROLS, *samples], analytes=bench.scaled(100), seed=0)
    return folder


def _spread_over_weeks(database: sqlite3.Connection, batch_id: int) -> None:
    """Gives each copy of the batch a week of its own, and figures that scatter by 1 %."""
    own = database.execute("SELECT analyte, data FROM confirm_app_trendfigures WHERE batch_id = ?", [batch_id])
    originals, vary = [(name, decode_figures(data)) for name, data in own], partial(random.Random(1).gauss, 1, 0.01)
    copies = database.execute("SELECT id FROM confirm_app_batch WHERE id > ? ORDER BY id", [batch_id]).fetchall()
    for weeks, (pk,) in enumerate(copies, 1):
        info = json.dumps({"started_at": (datetime.now(UTC) - timedelta(weeks=weeks)).isoformat()})
        database.execute("UPDATE confirm_app_injection SET info = json_patch(info, ?) WHERE batch_id = ?", [info, pk])
        for name, figures in originals:
            ids = ([each + pk - batch_id for each in column] for column in (figures.injections, figures.results))
            values = {key: [value and value * vary() for value in column] for key, column in figures.values.items()}
            row = pk, name, msgspec.msgpack.encode(ControlFigures(next(ids), next(ids), values))
            database.execute("INSERT INTO confirm_app_trendfigures (batch_id, analyte, data) VALUES (?, ?, ?)", row)
