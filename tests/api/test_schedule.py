"""The schedule's route and its charts, over HTTP."""

import pytest

from tests.support.plans import WORN, day, part
from tests.support.service import result_of
from windram.schemas.maintenance import AGEING_FARM

FIRST = AGEING_FARM["parts"][0]
LONE_PART = AGEING_FARM | {"parts": [FIRST | {"turbine": "<b>&", "component": "gearbox"}], "max_parts_per_trip": None}


@pytest.mark.parametrize(
    ("changes", "code", "pointer"),
    [
        ({"parts": [FIRST | {"component": "tower"}]}, "unknown_component", "/parts/0/component"),
        ({"parts": [FIRST, FIRST]}, "duplicate_part", "/parts/1"),
        ({"parts": [FIRST | {"age": -1}]}, "invalid_request", "/parts/0/age"),
        ({"retires_in": -5}, "invalid_request", "/retires_in"),
        ({"retires_in": 1e6}, "limit_exceeded", "/retires_in"),
    ],
)
def test_a_bad_request_is_refused_at_once_and_names_its_field(client, changes, code, pointer):
    answer = client.post("/maintenance/schedule", json=AGEING_FARM | changes)
    assert (answer.status_code, answer.json()["code"], answer.json()["errors"][0]["pointer"]) == (422, code, pointer)
    assert client.get("/jobs").json()["items"] == []


def test_a_schedule_is_a_job_with_two_charts(live):
    answer = live.post("/maintenance/schedule", json=LONE_PART)
    schedule, url = result_of(live, answer), f"/jobs/{answer.json()['id']}/charts"
    assert [(job["action"], job["due_in"]) for job in schedule["work_list"]] == [("replace", 0)]
    assert [warning["code"] for warning in schedule["warnings"]] == ["components_unused"]
    assert "&lt;b&gt;&amp; gearbox" in live.get(f"{url}/schedule").text
    assert f"earned back in year {schedule['payback_year']}" in live.get(f"{url}/yearly-cost").text
    assert live.get(f"{url}/strategies").json()["code"] == "no_chart"


@pytest.mark.long
@pytest.mark.parametrize("fields", [{}, {"retires_at": day(2000).isoformat()}])
def test_a_plan_of_either_kind_has_both_charts(live, fields):
    url = f"/fleets/charted-{len(fields)}"
    live.put(url, json={"observed_from": day(0).isoformat(), "observed_until": day(1000).isoformat()})
    live.post(f"{url}/turbines", json=[{"name": f"T{n}", "commissioned_at": day(n).isoformat()} for n in range(30)])
    request = {"time_unit": "days", "components": [part(life=WORN)], "strategies": ["age_replacement"]}
    plan = result_of(live, live.post(f"{url}/plan", json=request | fields))
    assert f"over {len(plan['forecast']['years'])} years" in live.get(f"{url}/charts/yearly-cost").text
    counted, listed = (live.get(f"{url}/charts/schedule", params={"height": height}).text for height in (320, 900))
    assert (">30<" in counted, "T29 gearbox" in counted, "T29 gearbox" in listed) == (True, False, True)
