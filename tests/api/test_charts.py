import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from matplotlib.image import imread

from tests.support.charts import texts
from tests.support.fleets import FleetApi
from tests.support.records import at
from windram.schemas.life_data import FANS
from windram.schemas.markov_examples import FOURTEEN_STATES, TWO_STATES
from windram.schemas.system import TWELVE_SUBASSEMBLIES

# A layout that does not fit is only a warning to matplotlib.
pytestmark = pytest.mark.filterwarnings("error:.*(constrained_layout|identical).*:UserWarning", "ignore:Glyph")

SMALLEST = {"width": 480, "height": 320}
ODD_NAMES = [
    "$x^2$ \\frac{",
    "<script>alert(1)</script>",
    "a\x01\x0b\u202eb\nc",
    "_hidden & ]]>",
    "齿轮箱 🌬",
    "W" * 200,
]


def two_states(failure, repair, **more):
    return TWO_STATES | {"generator": [[-failure, failure], [repair, -repair]]} | more


@pytest.mark.parametrize(
    ("name", "body", "wanted"),
    [
        ("weibull", FANS, ["Age (hours)", "Failed (%)", "95% bounds", "Warnings: no suspensions."]),
        ("exceedance", TWELVE_SUBASSEMBLIES, ["Downtime (turbine-hours)", "Cost (currency)", "Mean 216"]),
        ("states", FOURTEEN_STATES, ["S1", "96.3%", "Share of the time (%, log scale)"]),
        ("transient", TWO_STATES, ["Time (minutes)", "Availability (%)", "Long run: 96.5%"]),
    ],
)
def test_a_published_case_is_drawn_with_its_units(calculator, name, body, wanted):
    assert set(wanted) <= set(texts(calculator.post(f"/charts/{name}", json=body, params=SMALLEST)))


def test_a_png_has_the_size_asked_for(calculator):
    answer = calculator.post("/charts/weibull?format=png&width=701&height=333&refresh=1", json=FANS)
    assert answer.headers["content-type"] == "image/png"
    assert imread(io.BytesIO(answer.content)).shape[:2] == (333, 701)
    assert calculator.post("/charts/weibull?width=100000", json=FANS).status_code == 422


def test_users_text_stays_text_and_inside_the_picture(calculator):
    body = {
        "states": [{"name": name, "condition": "up"} for name in ODD_NAMES],
        "generator": (1 - 6 * np.eye(6)).tolist(),
    }
    answer = calculator.post("/charts/states", json=body)
    found = texts(answer)
    assert {ODD_NAMES[0], ODD_NAMES[1], "a b c", ODD_NAMES[3], ODD_NAMES[4]} <= set(found)
    assert any(text.startswith("WWWW") and text.endswith("…") for text in found)
    assert "default-src 'none'" in answer.headers["content-security-policy"]
    for name, more in (("states", {}), ("transient", {"initial_state": ODD_NAMES[-1]})):
        answer = calculator.post(f"/charts/{name}", json=body | more, params={"format": "png", **SMALLEST})
        pixels = imread(io.BytesIO(answer.content))
        assert (pixels[:, :5] == 1).all() and (pixels[:, -5:] == 1).all()


@pytest.mark.parametrize(
    ("name", "body", "wanted"),
    [
        ("weibull", {"suspensions": [5], "fixed_shape": 2}, "nothing to plot"),
        ("weibull", {"failures": [1e-300, 1, 1e100]}, "Age (hours)"),
        ("weibull", {"failures": [1000, 1000.01, 1000.02]}, "1,000.01"),
        ("weibull", {"failures": [5], "fixed_shape": 1e6}, "Age (hours)"),
        ("weibull", {"failures": [1, 2], "observations": [{"last_working": 3, "count": 10**12}]}, "Failed (%)"),
        ("exceedance", {"components": [{"name": "a", "probability": 0, "cost": 1}]}, "no risk"),
        ("exceedance", {"components": [{"name": "a", "probability": 1}]}, "Failures (number)"),
        ("exceedance", {"components": [{"name": "a", "probability": 1e-9, "cost": 1e18}]}, "10⁻⁷"),
        ("exceedance?total=cost", {"components": [{"name": "a", "probability": 0.5}]}, "No component has"),
        ("states", {"states": [{"name": "a", "condition": "up"}], "transitions": []}, "100%"),
        ("transient", {"states": [{"name": "a", "condition": "down"}], "transitions": []}, "Long run: 0%"),
        ("transient", two_states(1e-200, 1e100, at_times=[]), "Long run: 100%"),
        ("transient", two_states(1e-9, 1, at_times=[1e100]), "Long run: 99.9999999%"),
        ("transient", two_states(1e100, 1e100, at_times=[1e-300]), "Long run: 50%"),
    ],
)
def test_empty_and_extreme_results_still_give_a_picture(calculator, name, body, wanted):
    assert wanted in " ".join(texts(calculator.post(f"/charts/{name}", json=body)))


