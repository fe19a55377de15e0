"""Exports import again to the same records and the same figures."""

import csv
import io

from tests.support.fleets import FleetApi, counts
from windram.fleet.synthetic import synthetic_fleet
from windram.store.records.write import store_fleet

LOG = "turbine,start,end,code\nT1,2024-01-{:02} 00:00,2024-01-{:02} 00:00,7\n"
TEXTS = [
    "=1+1",
    "'=1+1",
    "+49",
    "-",
    "@x",
    "\t=x",
    " =x ",
    "N/A",
    "007",
    "7.0",
    'a,"b";c',
    "a\r\nb",
    "#x",
    "\ufeffy\r",
    "风机",
    "Total",
]


def test_an_export_imports_again_to_the_same_records(client):
    fleet = FleetApi(client)
    fleet.import_file(LOG.format(1, 2), end="2024-01-20T00:00:00Z")
    fleet.import_file(LOG.format(25, 26))
    at = "2024-10-27T01:30:00.000123Z"
    fleet.post(
        "/turbines", [{"name": text, "model": text, "rating_mw": 1250 / 3, "commissioned_at": at} for text in TEXTS]
    )
    for place, text in enumerate(TEXTS):
        texts = dict.fromkeys(("turbine", "component"), text)
        fleet.post(
            "/events",
            [
                texts
                | {"started_at": at, "condition": "up", "code": text, "message": text, "state_change": place % 2 == 0}
            ],
        )
        work = dict.fromkeys(("position", "external_id", "description"), text) | {
            "cost": 1.25 * 10.0 ** (3 * place - 12)
        }
        fleet.post("/failure-records", [texts | work | {"occurred_at": at, "action": "replacement", "planned": True}])
    copy = FleetApi(client, "copy", time_zone="Europe/Lisbon")
    for kind in ("turbines", "events", "failures"):
        exported = client.get(f"{fleet.url}/export", params={"kind": kind})
        cells = [cell for row in csv.reader(io.StringIO(exported.content.decode("utf-8-sig"))) for cell in row]
        assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))] == []
        assert copy.import_file(exported.content, kind)["problems"] == []
        assert counts(fleet.import_file(exported.content, kind))[:2] == (0, 0)
    assert copy.contents() == fleet.contents()


def test_an_export_adds_no_coverage_and_can_take_some_turbines(client):
    fleet = FleetApi(client)
    stop = {"started_at": "2024-01-01T00:00:00Z", "ended_at": "2024-01-02T00:00:00Z", "condition": "down"}
    fleet.post("/events", [stop | {"turbine": name} for name in "ABC"])
    copy = FleetApi(client, "copy")
    copy.import_file(client.get(f"{fleet.url}/export?kind=events&turbine=A&turbine=C").content)
    assert ([item["turbine"] for item in copy.items("/events")], copy.items("/coverage")) == (["A", "C"], [])
    assert copy.import_file(client.get(f"{fleet.url}/export?kind=failures").content, "failures")["rows_read"] == 0
    assert client.get("/fleets/none/export?kind=events").json()["code"] == "fleet_not_found"


def test_a_copy_made_by_export_gives_the_same_figures(client, database):
    with database.write() as connection:
        store_fleet(connection, "north", synthetic_fleet(turbines=6, years=12, event_years=0.2, seed=3))
    # Changes of state, two of them at one instant, and a stop that is still open.
    changes = [("01", "down"), ("02", "degraded"), ("02", "up"), ("05", "unknown"), ("06", "down")]
    events = [
        {"turbine": "X", "started_at": f"2025-12-{day}T00:00:00Z", "condition": condition, "state_change": day != "06"}
        for day, condition in changes
    ]
    span = {"turbine": "X", "started_at": "2025-12-01T00:00:00Z", "ended_at": "2025-12-09T00:00:00Z"}
    client.post("/fleets/north/events", json=events).raise_for_status()
    client.post("/fleets/north/coverage", json=[span]).raise_for_status()

    original = client.get("/fleets/north").json()
    settings = {name: original[name] for name in ("observed_from", "observed_until", "component_counts")}
    copy = FleetApi(client, "copy", **settings)
    for kind in ("turbines", "failures", "events"):
        assert copy.import_file(client.get(f"/fleets/north/export?kind={kind}").content, kind)["rows_added"] > 0

    def figures(fleet):
        tables = ("availability", "category-hours", "failure-rates", "pareto")
        fit = client.post("/weibull/fit", json={"from_fleet": {"fleet": fleet, "component": "gearbox"}}).json()
        return fit["life"], fit["bounds"], [client.get(f"/fleets/{fleet}/{table}").json()["items"] for table in tables]

    assert figures("copy") == figures("north")
