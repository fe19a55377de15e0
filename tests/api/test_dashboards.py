"""What a dashboard or a script expects of any service: repeated filters, CSV, gzip, conditional requests and HEAD."""

import csv

import pytest

from tests.support.fleets import FleetApi

TURBINES = ["T1", "T2", "T3", "=T4"]


def stop(turbine, day, **fields):
    span = {"started_at": f"2024-05-{day:02}T00:00:00Z", "ended_at": f"2024-05-{day:02}T01:00:00Z"}
    return {"turbine": turbine, "condition": "down", "category": "forced_outage", "code": str(day)} | span | fields


@pytest.fixture
def north(client):
    fleet = FleetApi(client, observed_from="2024-05-01T00:00:00Z", observed_until="2024-05-08T00:00:00Z")
    fleet.post("/events", [stop(turbine, day) for turbine in TURBINES for day in range(1, 6)])
    window = {"started_at": "2024-05-01T00:00:00Z", "ended_at": "2024-05-08T00:00:00Z"}
    fleet.post("/coverage", [{"turbine": turbine} | window for turbine in TURBINES])
    failures = [{"turbine": turbine, "component": f"part {turbine}"} for turbine in TURBINES]
    fleet.post("/failure-records", [one | {"occurred_at": "2024-05-02T00:00:00Z"} for one in failures])
    return fleet


def test_a_repeated_filter_keeps_every_value(north):
    for path in ("/events", "/failure-records", "/coverage"):
        for given in (["T1", "T3"], "T1,T3"):
            assert {item["turbine"] for item in north.items(path, turbine=given)} == {"T1", "T3"}
    assert len(north.items("/events", code=["1", "2"], turbine=["T1", "T2", "T3"])) == 6
    assert len(north.items("/failure-records", component=["part T1", "part T2"])) == 2


def test_a_list_as_csv_is_whole_unless_a_limit_asks_for_pages(north, client, monkeypatch):
    monkeypatch.setattr("windram.api.record_lists.CSV_ROWS_AT_ONCE", 7)
    for path in ("/events", "/turbines", "/failure-records", "/coverage"):
        rows = list(csv.DictReader(client.get(f"{north.url}{path}?format=csv").text.splitlines()))
        assert {row.get("turbine") or row["name"] for row in rows} == {"T1", "T2", "T3", "'=T4"}
        assert len(rows) == len(north.items(path))
    first = client.get(f"{north.url}/events?format=csv&limit=15")
    second = client.get(first.url.join(first.links["next"]["url"]))
    assert [len(page.text.splitlines()) - 1 for page in (first, second)] == [15, 5]
    assert not second.links


def test_a_large_answer_is_compressed_only_for_those_who_take_it(north, client):
    answers = [
        client.get(f"{north.url}/events", headers={"Accept-Encoding": taken})
        for taken in ("gzip, br", "identity", "gzip;q=0")
    ]
    assert [answer.headers.get("Content-Encoding") for answer in answers] == ["gzip", None, None]
    assert len({answer.text for answer in answers}) == 1
    assert answers[0].num_bytes_downloaded < answers[1].num_bytes_downloaded / 4


@pytest.mark.parametrize("path", ["/availability?by=day", "/pareto?format=csv", "/charts/availability"])
def test_a_report_is_not_sent_again_until_it_changes(north, client, path):
    held = {"If-None-Match": f'"other", {client.get(north.url + path).headers["ETag"]}'}
    again = client.get(north.url + path, headers=held)
    assert (again.status_code, again.content) == (304, b"")
    assert again.headers["ETag"] in held["If-None-Match"]
    north.post("/events", [stop("T1", 6)])
    assert client.get(north.url + path, headers=held).status_code == 200


def test_health_answers_head(calculator):
    assert [calculator.head(path).status_code for path in ("/health", "/health/live")] == [200, 200]


def test_the_docs_have_a_summary_for_each_route_and_a_sample_for_each_status(calculator):
    document = calculator.get("/openapi.json").json()
    for operation in (one for methods in document["paths"].values() for one in methods.values()):
        assert operation["summary"] != operation["operationId"].replace("_", " ").title()
        assert len(operation["summary"]) <= 120
    for name, response in document["components"]["responses"].items():
        assert name == f"Problem{response['content']['application/problem+json']['example']['status']}"
