"""A screen for 2,000 suspects, against 200 targets in a file of the same size."""

import csv
import json
import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.bench import Bench, data_files
from benchmarks.laboratory import Laboratory, laboratory
from benchmarks.painting import SINCE_NAVIGATION
from benchmarks.report import Figure, in_turns, ratios, spread
from benchmarks.workers import note_sizes
from confirm_app.engine.suspects import SCREENING
from confirm_app.simulation.screen import write_screen
from tests.support.browser import chromium

SUSPECTS, SAMPLES, SCANS, CENTROIDS = 2000, 12, 3000, 2500


def suspects(bench: Bench) -> Iterator[Figure]:
    count, screens = bench.scaled(SUSPECTS), _screen(bench, 1)
    targets = _one_sample(bench.batch("hrms", 5, 200, scans=SCANS), bench.scratch / "one-sample")
    contenders = {
        "targets": partial(bench.evaluate, targets),
        "suspects": partial(bench.evaluate, screens, 1, SCREENING),
    }
    times = in_turns(bench.rounds, contenders)
    for name, number, folder in (("targets", bench.scaled(200), targets), ("suspects", count, screens)):
        megabytes = data_files(folder)[0].stat().st_size / 1e6
        yield spread(f"`evaluate --jobs 1`, {number:,} {name} in a file of {megabytes:.3g} MB", times[name], "s")
    yield spread("… the suspects against the targets", ratios(times["suspects"], times["targets"]), "×", at_most=4)
    yield from _accuracy(screens, bench.output)
    with laboratory(bench, jobs=1) as lab:
        sizes: list[int] = []
        below_site = lab.site.server.family()[1:]
        batch_id = lab.upload(_screen(bench, samples := bench.scaled(SAMPLES)), standard=SCREENING)
        seconds = lab.process(batch_id, partial(note_sizes, below_site, sizes))
        yield spread(f"{samples} such files in the site, from upload to reviewable, one worker", [seconds], "s")
        yield spread("A worker's peak resident memory meanwhile", [max(sizes) / 1e6], "MB", at_most=600)
        yield from _pages(lab, batch_id, bench.rounds)


def _screen(bench: Bench, samples: int) -> Path:
    folder = bench.scratch / f"screen-{samples}-{bench.shrink}"
    if not (folder / "truth.csv").exists():
        sizes = {"suspects": bench.scaled(SUSPECTS), "centroids": bench.scaled(CENTROIDS)}
        write_screen(folder, samples=samples, scans=SCANS, **sizes)
    return folder


def _one_sample(source: Path, folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    sample = next(path for path in data_files(source) if path.name.startswith("sample"))
    for path in (source / "method.csv", sample):
        (folder / path.name).hardlink_to(path)
    (folder / "sequence.csv").write_text(f"order,file,name,role\n1,{sample.name},Sample,sample\n")
    return folder


def _accuracy(folder: Path, output: Path) -> Iterator[Figure]:
    hits = {row["analyte"] for row in json.loads(output.read_bytes())["results"] if row["verdict"] == "indicated"}
    with (folder / "truth.csv").open(encoding="utf-8") as file:
        truth = {row["analyte"]: row["indicated"] == "yes" for row in csv.DictReader(file)}
    present, others = ({name for name, is_there in truth.items() if is_there == wanted} for wanted in (True, False))
    yield spread(f"Missed, of {len(present)} present", [100 * len(present - hits) / len(present)], "%", at_most=2)
    yield spread(f"Indicated, of {len(others):,} others", [100 * len(others & hits) / len(others)], "%", at_most=0.5)


def _pages(lab: Laboratory, batch_id: int, rounds: int) -> list[Figure]:
    query = "SELECT MIN(id) FROM confirm_app_result WHERE batch_id = ? AND verdict = 'indicated'"
    pages = {
        "The batch page": (f"/batches/{batch_id}/", ".map td a"),
        "The screening view": (f"/batches/{batch_id}/screening/", "#plot[data-drawn]"),
        "A hit": (f"/results/{lab.rows(query, batch_id)[0][0]}/", "#result[data-drawn]"),
        "The sign-off page": (f"/batches/{batch_id}/signoff/", "main"),
    }
    figures = []
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        lab.site.log_in(page)
        for name, (path, drawn) in pages.items():
            loads = []
            for _ in range(rounds):
                page.goto("about:blank")
                page.goto(lab.site.url + path)
                page.wait_for_selector(drawn)
                loads.append(page.evaluate(SINCE_NAVIGATION))
            figures.append(spread(f"{name}, loaded and painted", loads, "ms", at_most=1000))
    return figures
