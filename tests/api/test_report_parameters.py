"""What a dashboard sends to the reports and their charts."""

import pytest

from tests.support.fleets import FleetApi

# Stops of 1, 2 and 4 hours. In Berlin the first lies in 2024, and the last crosses midnight.
STOPS = {
    "T1": ("2023-12-31T23:00:00Z", "2024-01-01T00:00:00Z"),
    "T2": ("2024-01-02T10:00:00Z", "2024-01-02T12:00:00Z"),
    "T1,T2": ("2024-01-02T22:00:00Z", "2024-01-03T02:00:00Z"),
}
SPAN = {"started_at": "2023-12-30T23:00:00Z", "ended_at": "2024-01-03T23:00:00Z"}


@pytest.fixture
def berlin(client):
    fleet = FleetApi(
        client, time_zone="Europe/Berlin", observed_from=SPAN["started_at"], observed_until=SPAN["ended_at"]
    )
    stop = {"condition": "down", "category": "forced_outage", "code": "7"}
    fleet.post("/events", [{"turbine": name, "started_at": a, "ended_at": b, **stop} for name, (a, b) in STOPS.items()])
    fleet.post("/coverage", [{"turbine": name, **SPAN} for name in STOPS])
    return fleet


def stopped_hours(fleet, **query):
    return fleet.call("GET", "/availability", params=query)["total"]["stopped_hours"]


def test_a_date_begins_in_the_fleets_zone_and_milliseconds_in_utc(berlin):
    assert stopped_hours(berlin, start="2024-01-01", end="2024-01-03") == 1 + 2 + 1
    assert stopped_hours(berlin, start="2024-01-01", end="2024-01-03", time_zone="UTC") == 2 + 2
    assert stopped_hours(berlin, start="1704193200000", end="2024-01-03T00:00:00Z") == 1 + 2
    for query, code in [
        ({"start": "1704193200"}, "invalid_request"),
        ({"start": "20240101"}, "invalid_request"),
        ({"start": "2024-02-30"}, "invalid_request"),
        ({"start": "2024-01-01T00:00:00"}, "invalid_request"),
        ({"start": "2024-01-02", "end": "2024-01-02"}, "invalid_request"),
        ({"start": "2024-01-02", "end": "2024-01-01T23:00:00Z"}, "empty_window"),
    ]:
        assert berlin.call("GET", "/availability", 422, params=query)["code"] == code


def test_commas_part_turbines_unless_one_has_that_name(berlin):
    assert stopped_hours(berlin, turbine="T2, T1") == 3
    assert stopped_hours(berlin, turbine="T1,T2") == 4
    assert stopped_hours(berlin, turbine=["T1,T2", "T1"]) == 5
    assert "'T9'" in berlin.call("GET", "/availability", 422, params={"turbine": "T1,T9"})["detail"]


def test_every_report_has_days_and_years(berlin):
    def rows(report, figure, *by):
        items = berlin.call("GET", f"/{report}", params={"by": by})["items"]
        return [(*(row[key] for key in by), row[figure]) for row in items if row[figure]]

    days = [("2024-01-01", 1), ("2024-01-02", 3), ("2024-01-03", 3)]
    assert rows("availability", "stopped_hours", "day") == rows("category-hours", "stopped_hours", "day") == days
    assert rows("pareto", "hours", "year", "day") == [("2024", *day) for day in days]
    assert rows("failure-rates", "failures", "day") == [("2024-01-01", 1), ("2024-01-02", 2)]
    assert rows("availability", "period_hours", "year") == [("2023", 72), ("2024", 216)]


@pytest.mark.long
def test_charts_take_the_same_parameters(berlin):
    query = {"start": "2024-01-01", "end": "1704322800000", "turbine": "T2,T1"}
    for chart, more, text in [
        ("availability", {"by": "day"}, "2024-01-03"),
        ("availability", {"by": "year"}, "Yearly availability"),
        ("pareto", {}, "3 stopped hours"),
        ("states", {}, "2 turbines"),
    ]:
        assert text in berlin.client.get(f"{berlin.url}/charts/{chart}", params=query | more).text
