"""Records over HTTP: write, list, correct and delete."""

import pytest

from tests.support.fleets import FleetApi, codes, counts

DAY = "2024-01-{:02}T00:00:00Z".format
ENTRIES = {
    "/turbines": ({"name": "WF/T 1", "rating_mw": 2.0}, {"name": "WF/T 1", "model": "V90"}),
    "/events": (
        {"turbine": "T1", "started_at": DAY(1), "ended_at": DAY(2), "condition": "down"},
        {"turbine": "T1", "started_at": "2023-01-01T00:00:00Z", "condition": "up"},
    ),
    "/failure-records": (
        {"turbine": "T1", "component": "fan", "occurred_at": DAY(1), "cost": 5.0, "action": "replacement"},
        {"turbine": "T1", "component": "fan", "occurred_at": DAY(3), "action": "repair"},
    ),
    "/coverage": (
        {"turbine": "T1", "started_at": DAY(1), "ended_at": DAY(2)},
        {"turbine": "T1", "started_at": DAY(1), "ended_at": DAY(9)},
    ),
}


@pytest.fixture
def fleet(client):
    return FleetApi(client, observed_from=DAY(1))


def failure(day, **fields):
    return {"turbine": "T1", "component": "fan", "occurred_at": DAY(day)} | fields


def test_each_kind_is_created_read_corrected_and_deleted(fleet, client):
    other = FleetApi(client, "other")
    for path, (entry, correction) in ENTRIES.items():
        assert counts(fleet.post(path, [entry])) == (1, 0, 0)
        assert counts(fleet.post(path, [entry])) == (0, 0, 1)
        assert counts(fleet.post(path, [])) == (0, 0, 0)
        (item,) = fleet.items(path)
        assert item.items() >= entry.items()
        one = f"{path}/{item.get('name', item['id'])}"
        assert fleet.call("GET", one) == item
        other.call("GET", one, 404)
        other.call("DELETE", one, 404)
        corrected = fleet.call("PUT", one, json=correction)
        assert corrected == fleet.call("GET", one) == item | dict.fromkeys(entry) | correction
        fleet.call("DELETE", one, 204)
        assert fleet.call("GET", one, 404)["code"].endswith("_not_found")
        assert client.post(f"/fleets/none{path}", json=[entry]).json()["code"] == "fleet_not_found"
        assert client.get(f"/fleets/none{path}").json()["code"] == "fleet_not_found"
    assert fleet.call("GET")["event_count"] == 0


def test_one_bad_entry_is_named_and_nothing_is_stored(fleet):
    for bad, pointer in [
        ({"restored_at": DAY(1)}, "/1"),
        ({"position": True}, "/1/position"),
        ({"position": 1.5}, "/1/position"),
        ({"description": "a\x00"}, "/1/description"),
        ({"external_id": " "}, "/1/external_id"),
        ({"cost": -1}, "/1/cost"),
        ({"occurred_at": "0001-01-01T00:00:00+05:00"}, "/1/occurred_at"),
    ]:
        refusal = fleet.post("/failure-records", [failure(1), failure(2) | bad], 422)
        assert refusal["errors"][0]["pointer"] == pointer
    assert fleet.items("/failure-records") == fleet.items("/turbines") == []


def test_a_position_an_id_and_a_code_are_the_same_as_a_number_and_as_text(fleet):
    fleet.post("/failure-records", [failure(1, position=2, external_id=4711)])
    assert counts(fleet.post("/failure-records", [failure(1, position="2", external_id="4711")])) == (0, 0, 1)
    assert [item["position"] for item in fleet.items("/failure-records", position=2)] == ["2"]
    fleet.post("/events", [ENTRIES["/events"][0] | {"code": code} for code in (7, "7")])
    assert [item["code"] for item in fleet.items("/events")] == ["7"]


def test_a_stored_time_that_no_longer_fits_is_not_dropped_in_silence(fleet):
    fleet.post("/turbines", [{"name": "T1", "commissioned_at": DAY(5)}])
    assert codes(fleet.post("/turbines", [{"name": "T1", "decommissioned_at": DAY(9)}])) == []
    assert codes(fleet.post("/turbines", [{"name": "T1", "decommissioned_at": DAY(2)}])) == ["stored_time_removed"]


def test_a_batch_says_what_is_doubtful(fleet):
    first = fleet.post("/failure-records", [failure(1, cost=1), failure(1, cost=2)])
    assert (codes(first), first["turbines_created"]) == (["repeats_disagree", "turbines_created"], ["T1"])
    second = fleet.post(
        "/failure-records", [failure(2, turbine="t1", component="FAN", occurred_at="2023-01-01T00:00:00Z")]
    )
    assert codes(second) == ["names_unified", "names_unified", "outside_window"]
    assert {(item["turbine"], item["component"]) for item in fleet.items("/failure-records")} == {("T1", "fan")}


