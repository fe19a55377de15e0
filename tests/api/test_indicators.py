import csv
import io

import pytest
from scipy import stats

from tests.support.fleets import FleetApi, codes
from windram.analyses.demo import load_demo

REPORTS = ["availability", "category-hours", "failure-rates", "pareto", "outliers"]
LOG = """turbine,start,end,code,message,IEC category,component
T10,2024-01-31 20:00,2024-02-01 02:00,7,=Pitch fault,Forced outage,rotor
T10,2024-01-31 21:00,2024-01-31 23:00,8,Brake,Forced outage,brake
T10,2024-02-01 02:05,2024-02-01 03:05,7,=Pitch fault,Forced outage,rotor
T2,2024-01-31 08:00,2024-01-31 16:00,20,Service,Scheduled Maintenance,
T2,2024-02-01 10:00,2024-02-01 14:00,30,Storm,Out of Environmental Specification,
"""
DAYS = {"start": "2024-01-31T00:00:00Z", "end": "2024-02-02T00:00:00Z"}


@pytest.fixture
def north(client):
    fleet = FleetApi(client, observed_from=DAYS["start"], observed_until=DAYS["end"])
    fleet.import_file(LOG, **DAYS)
    return fleet


def report(fleet, name, status=200, **query):
    return fleet.call("GET", f"/{name}", status, params=query)


def rows(found, *fields):
    return [tuple(row[field] for field in fields) for row in found["items"]]


def work(day, hours, end=None, **fields):
    times = {"occurred_at": f"2024-{day}T{hours}:00:00Z", "restored_at": end and f"2024-{day}T{end}:00:00Z"}
    return {"turbine": "T2", "component": "gearbox", **times, **fields}


def test_availability_merges_overlaps_and_excuses_what_is_not_the_turbines_fault(north):
    found = report(north, "availability")
    assert rows(found, "turbine", "stopped_hours", "availability", "technical_availability", "outages") == [
        ("T2", 12, 36 / 48, 1, 2),
        ("T10", 7, 41 / 48, 41 / 48, 2),
    ]
    assert (found["total"]["availability"], found["total"]["technical_availability"]) == (77 / 96, 81 / 88)
    assert (found["basis"]["records"], found["warnings"]) == (5, [])
    strict = report(north, "availability", turbine="T2", count_as_unavailable="scheduled_maintenance")
    assert rows(strict, "technical_availability") == [(40 / 48,)]


def test_months_begin_in_the_zone_asked_for(north):
    assert rows(report(north, "availability", by="month"), "month", "stopped_hours") == [
        ("2024-01", 12),
        ("2024-02", 7),
    ]
    tokyo = report(north, "availability", by="month", time_zone="asia/tokyo")
    assert rows(tokyo, "period_hours", "stopped_hours") == [(30, 7), (66, 12)]


def test_trips_minutes_apart_are_one_outage_also_across_the_windows_start(north):
    assert report(north, "availability", turbine="T10", merge_minutes=5)["total"]["outages"] == 1
    late = {"turbine": "T10", "start": "2024-02-01T02:03:00Z"}
    assert [report(north, "availability", merge_minutes=gap, **late)["total"]["outages"] for gap in (4, 5)] == [1, 0]


def test_time_outside_the_log_is_unknown(north):
    found = report(north, "availability", turbine="T2", end="2024-02-03T00:00:00Z")
    assert rows(found, "period_hours", "unknown_hours", "availability") == [(72, 24, 0.75)]
    assert codes(found) == ["unknown_time"]


def test_posted_stops_without_coverage_and_open_stops_are_pointed_out(north):
    north.post("/events", [{"turbine": "T3", "started_at": "2024-02-01T22:00:00Z", "condition": "down"}])
    found = report(north, "availability", turbine="T3")
    assert rows(found, "stopped_hours", "unknown_hours") == [(2, 46)]
    assert codes(found) == ["unknown_time", "only_stops_known", "open_stops", "uncategorised_stops"]


def test_categories_and_causes(north):
    assert rows(report(north, "category-hours"), "category", "hours") == [
        ("full_performance", 77), ("out_of_environmental_specification", 4),
        ("scheduled_maintenance", 8), ("forced_outage", 7),
    ]  # fmt: skip
    assert rows(report(north, "pareto"), "cause", "count", "hours") == [("20", 1, 8), ("7", 2, 7), ("30", 1, 4)]
    assert rows(report(north, "pareto", rank_by="count"), "cause", "cumulative_fraction") == [
        ("7", 0.5),
        ("20", 0.75),
        ("30", 1),
    ]
    assert rows(report(north, "pareto", cause="component", only_failures=True), "cause", "hours") == [("rotor", 7)]


