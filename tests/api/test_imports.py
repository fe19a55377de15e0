"""The import job, and its undoing."""

import itertools
import json
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.fleets import FleetApi, codes, counts
from windram.analyses import imports as import_job
from windram.jobs.run import RunningJob
from windram.settings import MEBIBYTE


def log(*rows):
    return "turbine,start,end,code,status\n" + "".join(
        f"{turbine},2024-01-{start:02} 00:00,{f'2024-01-{end:02} 00:00' if end else ''},{code},Stop\n"
        for turbine, start, end, code in rows
    )


OLDER = log(("T1", 1, 2, 10), ("T1", 4, None, 11), ("T2", 3, 4, 10))
NEWER = log(("T1", 4, 6, 11), ("T1", 4, 6, 11), ("T3", 8, 9, 10))
OTHER = log(("T1", 1, 3, 10), ("T3", 8, 9, 10))
WITH_A_BAD_ROW = NEWER + "T4,someday,,10,Stop\n"


@pytest.fixture
def fleet(client):
    return FleetApi(client)


def test_overlapping_exports_give_the_same_in_either_order(fleet, client):
    assert fleet.import_file(OLDER)["turbines_created"] == ["T1", "T2"]
    newer = fleet.import_file(NEWER)
    assert (counts(newer), newer["rows_repeated"], newer["turbines_created"]) == ((1, 1, 1), 1, ["T3"])
    assert "values_replaced" not in codes(newer)
    backwards = FleetApi(client, "backwards")
    backwards.import_file(NEWER)
    assert counts(backwards.import_file(OLDER)) == (2, 0, 1)
    assert backwards.contents() == fleet.contents()
    spans = [(span["turbine"], span["started_at"][8:10], span["ended_at"][8:10]) for span in fleet.items("/coverage")]
    assert spans == [("T1", "01", "04"), ("T2", "01", "04"), ("T1", "04", "09"), ("T3", "04", "09")]
    assert "values_replaced" in codes(fleet.import_file(OTHER))


def test_an_export_that_cuts_an_event_off_does_not_shorten_it(fleet):
    whole = fleet.import_file(log(("T1", 1, 9, 10)))
    cut = fleet.import_file(log(("T1", 1, 5, 10)))
    assert (counts(cut), "longer_event_kept" in codes(cut)) == ((0, 0, 1), True)
    assert fleet.items("/events")[0]["ended_at"] == "2024-01-09T00:00:00Z"
    fleet.undo(whole)
    assert fleet.items("/events")[0]["ended_at"] == "2024-01-05T00:00:00Z"


def test_a_logbook_sent_again_does_not_undo_what_it_never_said(fleet):
    logbook = "turbine,component,date\nT1,fan,2024-01-01\n"
    fleet.import_file(logbook, "failures")
    assert [(item["action"], item["planned"]) for item in fleet.items("/failure-records")] == [("repair", False)]
    assert counts(fleet.import_file(logbook, "failures", action="replacement")) == (0, 1, 0)
    assert counts(fleet.import_file(logbook, "failures")) == (0, 0, 1)


def test_a_file_of_too_many_turbine_years_is_refused_in_a_dry_run_too(fleet, monkeypatch):
    monkeypatch.setattr(import_job, "MAX_TURBINE_YEARS_IN_A_FILE", 1)
    for dry_run in (True, False):
        assert "2 turbine-years" in fleet.finish(fleet.submit(OLDER, dry_run=dry_run))["error"]["detail"]


@pytest.mark.long
def test_undoing_in_any_order_gives_a_fleet_that_never_had_the_import(client):
    files, numbers = (OLDER, NEWER, OTHER), itertools.count()

    def fleet_with(places):
        fleet = FleetApi(client, f"fleet{next(numbers)}")
        return fleet, {place: fleet.import_file(files[place]) for place in places}

    expected = {}
    for order in [(0, 1, 2), (1, 2, 0), (2, 0, 1)]:
        fleet, results = fleet_with(range(3))
        for place in order:
            fleet.undo(results.pop(place))
            if (left := tuple(results)) not in expected:
                expected[left] = fleet_with(left)[0].contents()
            assert fleet.contents() == expected[left]