def test_pages_neither_skip_nor_repeat_while_records_come_and_go(fleet):
    times = ["1969-12-31T23:59:59.999999Z", *[DAY(5)] * 5, "2024-01-05T00:00:00.000001Z", DAY(6)]
    fleet.post(
        "/events",
        [
            {"turbine": "T1", "started_at": time, "condition": "up", "code": str(code)}
            for code, time in enumerate(times)
        ],
    )
    seen, cursor = [], {}
    while True:
        page = fleet.call("GET", "/events", params={"limit": 1, **cursor})
        seen += [item["code"] for item in page["items"]]
        if page["next_cursor"] is None:
            break
        cursor = {"cursor": page["next_cursor"]}
        fleet.call("DELETE", f"/events/{page['items'][0]['id']}", 204)
        fleet.post(
            "/events",
            [{"turbine": "T1", "started_at": "1950-01-01T00:00:00Z", "condition": "up", "code": f"+{len(seen)}"}],
        )
    assert seen == list("01234567")
    assert fleet.items("/events", cursor=f"{'9' * 16}_{'9' * 18}") == []
    assert len(fleet.items("/events", cursor=f"-{'9' * 16}_0")) == 8
    fleet.call("GET", "/events?cursor=7", 422)


def test_filters(fleet):
    fleet.post(
        "/failure-records",
        [failure(1), failure(2, turbine="T2", planned=True), failure(3, component="%", external_id="X")],
    )
    stop = {"turbine": "T1", "started_at": DAY(1), "condition": "down"}
    fleet.post(
        "/events",
        [
            stop | {"code": "open"},
            stop | {"code": "closed", "ended_at": DAY(2)},
            stop | {"code": "state", "state_change": True},
        ],
    )

    def days(**filters):
        return [int(item["occurred_at"][8:10]) for item in fleet.items("/failure-records", **filters)]

    assert (days(turbine="T1"), days(planned=False), days(component="%"), days(external_id="X")) == (
        [1, 3],
        [1, 3],
        [3],
        [3],
    )
    assert days(start=DAY(2), end=DAY(3)) == [2]
    assert [item["code"] for item in fleet.items("/events", open=True)] == ["open"]
    assert [item["code"] for item in fleet.items("/events", open=False)] == ["closed", "state"]
    page = fleet.call("GET", "/turbines?limit=1")
    assert [item["name"] for item in page["items"] + fleet.items("/turbines", cursor=page["next_cursor"])] == [
        "T1",
        "T2",
    ]
    assert fleet.call("GET", "/events?turbine=T9", 422)["code"] == "unknown_turbine"
    assert fleet.call("GET", "/events?turbin=T1", 422)["errors"][0]["pointer"] == "/turbin"


def test_a_correction_may_not_make_a_twin(fleet):
    fleet.post("/failure-records", [failure(1), failure(2, external_id="X"), failure(3, turbine="T2")])
    last = f"/failure-records/{fleet.items('/failure-records')[2]['id']}"
    renamings = [("/turbines/T2", {"name": name}) for name in ("T1", "t 1")]
    for path, body in [(last, failure(1)), (last, failure(9, external_id="X")), *renamings]:
        assert fleet.call("PUT", path, 409, json=body)["code"] == "duplicate_record"
    assert fleet.call("PUT", last, 422, json=failure(3, turbine="T9"))["code"] == "unknown_turbine"
    assert fleet.call("PUT", last, json=failure(3, turbine="t1"))["turbine"] == "T1"
    assert fleet.call("PUT", "/turbines/T2", json={"name": "t2"})["name"] == "t2"


def test_a_turbine_keeps_its_records_under_a_new_name_and_gives_them_up_only_if_asked(fleet):
    for path in ("/events", "/failure-records", "/coverage"):
        fleet.post(path, [ENTRIES[path][0], ENTRIES[path][0] | {"turbine": "T2"}])
    fleet.call("PUT", "/turbines/T1", json={"name": "A1"})
    assert [item["turbine"] for item in fleet.items("/events")] == ["A1", "T2"]
    assert fleet.call("DELETE", "/turbines/A1", 409)["code"] == "turbine_has_records"
    fleet.call("DELETE", "/turbines/A1?with_records=true", 204)
    assert [len(items) for items in fleet.contents().values()] == [1, 1, 1, 1]
    assert fleet.call("GET")["event_count"] == 1
