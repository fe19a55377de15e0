"""Real processes are stopped, killed and frozen. Each job must end once, as if undisturbed."""

from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from tests.support.farms import LONG_JOB, MEDIUM_JOB, SHORT_JOB
from tests.support.service import Service, finished, result_of, wait_until
from tests.support.workers import (
    TIMEOUT,
    extra_worker,
    have_ended,
    job_of,
    logged,
    patch_workers,
    rows_in_dbos,
    rows_of,
    times_logged,
    under_way,
    workers_of,
)
from windram.jobs.crashes import CRASHES_TO_FAIL
from windram.store.database import Database

pytestmark = pytest.mark.long

DONE_CHUNKS = "SELECT workflow_uuid, executor_id FROM {dbos}workflow_status WHERE status = 'SUCCESS'"
# As when the kernel ends a process that has run out of memory.
DEADLY_SEED = """
import os, signal
from windram.methods.maintenance.long_run import trials
harmless = trials.run_trial
def deadly(farm, trial, seed):
    return os.kill(os.getpid(), signal.SIGKILL) if seed == 666 else harmless(farm, trial, seed)
trials.run_trial = deadly
"""


def test_another_worker_finishes_the_job_of_a_killed_one_and_keeps_its_chunks(database_url, tmp_path, undisturbed):
    logs = tmp_path / "first.log", tmp_path / "second.log"
    with Service(database_url, tmp_path, workers=0) as service, extra_worker(database_url, logs[0]) as first:
        started = under_way(service.client)
        first.kill()
        done, progress = set(rows_of(database_url, DONE_CHUNKS)), job_of(service.client, started)["progress"]
        with extra_worker(database_url, logs[1]):
            wait_until(lambda: job_of(service.client, started)["progress"] > progress)
            assert done and done <= set(rows_of(database_url, DONE_CHUNKS))
            assert result_of(service.client, started) == undisturbed
            wait_until(lambda: times_logged("job succeeded", logs[1]))
    assert (times_logged("job started", *logs), times_logged("job succeeded", *logs)) == (2, 1)


def test_a_frozen_worker_that_wakes_does_not_end_the_job_again(database_url, tmp_path, undisturbed):
    logs = tmp_path / "first.log", tmp_path / "second.log"
    with Service(database_url, tmp_path, workers=0) as service, extra_worker(database_url, logs[0]) as first:
        started = under_way(service.client)
        # Between two of its writes: on SQLite, only a process's end frees a lock that it holds.
        with Database(database_url).write():
            psutil.Process(first.pid).suspend()
            wait_until(lambda: psutil.Process(first.pid).status() == psutil.STATUS_STOPPED)
        with extra_worker(database_url, logs[1]):
            wait_until(lambda: times_logged("job started", logs[1]))
            psutil.Process(first.pid).resume()
            assert result_of(service.client, started) == undisturbed
            wait_until(lambda: times_logged("job succeeded", *logs))
            wait_until(lambda: rows_in_dbos(database_url) == 0)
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


def test_a_short_job_overtakes_a_long_one_and_cancelling_takes_its_chunks_away(database_url, tmp_path):
    with Service(database_url, tmp_path, workers=1) as service:
        long = under_way(service.client, LONG_JOB, progress=0)
        parents = rows_of(database_url, "SELECT parent_workflow_id FROM {dbos}workflow_status WHERE name = 'run_chunk'")
        assert set(parents) == {(long.json()["id"],)}
        assert result_of(service.client, service.client.post("/maintenance/optimize", json=SHORT_JOB))["best"]
        assert job_of(service.client, long)["status"] == "running"
        assert service.client.post(long.headers["Location"] + "/cancel").json()["status"] == "cancelled"
        wait_until(lambda: rows_in_dbos(database_url) == 0)
        result_of(service.client, service.client.post("/maintenance/optimize", json=SHORT_JOB))
        assert job_of(service.client, long)["status"] == "cancelled"
    assert '"level":"error"' not in service.log.read_text()


def test_retention_leaves_nothing_of_an_old_job(sqlite_url, tmp_path):
    with Service(sqlite_url, tmp_path, workers=1) as service:
        result_of(service.client, service.client.post("/maintenance/optimize", json=SHORT_JOB))
    with extra_worker(sqlite_url, tmp_path / "worker.log", job_retention_days=1e-6):
        wait_until(lambda: not rows_of(sqlite_url, "SELECT id FROM jobs") and rows_in_dbos(sqlite_url) == 0)


def test_clean_restarts_never_count_against_a_job(sqlite_url, tmp_path):
    with Service(sqlite_url, tmp_path, workers=0) as service:
        started = service.client.post("/maintenance/optimize", json=LONG_JOB)
        for restart in range(CRASHES_TO_FAIL + 1):
            log = tmp_path / f"{restart}.log"
            # So long that only a sign-off can hand the job on.
            with extra_worker(sqlite_url, log, worker_timeout_seconds=600) as worker:
                wait_until(lambda: times_logged("job started", log))  # noqa: B023
                worker.terminate()
                assert worker.wait(60) == 0
        assert job_of(service.client, started)["status"] == "running"
        assert rows_of(sqlite_url, "SELECT * FROM job_crashes") == rows_of(sqlite_url, "SELECT * FROM workers") == []


def test_a_job_that_kills_its_workers_fails_alone(sqlite_url, tmp_path, undisturbed):
    with patch_workers(Service(sqlite_url, tmp_path, workers=1), tmp_path, DEADLY_SEED) as service:
        innocent = under_way(service.client, progress=0)
        deadly = service.client.post("/maintenance/optimize", json=SHORT_JOB | {"seed": 666})
        job = finished(service.client, deadly)
        assert (job["status"], job["error"]["code"]) == ("failed", "worker_died")
        assert result_of(service.client, innocent) == undisturbed
        apart = {line["job_id"] for line in logged("job is set apart after crashes", service.log)}
        assert apart == {innocent.json()["id"], job["id"]}
        assert rows_of(sqlite_url, "SELECT DISTINCT job_id FROM job_crashes WHERE blamed") == [(job["id"],)]
        wait_until(lambda: rows_in_dbos(sqlite_url) == 0)


def test_serve_leaves_no_worker_behind_when_it_is_killed(sqlite_url, tmp_path):
    with Service(sqlite_url, tmp_path) as service:
        workers = workers_of(service)
        under_way(service.client, LONG_JOB, progress=0)
        service.process.kill()
        assert len(workers) == 2
        wait_until(lambda: have_ended(workers))


def test_sigterm_answers_those_who_wait_and_ends_cleanly(sqlite_url, tmp_path):
    with (
        Service(sqlite_url, tmp_path, workers=1) as service,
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
