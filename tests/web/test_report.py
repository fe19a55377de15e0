"""The report for a manager. Its figures are worked out by hand here."""

import html
import re

import pytest

from tests.support.page import HOSTILE, api_words
from tests.support.plans import WORN, day, fleet_of, options, part, replaced, use_few_draws
from windram.fleet.plan.planner import make_plan
from windram.web.report import render_report
from windram.web.templating import money

LOG = [
    {"turbine": "T1", "started_at": "2024-01-02T00:00:00Z", "ended_at": "2024-01-02T18:00:00Z", "message": HOSTILE},
    {"turbine": "T2", "started_at": "2024-01-08T00:00:00Z", "ended_at": "2024-01-08T06:00:00Z", "message": "Grid"},
]
TEN_DAYS = {"started_at": "2024-01-01T00:00:00Z", "ended_at": "2024-01-11T00:00:00Z"}


def text_of(report):
    body = report.partition("<body>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


@pytest.fixture(scope="module")
def plan():
    """Twenty worn parts, the oldest on the turbine with the hostile name."""
    turbines = {HOSTILE: -100} | {f"T{number}": 5 * number for number in range(19)}
    request = options(part(life=WORN, failure_cost=100_000, preventive_cost=1000), retires_at=day(4000))
    with pytest.MonkeyPatch.context() as patch:
        use_few_draws(patch)
        return make_plan(fleet_of(turbines, [replaced("T0", 100, "yaw")]), request)


@pytest.fixture
def logged(client):
    client.put("/fleets/farm", json={"label": HOSTILE, "time_zone": "Etc/GMT+5"}).raise_for_status()
    client.post("/fleets/farm/events", json=[stop | {"condition": "down"} for stop in LOG]).raise_for_status()
    client.post("/fleets/farm/coverage", json=[TEN_DAYS | {"turbine": name} for name in ("T1", "T2")])
    return client


def test_the_route_gives_the_losses_of_a_period_in_the_fleets_days(logged):
    answer = logged.get("/fleets/farm/report")
    assert answer.headers["content-type"].startswith("text/html")
    assert "default-src 'none'" in answer.headers["content-security-policy"]
    text = text_of(answer.text)
    assert "2 turbines, 2023-12-31 to 2024-01-10" in text
    assert "available 95.00% of the time" in text
    assert f"{HOSTILE} 1 18.0 Grid 1 6.0" in text
    assert "T1 92.50% 18.0 T2 97.50% 6.0" in text
    assert "The lost energy is not known" in text
    assert "No plan has been made yet" in text
    assert "Stops with no category account for 24.0 hours" in text
    assert (api_words(text), "<img" in answer.text, "<script" in answer.text) == ([], False, False)

    later = text_of(logged.get("/fleets/farm/report", params={"start": "2024-01-06", "end": "2024-01-09"}).text)
    assert "2024-01-06 to 2024-01-08" in later
    assert f"available {1 - 6 / 144:.2%} of the time" in later


def test_what_is_not_known_is_said_and_never_shown_as_zero(logged):
    outside = text_of(logged.get("/fleets/farm/report", params={"start": "2020-01-01", "end": "2020-02-01"}).text)
    logged.put("/fleets/empty", json={}).raise_for_status()
    for text in (outside, text_of(logged.get("/fleets/empty/report").text)):
        assert "the availability is not known" in text
        assert "%" not in text
    assert logged.get("/fleets/nowhere/report").json()["code"] == "fleet_not_found"
    assert logged.get("/fleets/farm/report", params={"start": "2024-02-01", "end": "2024-01-01"}).status_code == 422


def test_a_plan_gives_its_jobs_by_worth_its_budget_and_its_doubts(plan):
    report = render_report(plan, title="Hill", synthetic=True)
    text, jobs = text_of(report), sorted(plan.work_list, key=lambda job: -job.worth)
    assert len(jobs) == 20
    places = [text.index(f"{job.turbine} gearbox") for job in jobs[:15]]
    assert places == sorted(places)
    assert "The work list has 5 more, which cost 5,000 together" in text
    assert f"Budget for a year {money(plan.forecast.budget.mean)}" in text
    saved = plan.schedule.run_to_failure_cost - plan.schedule.present_cost.mean
    assert f"the plan saves {money(saved)}" in text
    assert f"2017/18 {money(plan.forecast.years[0].cost)} {money(plan.forecast.years[0].run_to_failure_cost)}" in text
    assert "The records also hold 'yaw'" in text.partition("What is doubtful")[2]
    assert ("Synthetic data" in text, HOSTILE in text, api_words(text)) == (True, True, [])
    assert re.findall(r"<(?:script|img)|(?:src|href)=\"(?!data:|#)|url\(|@import", report) == []


def test_jobs_that_are_done_or_declined_are_no_longer_to_do(plan):
    statuses = ["done", "declined", "ordered", *["proposed"] * 17]
    ranked = sorted(plan.work_list, key=lambda job: job.rank)
    jobs = [job.model_copy(update={"status": status}) for job, status in zip(ranked, statuses, strict=True)]
    text = text_of(render_report(plan.model_copy(update={"work_list": jobs}), title="Hill"))
    assert "Jobs to do 18" in text
    assert [f"{job.turbine} gearbox" in text for job in jobs[:3]] == [False, False, True]
    assert ("Declined: 1 part" in text, text.count("Ordered"), "Synthetic" in text) == (True, 1, False)
