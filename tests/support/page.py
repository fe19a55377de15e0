"""What a user does on the page, and what they see there."""

import shutil
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 60_000
CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 360, "height": 700}
OBSERVED = {"observed_from": "2010-01-01T00:00:00Z", "observed_until": "2020-01-01T00:00:00Z"}
HOSTILE = "<img src=x onerror=alert(1)></td><script>alert(2)</script> $x$ &amp;"
# The address of each view within the fleet, and its heading.
DEMO_VIEWS = {
    "": "Synthetic demo fleet (made-up records)",
    "turbines": "Turbines",
    "turbines/T07": "T07",
    "components": "Components",
    "components/gearbox": "gearbox",
    "costs": "Costs and limits",
    "plan": "Plan",
    "what-if": "What if",
    "report": "Report",
    "states": "Markov states",
    "risk": "Next year's risk",
    "decision": "Maintain now?",
    "import": "Import",
    "records": "Logbook",
    "events": "Status log",
    "codes": "Stop codes",
    "settings": "Settings",
}
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextmanager
def chromium():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=_OFFLINE)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.locator("main").get_by_role("link", name=name, exact=True).first.click()


def open_view(page, name):
    """By the menu."""
    page.get_by_role("navigation").get_by_role("link", name=name, exact=True).click()
    expect(page.locator("nav [aria-current]")).to_have_text(name)
    settled(page)


def open_fleet(page, client, fleet, view="", **settings):
    client.put(f"/fleets/{fleet}", json=settings).raise_for_status()
    page.goto(f"{client.base_url}#{fleet}/{view}")


def settled(page):
    """Waits until the view and its charts have loaded."""
    # Two frames, since a chart starts to load only once it has been laid out.
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    expect(page.locator("[aria-busy=true]:visible")).to_have_count(0)


def as_file(text, name="log.csv"):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def choose_file(page, text, name="log.csv"):
    page.get_by_label("Drop files here").set_input_files(as_file(text, name))


def import_file(page, text, name="log.csv"):
    choose_file(page, text, name)
    press(page, "Import")
    expect(page.get_by_role("button", name=f"Undo {name}")).to_be_visible()


def tile(page, label):
    return page.locator("dl > div").filter(has=page.get_by_text(label, exact=True)).locator("dd")


def rows_of(page, name):
    """Each row as a dict by heading."""
    table = page.get_by_role("table", name=name, exact=True)
    expect(table).to_be_visible()
    return table.locator("tbody tr").evaluate_all(
        "rows => rows.map(row => Object.fromEntries([...row.cells].map(td => [td.dataset.label, td.textContent])))"
    )


def cells_of(page, name, *headings):
    return [tuple(row[heading] for heading in headings) for row in rows_of(page, name)]


def stored(client, fleet, what, *fields):
    return [tuple(item[field] for field in fields) for item in client.get(f"/fleets/{fleet}/{what}").json()["items"]]


def barriers(page):
    """What axe finds serious or critical."""
    violations = Axe().run(page).response["violations"]
    serious = [violation for violation in violations if violation["impact"] in ("serious", "critical")]
    return [(violation["id"], violation["nodes"][0]["html"]) for violation in serious]


def api_words(text):
    """The signs that a text was written for a programmer."""
    return [
        sign for sign in ("`", "/fleets", "/weibull", "/rates", "/life", "undefined", "NaN", "null") if sign in text
    ]


def worn_fleet(client, fleet, turbine="T", component="gearbox", **settings):
    """Twelve parts that failed at six years, give or take half a year, and whose successors are four years old."""
    client.put(f"/fleets/{fleet}", json=OBSERVED | settings).raise_for_status()
    turbines = [{"name": f"{turbine}{number}", "commissioned_at": "2010-01-01T00:00:00Z"} for number in range(12)]
    records = [
        {
            "turbine": one["name"],
            "component": component,
            "occurred_at": f"{2015 + month // 12}-{month % 12 + 1:02}-01T00:00:00Z",
            "action": "replacement",
        }
        for one, month in zip(turbines, range(6, 18), strict=True)
    ]
    client.post(f"/fleets/{fleet}/turbines", json=turbines).raise_for_status()
    client.post(f"/fleets/{fleet}/failure-records", json=records).raise_for_status()
