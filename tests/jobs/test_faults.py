"""Real processes are killed, frozen and cut off from their database. Each job must end once, as if undisturbed."""

import json
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psutil
import pytest

from tests.support.databases import empty_database
from tests.support.farms import LONG_JOB, MEDIUM_JOB, SHORT_JOB
from tests.support.postgres import ThrowawayPostgres, postgres_programs
from tests.support.service import WINDRAM, Service, environment, finished, result_of, wait_until
from windram.jobs.compute import MAX_ATTEMPTS
from windram.store.database import Database
from windram.store.tables.jobs import job_chunks

FANS = {"failures": [7200, 6480, 4320, 10080, 9360]}
TIMEOUT = {"worker_timeout_seconds": 4}


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    """On one worker, which also shows that the number of workers does not change a result."""
    folder = tmp_path_factory.mktemp("undisturbed")
    with empty_database("sqlite", folder) as url, Service(url, folder, workers=1) as service:
        return result_of(service.client, service.client.post("/maintenance/optimize", json=MEDIUM_JOB))


@contextmanager
def extra_worker(database_url, log):
    with log.open("wb") as output:
        worker = subprocess.Popen([*WINDRAM, "worker"], env=environment(database_url, **TIMEOUT), stderr=output)
    try:
        wait_until(lambda: "worker ready" in log.read_text(), 300)
        yield worker
    finally:
        worker.kill()
        worker.wait()


def under_way(client, body=MEDIUM_JOB, progress=0.05):
    started = client.post("/maintenance/optimize", json=body)
    wait_until(lambda: client.get(started.headers["Location"]).json()["progress"] > progress)
    return started


def status_of(client, started):
    return client.get(started.headers["Location"]).json()["status"]


def times_logged(message, *logs):
    lines = [json.loads(line) for log in logs for line in log.read_text().splitlines() if line.startswith("{")]
    return sum(line["message"] == message for line in lines)


def workers_of(service):
    return psutil.Process(service.process.pid).children()


def have_ended(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))


def test_another_worker_finishes_the_job_of_a_killed_one(database_url, tmp_path, undisturbed):
    logs = tmp_path / "first.log", tmp_path / "second.log"
    with Service(database_url, tmp_path, workers=0) as service, extra_worker(database_url, logs[0]) as first:
        started = under_way(service.client)
        first.kill()
        with extra_worker(database_url, logs[1]):
            assert result_of(service.client, started) == undisturbed
            wait_until(lambda: times_logged("job succeeded", logs[1]))
    assert (times_logged("job started", *logs), times_logged("job succeeded", *logs)) == (2, 1)


def test_a_frozen_worker_that_wakes_does_not_end_the_job_again(database_url, tmp_path, undisturbed):
    if database_url.startswith("sqlite"):
        pytest.skip("a process frozen while it writes holds all of SQLite until it wakes")
    logs = tmp_path / "first.log", tmp_path / "second.log"
    with Service(database_url, tmp_path, workers=0) as service, extra_worker(database_url, logs[0]) as first:
        started = under_way(service.client)
        psutil.Process(first.pid).suspend()
        with extra_worker(database_url, logs[1]):
            wait_until(lambda: times_logged("taking back the work of lost workers", logs[1]))
            psutil.Process(first.pid).resume()
            assert result_of(service.client, started) == undisturbed
            wait_until(lambda: times_logged("job succeeded", *logs))
    assert times_logged("job succeeded", *logs) == 1


def test_a_job_outlasts_the_death_of_every_process(database_url, tmp_path, undisturbed):
    with Service(database_url, tmp_path, **TIMEOUT) as before:
        done = finished(before.client, before.client.post("/maintenance/optimize", json=SHORT_JOB))
        started = under_way(before.client)
        for process in [before.process, *workers_of(before)]:
            process.kill()
    assert times_logged("job succeeded", before.log) == 1
    with Service(database_url, tmp_path, **TIMEOUT) as after:
        assert after.client.get(f"/jobs/{done['id']}").json() == done
        assert result_of(after.client, started) == undisturbed
    assert times_logged("job started", after.log) == 1


