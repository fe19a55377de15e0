"""Fleets: settings, lists and deletion."""

from sqlalchemy import func, select

from tests.support.fleets import FleetApi, codes
from tests.support.service import wait_until
from windram.store import keys
from windram.store.tables import all_tables

LOG = "turbine,start,end,code\nT1,2024-01-01 00:00,2024-01-01 01:00,7\n"


def test_a_put_replaces_the_window_and_keeps_what_it_does_not_name(client):
    declared = {"component_counts": {"blade": 3}, "label": "North <b>ridge</b>", "synthetic": True}
    fleet = FleetApi(client, observed_until="2024-01-01T01:00:00+01:00", time_zone="europe/lisbon", **declared)
    first = fleet.call("GET")
    assert (first["observed_until"], first["time_zone"]) == ("2024-01-01T00:00:00Z", "Europe/Lisbon")
    second = fleet.call("PUT", json={"observed_from": "2020-01-01T00:00:00Z"})
    assert second.items() >= (declared | {"observed_until": None, "time_zone": "UTC", "components": ["blade"]}).items()
    assert second["created_at"] == first["created_at"]
    third = fleet.call("PUT", json={"component_counts": {}, "label": "", "synthetic": False})
    assert (third["component_counts"], third["label"], third["synthetic"]) == ({}, None, False)


def test_a_put_with_no_body_creates_a_fleet_with_the_defaults(client):
    answer = client.put("/fleets/bare")
    assert (answer.status_code, answer.json()["time_zone"], answer.json()["observed_from"]) == (201, "UTC", None)


def test_bad_settings_name_their_field_and_create_nothing(client):
    for body, pointer in [
        ({"time_zone": "../../etc/passwd"}, "/time_zone"),
        ({"component_counts": {"blade": 0}}, "/component_counts/blade"),
        ({"label": "a\x00"}, "/label"),
        ({"observed_from": "2024-01-01T00:00:00"}, "/observed_from"),
        ({"observed_from": "2024-01-01T00:00:00Z", "observed_until": "2024-01-01T00:00:00Z"}, ""),
    ]:
        answer = client.put("/fleets/north", json=body)
        assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (422, pointer)
    assert client.get("/fleets/north").json()["code"] == "fleet_not_found"


def test_doubtful_settings_are_pointed_out(client):
    fleet = FleetApi(client)
    fleet.post("/failure-records", [{"turbine": "T1", "component": "Blade", "occurred_at": "2024-01-01T00:00:00Z"}])
    changed = fleet.call("PUT", json={"component_counts": {"blade": 3}, "observed_until": "2199-01-01T00:00:00Z"})
    assert codes(changed) == ["window_in_future", "count_misspelt"]


def test_the_list_pages_and_shows_only_the_fleets_of_the_key(client, database):
    for name in ("b", "a.1", "C", "a"):
        FleetApi(client, name)
    first = client.get("/fleets", params={"limit": 2}).json()
    second = client.get("/fleets", params={"limit": 2, "cursor": first["next_cursor"]}).json()
    assert [fleet["id"] for fleet in first["items"] + second["items"]] == ["C", "a", "a.1", "b"]
    assert second["next_cursor"] is None
    with database.write() as connection:
        _, secret = keys.create_key(connection, "reader", read_only=True, fleets=["b", "gone"])

    def seen():
        return [
            one["id"] for one in client.get("/fleets", headers={"Authorization": f"Bearer {secret}"}).json()["items"]
        ]

    # The service reads its keys again after a moment.
    wait_until(lambda: seen() == ["b"], 10)


def test_deleting_a_fleet_leaves_nothing_of_it_and_all_of_another(client, database):
    def fill(name):
        fleet = FleetApi(client, name)
        fleet.import_file(LOG, mapping='{"codes": [{"value": "7", "condition": "down"}]}')
        fleet.import_file("turbine,component,date\nT1,fan,2024-01-01\n", "failures")
        fleet.submit(LOG)
        return fleet

    def row_counts():
        with database.read() as connection:
            return {
                name: connection.scalar(select(func.count()).select_from(table))
                for name, table in all_tables().tables.items()
            }

    kept = fill("kept")
    before, contents = row_counts(), kept.contents()
    fill("north").call("DELETE", status=204)
    assert (row_counts(), kept.contents()) == (before, contents)
    assert client.delete("/fleets/north").status_code == 404


def test_an_offset_in_a_query_needs_no_escape(client):
    client.put("/fleets/offsets")
    answer = client.get("/fleets/offsets/availability?start=2024-01-01T00:00:00+01:00&end=2024-02-01T00:00:00.5-01:00")
    basis = answer.json()["basis"]
    assert (basis["start"], basis["end"]) == ("2023-12-31T23:00:00Z", "2024-02-01T01:00:00.500000Z")


def test_the_price_and_automatic_planning_stay_until_they_are_changed(client):
    def put(**settings):
        fleet = client.put("/fleets/north", json=settings).json()
        return fleet["price_per_mwh"], fleet["replan_automatically"]

    assert put() == (None, False)
    assert put(price_per_mwh=80, replan_automatically=True) == put() == (80, True)
    assert put(price_per_mwh=None, replan_automatically=False) == (None, False)
