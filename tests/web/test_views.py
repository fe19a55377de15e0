"""Every view of the demo fleet, on a service that is mounted under a path."""

import httpx
import pytest
from playwright.sync_api import expect

from tests.support.databases import empty_database
from tests.support.page import (
    DEMO_VIEWS,
    DESKTOP,
    PHONE,
    api_words,
    barriers,
    cells_of,
    follow,
    press,
    settled,
    tile,
)
from tests.support.service import Service, result_of
from windram.web.templating import amount, money, percent

pytestmark = pytest.mark.long

CUT_OFF = "[...document.querySelectorAll('html, .scroll')].filter(node => node.scrollWidth > node.clientWidth).length"


@pytest.fixture(scope="module")
def mounted(tmp_path_factory):
    """A client whose `base_url` ends in /windram/."""
    folder = tmp_path_factory.mktemp("mounted")
    with (
        empty_database("sqlite", folder) as url,
        Service(url, folder, "--demo", root_path="/windram") as service,
        httpx.Client(base_url=f"{service.url}/windram/", timeout=300, trust_env=False) as client,
    ):
        result_of(client, client.post("/fleets/demo/plan", json={}))
        yield client


def show(page, mounted, view):
    page.goto(f"{mounted.base_url}#demo/{view}")
    settled(page)


@pytest.mark.parametrize("view", DEMO_VIEWS)
def test_a_view_is_whole_plain_and_accessible_on_a_desktop_and_a_phone(page, mounted, view):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    show(page, mounted, view)
    expect(page.get_by_role("heading", level=1)).to_have_text(DEMO_VIEWS[view])
    page.locator("details").evaluate_all("all => all.forEach(details => details.open = true)")
    settled(page)
    assert page.locator("[role=alert], .empty").all_inner_texts() == []
    assert api_words(page.locator("main").inner_text()) == []
    assert [url for url in asked if not url.startswith(str(mounted.base_url))] == []
    assert barriers(page) == []
    page.set_viewport_size(PHONE)
    assert page.evaluate(CUT_OFF) == 0


def test_every_view_of_an_empty_fleet_says_what_to_do(page, mounted):
    mounted.put("/fleets/empty", json={}).raise_for_status()
    page.goto(f"{mounted.base_url}#empty")
    links = page.locator("#views a")
    expect(links.first).to_be_visible()
    for link in links.all():
        link.click()
        expect(link).to_have_attribute("aria-current", "page")
        settled(page)
        assert page.locator(".empty a, form button.primary, .drop").count(), link.inner_text()
        assert page.get_by_role("alert").count() == 0


def test_the_keyboard_reaches_a_view_and_a_dialog_and_comes_back(page, mounted):
    page.set_viewport_size(DESKTOP)
    show(page, mounted, "")
    turbines = page.get_by_role("link", name="Turbines", exact=True)
    for _ in range(5):
        page.keyboard.press("Tab")
    expect(turbines).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Turbines")).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Commissioned")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Set dates for all")).to_be_focused()


def test_a_turbine_and_its_component_show_the_plans_and_the_fits_figures(page, mounted):
    plan = mounted.get("/fleets/demo/plan").json()
    own = [part for part in plan["work_list"] + plan["other_parts"] if part["turbine"] == "T07"]
    show(page, mounted, "turbines/T07")
    risks = {(part["component"], percent(part["failure_probability"])) for part in own}
    assert set(cells_of(page, "Parts", "Part", "Risk")) == risks
    records = mounted.get("/fleets/demo/failure-records", params={"turbine": "T07"}).json()["items"]
    expect(page.locator(".lane .mark")).to_have_count(len(records))

    follow(page, "gearbox")
    request = {"from_fleet": {"fleet": "demo", "component": "gearbox"}, "time_unit": "years", "at_times": [5]}
    fit = mounted.post("/life/fit", json=request).json()
    expect(tile(page, "Lasts 5 years")).to_contain_text(percent(fit["points"][0]["reliability"]))
    assert cells_of(page, "Models", "Support") == [(percent(one["weight"]),) for one in fit["models"] if one["life"]]
    expect(page.get_by_role("img", name="Weibull axes")).to_be_visible()


def test_the_studies_are_filled_from_the_fleet(page, mounted):
    fleet = mounted.get("/fleets/demo").json()
    logged = {"start": fleet["logged_from"], "end": fleet["logged_until"]}
    time = mounted.get("/fleets/demo/availability", params=logged | {"turbine": "T07"}).json()["total"]
    show(page, mounted, "states")
    page.get_by_label("Turbine", exact=True).fill("T07")
    press(page, "Estimate")
    expect(tile(page, "Long-run availability")).to_contain_text(f"the log shows {percent(time['availability'], 2)}")

    rates = mounted.get("/fleets/demo/failure-rates").json()["total"]
    show(page, mounted, "risk")
    page.get_by_label("Count the parts' ages").uncheck()
    page.get_by_label("Years ahead").fill("2")
    press(page, "Compute")
    expected = 2 * fleet["turbine_count"] * rates["failures_per_year"]
    expect(tile(page, "Failures, expected")).to_contain_text(amount(expected))

    show(page, mounted, "decision")
    typed = {"Cost for the whole farm": 1000, "Hours gained": 10, "Price per MWh": 50, "Capacity factor": 40}
    for label, value in (typed | {"Discount rate": 0, "Turbines": 50, "Rating in MW": 2}).items():
        page.locator("main").get_by_label(label).fill(str(value))
    press(page, "Decide")
    expect(tile(page, "Net present value")).to_contain_text(money(10 * 50 * 2 * 0.4 * 50 - 1000))