def test_charts_drawn_at_once_are_those_drawn_alone(calculator):
    def draw(job):
        return calculator.post(f"/charts/{job[0]}", json=job[1]).content

    jobs = [("weibull", FANS), ("transient?format=png", TWO_STATES)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(draw, jobs * 2)) == [draw(job) for job in jobs] * 2


@pytest.mark.long
def test_matplotlib_is_not_loaded_before_the_first_chart():
    code = "import sys, windram.api.routers.charts; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.fixture
def fleet(client):
    return FleetApi(client, observed_from="2024-01-01T00:00:00Z", observed_until="2024-05-01T00:00:00Z")


def chart(fleet, name, **query):
    return fleet.client.get(f"{fleet.url}/charts/{name}", params=query)


def test_a_fleets_events_are_charted(fleet):
    # Stops of 1 to 20 hours, in a log that covers only February and March.
    rows = [f"T1,{at(800 + 50 * n).isoformat()},{at(800 + 51 * n).isoformat()},E{n},$cause$" for n in range(1, 21)]
    content = "\n".join(["turbine,started_at,ended_at,code,message", *rows]).encode()
    fleet.import_file(content, start="2024-02-01T00:00:00Z", end="2024-04-01T00:00:00Z")

    months = texts(chart(fleet, "availability"))
    assert [text for text in months if text.startswith("2024-")] == ["2024-02", "2024-03"]
    assert "85.4% with all stops counted, 85.4% technical" in months
    assert {"E20 $cause$", "9.52%", "8 other causes", "36", "Stopped time (hours)"} <= set(
        texts(chart(fleet, "pareto"))
    )
    assert "Outages (number)" in texts(chart(fleet, "pareto", rank_by="count"))
    assert {"85.4%", "14.6%"} <= set(texts(chart(fleet, "states", states_by="condition")))
    assert {"Long run: 85.4%", "Time (days)"} <= set(texts(chart(fleet, "transient", time_unit="days", horizon=7)))


def test_a_fleets_failure_records_are_charted(fleet):
    fleet.post("/turbines", [{"name": "T1", "commissioned_at": at(0).isoformat()}])
    record = {"turbine": "T1", "component": "<b>fan</b>", "action": "replacement", "cost": 100}
    fleet.post("/failure-records", [record | {"occurred_at": at(hours).isoformat()} for hours in (700, 1200, 2100)])
    assert {"Weibull probability plot: <b>fan</b>", "Age (days)"} <= set(texts(chart(fleet, "weibull")))
    assert "Cost (currency)" in texts(chart(fleet, "exceedance", turbines=5, horizon_years=0.5, repeat_failures=True))
    assert "Rank them by count" in " ".join(texts(chart(fleet, "pareto")))
    assert chart(fleet, "weibull", component="fin").json()["errors"][0]["pointer"] == "/component"


def test_an_empty_fleet_gives_a_calm_chart_or_a_clear_refusal(fleet):
    assert "Import a log" in " ".join(texts(chart(fleet, "availability")))
    assert "No stops" in " ".join(texts(chart(fleet, "pareto")))
    assert [chart(fleet, name).json()["code"] for name in ("states", "weibull")] == ["no_events", "component_required"]
    assert chart(fleet, "exceedance").status_code == 422
    assert fleet.client.get("/fleets/south/charts/availability").status_code == 404


@pytest.mark.parametrize("name", ["availability", "pareto", "states", "transient", "weibull", "exceedance"])
def test_a_date_and_a_time_that_leave_no_window_are_refused(fleet, name):
    answer = chart(fleet, name, start="2024-02-01T00:00:00Z", end="2024-02-01")
    assert (answer.status_code, answer.json()["code"]) == (422, "empty_window")