@pytest.mark.skipif(not (postgres_programs() or os.environ.get("CI")), reason="Postgres is not installed")
def test_a_job_and_the_api_outlast_a_crash_of_postgres(tmp_path, undisturbed):
    with ThrowawayPostgres() as postgres, Service(postgres.url, tmp_path, **TIMEOUT) as service:
        client, workers = service.client, workers_of(service)
        started = under_way(client)
        postgres.stop()
        assert times_logged("job succeeded", service.log) == 0
        for answer in (
            client.get("/health"),
            client.get("/jobs"),
            client.post("/maintenance/optimize", json=SHORT_JOB),
        ):
            assert (answer.status_code, answer.json()["code"]) == (503, "database_unavailable")
            assert answer.headers["Retry-After"] == "5"
        assert client.get("/health/live").status_code == client.post("/weibull/fit", json=FANS).status_code == 200
        assert "windram_database_up 0.0" in client.get("/metrics").text
        wait_until(lambda: times_logged("job waits for the database", service.log))
        postgres.start()
        assert result_of(client, started) == undisturbed
        assert client.get("/health").status_code == 200
        assert workers_of(service) == workers
    assert times_logged("job succeeded", service.log) == 1


def test_one_idempotency_key_sent_to_two_servers_at_once_runs_one_job(database_url, tmp_path, undisturbed):
    def send(service):
        return service.client.post("/maintenance/optimize", json=MEDIUM_JOB, headers={"Idempotency-Key": "once"})

    with Service(database_url, tmp_path) as first, Service(database_url, tmp_path, workers=0) as second:
        with ThreadPoolExecutor() as pool:
            answers = list(pool.map(send, [first, second]))
        assert answers[0].json()["id"] == answers[1].json()["id"]
        assert result_of(second.client, answers[0]) == undisturbed
        assert len(first.client.get("/jobs").json()["items"]) == 1
    assert times_logged("job started", first.log) == 1


def test_a_short_job_overtakes_a_long_one_and_cancelling_takes_its_work_away(database_url, tmp_path):
    with Service(database_url, tmp_path, workers=1) as service:
        long = under_way(service.client, LONG_JOB, progress=0)
        assert result_of(service.client, service.client.post("/maintenance/optimize", json=SHORT_JOB))["best"]
        assert status_of(service.client, long) == "running"
        assert service.client.post(long.headers["Location"] + "/cancel").json()["status"] == "cancelled"
        result_of(service.client, service.client.post("/maintenance/optimize", json=SHORT_JOB))
        with Database(database_url).read() as connection:
            assert connection.execute(job_chunks.select()).all() == []
        assert status_of(service.client, long) == "cancelled"


def test_serve_replaces_dead_workers_and_gives_up_on_a_job_that_keeps_killing_them(tmp_path):
    with empty_database("sqlite", tmp_path) as url, Service(url, tmp_path, workers=1) as service:
        started = service.client.post("/maintenance/optimize", json=LONG_JOB)
        for attempt in range(1, MAX_ATTEMPTS + 1):
            wait_until(lambda: times_logged("job started", service.log) == attempt)  # noqa: B023
            workers_of(service)[0].kill()
        job = finished(service.client, started)
        assert (job["status"], job["error"]["code"]) == ("failed", "worker_died")
        assert result_of(service.client, service.client.post("/maintenance/optimize", json=SHORT_JOB))["best"]


def test_serve_leaves_no_worker_behind_when_it_is_killed(tmp_path):
    with empty_database("sqlite", tmp_path) as url, Service(url, tmp_path) as service:
        workers = workers_of(service)
        under_way(service.client, LONG_JOB, progress=0)
        service.process.kill()
        assert len(workers) == 2
        wait_until(lambda: have_ended(workers))


def test_sigterm_answers_those_who_wait_and_ends_cleanly(tmp_path):
    with (
        empty_database("sqlite", tmp_path) as url,
        Service(url, tmp_path, workers=1) as service,
        ThreadPoolExecutor() as pool,
    ):
        workers = workers_of(service)
        waiting = pool.submit(
            service.client.post, "/maintenance/optimize", json=LONG_JOB, headers={"Prefer": "wait=300"}
        )
        wait_until(lambda: times_logged("job started", service.log))
        service.process.terminate()
        assert waiting.result().status_code == 202
        assert service.process.wait(60) == 0
        assert have_ended(workers)
    assert '"level":"error"' not in service.log.read_text()
