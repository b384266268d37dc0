"""The table of a whole batch, in a browser."""

from collections.abc import Iterator
from typing import Any

from benchmarks.painting import PAINTED, SINCE_NAVIGATION, until
from benchmarks.report import Figure, spread

_SORTED = f"""async (field) => {{
  const start = performance.now();
  document.querySelector(`[tabulator-field=${{field}}] .heading`).click();
  {PAINTED}
  return performance.now() - start;
}}"""
_FILTERED = f"""async (value) => {{
  const start = performance.now(), count = document.getElementById("table-count"), before = count.textContent;
  const field = Object.assign(document.querySelector("[data-filter=verdict]"), {{ value }});
  field.dispatchEvent(new Event("input", {{ bubbles: true }}));
  {until("count.textContent !== before")}
  {PAINTED}
  return performance.now() - start;
}}"""
_SCROLLED = f"""async () => {{
  const times = [];
  for (let step = 0; step < 60; step++) {{
    const start = performance.now();
    document.querySelector(".tabulator-tableholder").scrollTop += 100;
    {PAINTED}
    times.push(performance.now() - start);
  }}
  return times;
}}"""


def table_waits(page: Any, address: str, rounds: int) -> Iterator[Figure]:
    """`page` is logged in, and `address` is that of the table."""
    loads = []
    for _ in range(rounds):
        page.goto("about:blank")
        page.goto(address)
        page.wait_for_selector("[data-ready]")
        loads.append(page.evaluate(SINCE_NAVIGATION) / 1000)
    yield spread("The table of all 19,200 results, loaded and painted", loads, "s", at_most=5)
    yield spread("The table, scrolled by a notch of the wheel", page.evaluate(_SCROLLED), "ms", at_most=50)
    sorts = [page.evaluate(_SORTED, field) for field in ("ion1_area", "analyte", "rt_min") * rounds]
    yield spread("The table, sorted", sorts, "ms", at_most=500)
    filters = [page.evaluate(_FILTERED, value) for value in ("identified", "") * rounds]
    yield spread("The table, filtered", filters, "ms", at_most=500)
