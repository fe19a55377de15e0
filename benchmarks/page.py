"""The page.

In Chromium on the demo fleet, until every figure and table is drawn, charts aside.

The service has SQLite and a plan. A view's time runs from the change of address, and is the median of five visits after
one that is not counted. The first load is a new browser's, with nothing cached.
"""

import statistics
import tempfile
from pathlib import Path

from benchmarks.harness import Row, duration
from tests.support.databases import empty_database
from tests.support.page import DEMO_VIEWS, DESKTOP, chromium, settled
from tests.support.service import Service, result_of

VISITS = 5
TARGET_SECONDS = 1
_SHOWN = """async () => {
  do await new Promise(requestAnimationFrame);
  while (document.querySelector("[aria-busy]:not(.chart)"));
  return performance.now();
}"""
_VISIT = f"""async (hash) => {{
  const start = performance.now();
  await new Promise((changed) => (addEventListener("hashchange", changed, {{ once: true }}), (location.hash = hash)));
  return (await ({_SHOWN})()) - start;
}}"""


def median_seconds(times_ms: list[float]) -> float:
    return statistics.median(times_ms[1:]) / 1000


def row(work: str, seconds: float) -> Row:
    return Row(work, duration(seconds), f"{TARGET_SECONDS} s", seconds < TARGET_SECONDS)


def run() -> list[Row]:
    with (
        tempfile.TemporaryDirectory() as folder,
        empty_database("sqlite", Path(folder)) as url,
        Service(url, Path(folder), "--demo") as service,
        chromium() as browser,
    ):
        result_of(service.client, service.client.post("/fleets/demo/plan", json={}))
        first_loads = []
        for _ in range(VISITS + 1):
            page = browser.new_page(viewport=DESKTOP)
            page.goto(f"{service.url}#demo", wait_until="commit")
            page.wait_for_selector("main", state="attached")
            first_loads.append(page.evaluate(_SHOWN))
            settled(page)
        views = {}
        for view in DEMO_VIEWS:
            times_ms = []
            for visit in range(VISITS + 1):
                times_ms.append(page.evaluate(_VISIT, f"#demo/{view}?visit={visit}"))
                settled(page)
                assert not page.get_by_role("alert").count(), view
            views[view] = median_seconds(times_ms)
    slowest = max(views, key=views.__getitem__)
    return [
        row("first load of the overview", median_seconds(first_loads)),
        row(f"the median of {len(views)} views", statistics.median(views.values())),
        row(f"the slowest: {slowest or 'the overview'}", views[slowest]),
    ]
