"""The job routes with no worker, so that jobs stay as the test leaves them."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from fastapi.testclient import TestClient

from tests.support.farms import SHORT_JOB
from windram import __version__
from windram.api.app import create_app
from windram.jobs.retention import delete_old_jobs
from windram.settings import Settings
from windram.store import jobs as stored
from windram.store.tables.jobs import jobs


def start(client, body=SHORT_JOB, **headers):
    return client.post("/maintenance/optimize", json=body, headers={k.replace("_", "-"): v for k, v in headers.items()})


def listed_ids(client, **filters):
    return [job["id"] for job in client.get("/jobs", params=filters).json()["items"]]


def test_a_job_keeps_its_request_seed_and_version(client):
    started = start(client)
    assert started.status_code == 202
    polled = client.get(started.headers["Location"])
    assert (polled.status_code, polled.headers["Retry-After"]) == (200, "1")
    job = polled.json()
    assert job == started.json()
    assert (job["status"], job["progress"], job["result"], job["error"]) == ("queued", 0, None, None)
    assert (job["seed"], job["service_version"], job["request"]["turbines"]) == (7, __version__, 5)


def test_a_wait_that_runs_out_answers_202(client):
    assert start(client, prefer="respond-async, wait=1").status_code == 202


def test_bad_input_stores_no_job(client):
    assert start(client, SHORT_JOB | {"turbines": 0}).json()["errors"][0]["pointer"] == "/turbines"
    assert listed_ids(client) == []


def test_cancelling_ends_a_job_once(client, database):
    path = start(client).headers["Location"]
    cancelled = client.post(f"{path}/cancel").json()
    assert cancelled["status"] == "cancelled"
    with database.write() as connection:
        assert not stored.end_job(connection, cancelled["id"], "succeeded", result="{}")
    assert client.post(f"{path}/cancel").json() == cancelled
    assert "Retry-After" not in client.get(path).headers


def test_an_unknown_job_is_not_found(client):
    assert client.get("/jobs/nothing").json()["code"] == "job_not_found"
    assert client.post("/jobs/nothing/cancel").status_code == 404


def test_one_idempotency_key_sent_many_times_at_once_makes_one_job(client):
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: start(client, idempotency_key="order 17"), range(8)))
    assert [answer.status_code for answer in answers] == [202] * 8
    assert list({answer.json()["id"] for answer in answers}) == listed_ids(client)


def test_an_idempotency_key_refuses_another_body_but_not_another_order_of_fields(client):
    first = start(client, idempotency_key="k").json()
    assert start(client, dict(reversed(SHORT_JOB.items())), idempotency_key="k").json() == first
    assert start(client, SHORT_JOB | {"seed": 8}, idempotency_key="k").json()["code"] == "idempotency_key_reused"
    assert listed_ids(client) == [first["id"]]


@pytest.mark.usefixtures("client")
def test_the_queue_is_bounded_also_under_concurrent_senders(database_url):
    with TestClient(create_app(Settings(database_url=database_url, max_queued_jobs=3)), "http://127.0.0.1") as client:
        first = start(client, idempotency_key="first")
        with ThreadPoolExecutor(8) as pool:
            answers = list(pool.map(lambda _: start(client), range(8)))
        assert sorted(answer.status_code for answer in answers) == [202] * 2 + [429] * 6
        refused = start(client)
        assert (refused.json()["code"], refused.headers["Retry-After"]) == ("queue_full", "5")
        assert start(client, idempotency_key="first").json() == first.json()
        client.post(first.headers["Location"] + "/cancel")
        assert start(client).status_code == 202


def test_the_list_pages_newest_first_and_filters(client):
    ids = [start(client).json()["id"] for _ in range(5)]
    client.post(f"/jobs/{ids[1]}/cancel")
    pages = [client.get("/jobs", params={"limit": 2}).json()]
    while pages[-1]["next_cursor"]:
        pages.append(client.get("/jobs", params={"limit": 2, "cursor": pages[-1]["next_cursor"]}).json())
    assert [job["id"] for page in pages for job in page["items"]] == ids[::-1]
    assert listed_ids(client, status="cancelled") == [ids[1]]
    assert listed_ids(client, fleet="other") == []


def test_time_left_follows_the_pace_so_far_and_progress_never_falls(client, database):
    job_id = start(client).json()["id"]
    with database.write() as connection:
        stored.start_job(connection, job_id)
        connection.execute(jobs.update().values(started_at=datetime.now(UTC) - timedelta(hours=1)))
        stored.raise_progress(connection, job_id, 0.25)
        stored.raise_progress(connection, job_id, 0.1)
    job = client.get(f"/jobs/{job_id}").json()
    assert job["progress"] == 0.25
    assert job["estimated_seconds_left"] == pytest.approx(3 * 3600, rel=0.02)


def test_retention_deletes_only_jobs_that_ended_long_ago(client, database):
    old, recent, waiting = (start(client).json()["id"] for _ in range(3))
    client.post(f"/jobs/{old}/cancel")
    long_ago = datetime.now(UTC) - timedelta(days=31)
    with database.write() as connection:
        connection.execute(jobs.update().values(created_at=long_ago))
        connection.execute(jobs.update().where(jobs.c.id == old).values(finished_at=long_ago))
    client.post(f"/jobs/{recent}/cancel")
    delete_old_jobs(database, Settings())
    assert len(listed_ids(client)) == 3
    delete_old_jobs(database, Settings(job_retention_days=30))
    assert listed_ids(client) == [waiting, recent]
