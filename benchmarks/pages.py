"""What people and a LIMS wait for, on a batch of 96 injections and 200 analytes."""

import time
from collections.abc import Iterator
from functools import partial

from benchmarks.bench import Bench
from benchmarks.laboratory import Laboratory, answered, laboratory, milliseconds
from benchmarks.painting import PAINTED, SINCE_NAVIGATION, until
from benchmarks.report import Figure, spread
from benchmarks.table import table_waits
from tests.support.browser import chromium

STEPS = 15

_NEXT_RESULT = f"""async () => {{
  const root = document.getElementById("result"), before = root.dataset.drawn, start = performance.now();
  document.getElementById("next").click();
  {until("root.dataset.drawn && root.dataset.drawn !== before")}
  {PAINTED}
  return performance.now() - start;
}}"""


def waits(bench: Bench) -> Iterator[Figure]:
    with laboratory(bench) as lab:
        batch_id = lab.upload(bench.srm)
        lab.process(batch_id)
        query = "SELECT id, injection_id FROM confirm_app_result WHERE batch_id = ? AND verdict = 'identified'"
        identified = lab.rows(query, batch_id)
        yield from _in_browser(lab, batch_id, bench.rounds, bench.scaled(STEPS))
        yield spread("A correction, judged again and saved", _corrections(lab, identified[:STEPS]), "ms", at_most=300)
        analyst = lab.site.session()
        samples = list(dict.fromkeys(injection_id for _, injection_id in identified))[: bench.rounds]
        times = [milliseconds(partial(analyst.get, f"/injections/{pk}/report.pdf")) / 1000 for pk in samples]
        yield spread("A sample's PDF, with half of its 200 analytes identified", times, "s", at_most=2)
        times = [_fetch_all(lab, batch_id) for _ in range(bench.rounds)]
        yield spread("All 19,200 results through the API", times, "s", at_most=10)


def _in_browser(lab: Laboratory, batch_id: int, rounds: int, results: int) -> list[Figure]:
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        lab.site.log_in(page)
        loads = []
        for _ in range(rounds):
            page.goto("about:blank")
            page.goto(f"{lab.site.url}/batches/{batch_id}/")
            loads.append(page.evaluate(SINCE_NAVIGATION))
            page.wait_for_selector(".map td a")
        grids = []
        for _ in range(rounds):
            page.goto("about:blank")
            page.goto(f"{lab.site.url}/batches/{batch_id}/analytes/0/")
            grids.append(page.locator("#grid[data-ready-ms]").evaluate("grid => Number(grid.dataset.readyMs)"))
        tiles = page.locator(".tile").count()
        page.goto(f"{lab.site.url}/batches/{batch_id}/review/")
        page.wait_for_selector("#result[data-drawn]")
        steps = []
        for _ in range(results):
            page.wait_for_timeout(500)  # an analyst's glance
            steps.append(page.evaluate(_NEXT_RESULT))
        table = list(table_waits(page, f"{lab.site.url}/batches/{batch_id}/table/", rounds))
    return [
        spread("The batch page, loaded and painted", loads, "ms", at_most=1000),
        spread(f"An analyte's grid of {tiles} tiles, loaded and painted", grids, "ms", at_most=1000),
        spread("The next result, drawn", steps, "ms", at_most=200),
        *table,
    ]


def _corrections(lab: Laboratory, results: list[tuple[int, int]]) -> list[float]:
    analyst, times = lab.site.session(), []
    for pk, _ in results:
        rt_min = answered(lab.api.get(f"/api/v1/results/{pk}/"))["ions"][0]["rt_min"]
        form = {"revision": 1, "reason": "integration", "comment": "To measure."}
        form |= {"bounds_min_start": rt_min - 0.1, "bounds_min_end": rt_min + 0.1}
        post = partial(analyst.post, f"/results/{pk}/correct/", form, headers={"Accept": "application/json"})
        times.append(milliseconds(post))
    return times


def _fetch_all(lab: Laboratory, batch_id: int) -> float:
    start, following, count = time.perf_counter(), f"/api/v1/batches/{batch_id}/results/", 0
    while following:
        page = answered(lab.api.get(following))
        following, count = page["next"], count + len(page["results"])
    seconds = time.perf_counter() - start
    if [(count,)] != lab.rows("SELECT COUNT(*) FROM confirm_app_result WHERE batch_id = ?", batch_id):
        raise RuntimeError(f"The API gave {count} results.")
    return seconds