def test_imports_are_listed_until_they_are_undone(fleet):
    older, newer = fleet.import_file(OLDER, file_name="january.csv"), fleet.import_file(NEWER)
    page = fleet.call("GET", "/imports?limit=1")
    (listed,) = fleet.items("/imports", cursor=page["next_cursor"])
    assert (page["items"][0]["id"], listed["file_name"], counts(listed)) == (
        newer["import_id"],
        "january.csv",
        (3, 0, 0),
    )
    assert fleet.call("GET", f"/imports/{older['import_id']}") == listed
    assert fleet.items("/imports", kind="failures") == []
    assert [item["code"] for item in fleet.items("/events", import_id=newer["import_id"])] == ["11", "10"]
    assert fleet.undo(newer) == {"records_removed": 1, "records_restored": 1, "turbines_removed": 1}
    assert fleet.items("/imports") == [listed]
    assert fleet.call("DELETE", f"/imports/{newer['import_id']}", 404)["code"] == "import_not_found"
    assert fleet.import_file(NEWER)["import_id"] > newer["import_id"]


def test_a_dry_run_stores_nothing_and_counts_as_the_import_then_does(fleet):
    fleet.import_file(OLDER)
    before = fleet.contents(), fleet.call("GET"), fleet.items("/imports")
    mapping = json.dumps({"codes": [{"value": "10", "component": "pitch"}]})
    tried = fleet.import_file(WITH_A_BAD_ROW, dry_run=True, mapping=mapping)
    assert (fleet.contents(), fleet.call("GET"), fleet.items("/imports")) == before
    assert fleet.call("GET", "/mappings/events")["codes"] == []
    done = fleet.import_file(WITH_A_BAD_ROW, mapping=mapping)
    assert tried == done | {"dry_run": True, "import_id": None}
    assert [(problem["line"], problem["column"]) for problem in done["problems"]] == [(5, "start")]


def test_strict_stores_nothing_and_names_the_row(fleet):
    job = fleet.finish(fleet.submit(WITH_A_BAD_ROW, strict=True))
    assert (job["status"], job["error"]["code"]) == ("failed", "rows_rejected")
    assert "Line 5, column 'start'" in job["error"]["detail"]
    assert fleet.items("/turbines") == fleet.items("/imports") == []
    assert "strict_would_refuse" in codes(fleet.import_file(WITH_A_BAD_ROW, strict=True, dry_run=True))
    assert fleet.import_file(NEWER, strict=True)["rows_added"] == 2


def test_the_fleet_remembers_a_mapping_until_it_is_replaced(fleet):
    own = "Einheit X,Ab X,Bis X,Nr X\nT1,2024-01-{0:02} 00:00,2024-01-{0:02} 01:00,7\n".format
    columns = {"turbine": "Einheit X", "started_at": "Ab X", "ended_at": "Bis X", "code": "Nr X"}
    fleet.import_file(own(1), mapping=json.dumps({"columns": columns}))
    better = fleet.import_file(own(1), mapping=json.dumps({"codes": [{"value": "7", "condition": "degraded"}]}))
    assert counts(better) == (0, 1, 0)
    fleet.import_file(own(2))
    assert [item["condition"] for item in fleet.items("/events")] == ["degraded"] * 2
    assert fleet.call("GET", "/mappings/events")["columns"] == columns
    assert fleet.call("GET", "/mappings/failures")["columns"] == {}
    fleet.call("PUT", "/mappings/events", json={})
    assert fleet.finish(fleet.submit(own(3)))["status"] == "failed"


def test_a_file_comes_raw_under_any_type_or_in_a_form(fleet):
    mapping = json.dumps({"codes": [{"value": "11", "ignore": True}]})
    for sent, ignored, name in [
        ({"content": OLDER, "headers": {"Content-Type": "application/x-www-form-urlencoded"}}, 0, None),
        (
            {
                "content": iter([OLDER[:9].encode(), OLDER[9:].encode()]),
                "headers": {"Content-Type": "application/json"},
            },
            0,
            None,
        ),
        ({"files": {"file": ("jän.csv", OLDER)}, "data": {"mapping": mapping}}, 1, "jän.csv"),
        ({"files": {"log": ("a.csv", OLDER), "mapping": ("m.json", "\ufeff" + mapping)}}, 1, "a.csv"),
    ]:
        job = fleet.call("POST", "/imports?kind=events&dry_run=true", 202, **sent)
        job = fleet.finish(RunningJob(job["id"], fleet.database, threading.Event()))
        assert (job["result"]["rows_read"], job["result"]["rows_ignored"], job["request"]["file_name"]) == (
            3,
            ignored,
            name,
        )


