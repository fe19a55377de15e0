"""`from_fleet` on the life and rate routes gives what the same data, worked out by hand, give inline."""

from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import event

from tests.support.fleets import FleetApi, codes
from windram.schemas.life_data import FANS
from windram.schemas.rates import MADE_UP_TURBINES, WINDSTATS

FROM_NORTH = {"from_fleet": {"fleet": "north"}}


def day(number):
    return (datetime(2021, 1, 1, tzinfo=UTC) + timedelta(days=number)).isoformat()


def record(turbine, number, **fields):
    return {"turbine": turbine, "component": "fan", "occurred_at": day(number), "action": "replacement"} | fields


def answer(client, path, body, status=200):
    response = client.post(path, json=body)
    assert response.status_code == status, response.text
    return response.json()


@pytest.fixture
def north(client):
    fleet = FleetApi(client, observed_from=day(0), observed_until=day(730))
    turbines = [
        {"name": "old", "commissioned_at": day(-200)},
        {"name": "new", "commissioned_at": day(100)},
        {"name": "gone", "commissioned_at": day(0), "decommissioned_at": day(500)},
    ]
    fleet.post("/turbines", turbines)
    records = [
        record("old", 150, restored_at=day(160)),
        record("old", 300, action="repair"),
        record("old", 600),
        record("new", 400, planned=True),
        record("gone", 380),
    ]
    fleet.post("/failure-records", records)
    return fleet


def test_a_fit_counts_survivors_planned_replacements_and_late_entry(client, north):
    fitted = answer(client, "/weibull/fit", FROM_NORTH | {"time_unit": "days"})
    late = {"entry_age": 200, "last_working": 350, "failed_by": 350}
    by_hand = {"failures": [440, 380], "suspensions": [130, 300, 330, 120], "observations": [late]}
    assert fitted["life"] == pytest.approx(answer(client, "/weibull/fit", by_hand)["life"])
    basis = fitted["basis"]
    assert (basis["component"], basis["failures"], basis["suspensions"], basis["late_entries"]) == ("fan", 3, 4, 1)
    assert "late_entry" in codes(fitted)


def test_rates_count_repairs_but_no_planned_work(client, north):
    result = answer(client, "/rates/estimate", FROM_NORTH)
    assert result["total"]["failures_per_year"] == pytest.approx(4 / ((730 + 630 + 500) / 365))
    assert (result["basis"]["failures"], result["basis"]["source"]) == (4, "failure_records")


def test_a_trend_counts_ages_from_commissioning(client, north):
    units = [
        {"failures": [350, 500, 800], "entry_age": 200, "end_age": 930},
        {"end_age": 630},
        {"failures": [380], "end_age": 500},
    ]
    stored, by_hand = (
        answer(client, "/rates/trend", body | {"time_unit": "days"}) for body in (FROM_NORTH, {"units": units})
    )
    assert stored["laplace"] == pytest.approx(by_hand["laplace"])
    assert stored["power_law"]["scale"] == pytest.approx(by_hand["power_law"]["scale"])


def test_a_refusal_says_what_is_amiss_in_the_records(client):
    fleet = FleetApi(client, observed_from=day(0), observed_until=day(730))
    fleet.post("/turbines", [{"name": "T1", "commissioned_at": day(0)}])
    fleet.post("/failure-records", [record("T1", 50, action="repair")])
    problem = answer(client, "/weibull/fit", FROM_NORTH, 422)
    assert problem["code"] == "no_finite_fit"
    assert "repairs" in problem["detail"]


@pytest.mark.parametrize(
    ("path", "body", "code"),
    [
        ("/weibull/fit", {"time_unit": "cycles"}, "cycles_not_recorded"),
        ("/weibull/fit", FANS, "invalid_request"),
        ("/rates/estimate", WINDSTATS, "invalid_request"),
        ("/rates/trend", MADE_UP_TURBINES, "invalid_request"),
        ("/weibull/fit", {}, "component_required"),
        ("/rates/estimate", {}, "nothing_observed"),
        ("/rates/trend", {}, "nothing_observed"),
    ],
)
def test_refusals_on_an_empty_fleet(client, path, body, code):
    FleetApi(client)
    assert answer(client, path, FROM_NORTH | body, 422)["code"] == code


def test_inline_data_leave_the_database_alone(client):
    bodies = {"/weibull/fit": FANS, "/rates/estimate": WINDSTATS, "/rates/trend": MADE_UP_TURBINES}
    answer(client, "/weibull/fit", FANS)
    statements = []
    event.listen(client.app.state.database.engine, "before_cursor_execute", lambda *call: statements.append(call[2]))
    assert [answer(client, path, body)["basis"] for path, body in bodies.items()] == [None] * 3
    assert [statement for statement in statements if "fleet" in statement] == []