def test_failure_rates_come_from_events_until_there_are_records(north):
    found = report(north, "failure-rates")
    assert (found["basis"]["source"], rows(found, "component", "mtbf_hours", "mttr_hours")) == (
        "events",
        [("rotor", 38.5, 3.5)],
    )

    records = [
        work("01-31", "02", "10", cost=50),
        work("01-31", "06", "12", component="rotor"),
        work("02-01", "01"),
        work("02-01", "05", "09", planned=True, cost=999),
    ]
    north.post("/failure-records", records)
    found = report(north, "failure-rates", confidence=0.9)
    assert rows(found, "component", "failures", "mtbf_hours", "mttr_hours", "downtime_hours", "cost") == [
        ("gearbox", 2, 41, 8, 8, 50),
        ("rotor", 1, 82, 6, 6, None),
    ]
    total, years = found["total"], 96 / 8760
    assert (total["failures"], total["downtime_hours"], total["mttr_hours"]) == (3, 10, 7)
    assert total["failures_per_year_lower"] == pytest.approx(stats.chi2.ppf(0.05, 6) / 2 / years)
    assert total["failures_per_year_upper"] == pytest.approx(stats.chi2.ppf(0.95, 8) / 2 / years)
    assert total["mtbf_hours_lower"] == pytest.approx(2 * 82 / stats.chi2.ppf(0.95, 8))
    assert codes(found) == ["downtime_missing", "cost_missing"]
    assert rows(report(north, "pareto", source="failure_records"), "cause", "count", "hours") == [
        ("gearbox", 2, 8),
        ("rotor", 1, 2),
    ]


@pytest.mark.parametrize("name", REPORTS)
def test_csv_has_the_same_rows_and_keeps_text_as_text(north, name):
    answer = north.client.get(f"{north.url}/{name}", params={"format": "csv"})
    items = report(north, name)["items"]

    def cell(value):
        text = "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
        return f"'{text}" if text.startswith("=") else text

    assert items and answer.headers["content-type"].startswith("text/csv")
    assert list(csv.DictReader(io.StringIO(answer.text))) == [
        {key: cell(value) for key, value in row.items()} for row in items
    ]


@pytest.mark.parametrize(
    "turbines", [[], [{"name": "T1", "commissioned_at": "2100-01-01T00:00:00Z"}], [{"name": "T1"}]]
)
def test_a_fleet_without_records_gets_no_made_up_figure(client, turbines):
    fleet = FleetApi(client)
    fleet.post("/turbines", turbines)
    assert rows(report(fleet, "availability"), "period_hours", "availability") == [(0, None)] * len(turbines)
    assert report(fleet, "failure-rates")["total"]["failures_per_year"] is None
    for name in REPORTS[2:]:
        for source in ("events", "failure_records"):
            assert report(fleet, name, source=source, by=["turbine", "component"])["items"] == []


def test_refusals_name_the_parameter(north):
    for name, query, code, pointer in [
        ("availability", {"turbine": "T9"}, "unknown_turbine", "/turbine"),
        ("availability", {"component": "rotr"}, "unknown_component", "/component"),
        ("availability", {"start": "2025-01-01T00:00:00Z"}, "empty_window", "/start"),
        ("availability", {"merge_minutes": "nan"}, "invalid_request", "/merge_minutes"),
        ("availability", {"start": "1900-01-01T00:00:00+14:00"}, "invalid_request", "/start"),
        ("availability", {"group": "month"}, "invalid_request", "/group"),
        ("pareto", {"source": "failure_records", "cause": "code"}, "cause_not_recorded", "/cause"),
    ]:
        problem = report(north, name, 422, **query)
        assert (problem["code"], problem["errors"][0]["pointer"]) == (code, pointer)
    assert north.client.get("/fleets/south/availability").status_code == 404


def test_a_report_of_too_many_rows_is_refused(north):
    north.post("/turbines", [{"name": f"W{number}"} for number in range(40)])
    ages = {"start": "1900-01-01T00:00:00Z", "end": "2200-01-01T00:00:00Z"}
    assert report(north, "availability", 422, by=["turbine", "month"], **ages)["code"] == "limit_exceeded"


def test_the_demos_troubled_turbine_is_the_only_outlier(client):
    load_demo(client.app.state.database)
    found = client.get("/fleets/demo/outliers", params={"source": "events", "merge_minutes": 10}).json()
    assert [row["turbine"] for row in found["items"] if row["significant"]] == ["T07"]