def test_what_can_be_refused_at_once_starts_no_job(fleet, client):
    client.app.state.settings = client.app.state.settings.model_copy(update={"max_upload_mib": 1})
    file, large = {"file": ("a.csv", OLDER)}, b"x" * (MEBIBYTE + 1)
    for query, sent, status, code in [
        ("", {"content": b""}, 422, "empty_file"),
        ("", {"content": large}, 413, "upload_too_large"),
        ("", {"content": iter([large])}, 413, "upload_too_large"),
        ("", {"files": {"file": ("a.csv", large)}}, 413, "upload_too_large"),
        ("", {"files": file, "data": {"dry_run": "true"}}, 422, "invalid_form"),
        ("", {"files": file | {"more": ("b.csv", NEWER)}}, 422, "invalid_form"),
        ("", {"content": OLDER, "headers": {"Content-Type": "multipart/form-data; boundary=x"}}, 422, "invalid_form"),
        ("&mapping={}", {"files": file, "data": {"mapping": "{}"}}, 422, "invalid_form"),
        ("&mapping={", {"content": OLDER}, 422, "invalid_request"),
        ("&dryrun=true", {"content": OLDER}, 422, "invalid_request"),
    ]:
        assert fleet.call("POST", f"/imports?kind=events{query}", status, **sent)["code"] == code
    refusal = fleet.call("POST", '/imports?kind=events&mapping={"codes":[{}]}', 422, content=OLDER)
    assert refusal["errors"][0]["pointer"] == "/mapping/codes/0/value"
    assert client.post("/fleets/none/imports?kind=events", content=OLDER).status_code == 404
    assert client.get("/jobs").json()["items"] == []


def while_reading(monkeypatch, action):
    read_file = import_job.read_file

    def read_and_act(*arguments, **options):
        monkeypatch.setattr(import_job, "read_file", read_file)
        action()
        return read_file(*arguments, **options)

    monkeypatch.setattr(import_job, "read_file", read_and_act)


def test_a_running_import_stores_nothing_once_it_is_cancelled_or_its_fleet_deleted(fleet, client, monkeypatch):
    job = fleet.submit(OLDER)
    while_reading(monkeypatch, lambda: client.post(f"/jobs/{job.job_id}/cancel"))
    assert (fleet.finish(job)["status"], fleet.items("/turbines")) == ("cancelled", [])

    while_reading(monkeypatch, lambda: (fleet.call("DELETE", status=204), fleet.call("PUT", status=201, json={})))
    fleet.submit(OLDER).run()
    assert fleet.items("/turbines") == fleet.items("/events") == []

    while_reading(monkeypatch, lambda: fleet.call("DELETE", status=204))
    fleet.submit(OLDER).run()
    fleet.call("GET", status=404)


DIE_BEFORE_THE_COMMIT = """
import os, signal, sys, threading
import windram.analyses.imports
from windram.jobs.run import RunningJob
from windram.store.database import Database

job = RunningJob(sys.argv[2], Database(sys.argv[1]), threading.Event())
succeed = job.succeed
job.succeed = lambda *arguments: (succeed(*arguments), os.kill(os.getpid(), signal.SIGKILL))
job.run()
"""


@pytest.mark.long
def test_a_killed_import_leaves_no_half_and_the_next_attempt_stores_it_once(fleet, database_url):
    fleet.import_file(OLDER)
    before = fleet.contents(), fleet.call("GET"), fleet.items("/imports")
    job = fleet.submit(NEWER)
    worker = subprocess.run([sys.executable, "-c", DIE_BEFORE_THE_COMMIT, database_url, job.job_id], check=False)
    assert worker.returncode == -signal.SIGKILL
    assert (fleet.contents(), fleet.call("GET"), fleet.items("/imports")) == before
    assert counts(fleet.finish(job)["result"]) == counts(fleet.finish(job)["result"]) == (1, 1, 1)
    assert len(fleet.items("/imports")) == 2


def test_a_turbine_that_arrives_while_the_file_is_read_is_not_created_twice(fleet, monkeypatch):
    while_reading(monkeypatch, lambda: fleet.post("/turbines", [{"name": "t1"}]))
    assert fleet.import_file(OLDER)["turbines_created"] == ["T2"]


def test_the_same_file_twice_at_once_is_added_once(fleet):
    jobs = [fleet.submit(OLDER) for _ in range(3)]
    with ThreadPoolExecutor(3) as pool:
        assert sorted(job["result"]["rows_added"] for job in pool.map(fleet.finish, jobs)) == [0, 0, 3]
    assert len(fleet.items("/imports")) == 3


def test_a_blank_name_in_an_option_or_a_rule_is_refused(client):
    client.put("/fleets/blank", json={})
    rule = '{"codes": [{"value": "7", "turbine": " "}]}'
    for option in ({"turbine": " "}, {"component": " "}, {"mapping": rule}):
        answer = client.post("/fleets/blank/imports", params={"kind": "failures", **option}, content="date\n2024-01-01")
        assert (answer.status_code, "more than spaces" in answer.json()["detail"]) == (422, True)
