"""The database goes away, turns read-only, fills up or is held by a frozen worker, under real processes."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import psutil
import psycopg
import pytest

from tests.support.databases import empty_database
from tests.support.farms import MEDIUM_JOB, SHORT_JOB
from tests.support.postgres import ThrowawayPostgres, postgres_programs
from tests.support.proxies import needs, pgbouncer
from tests.support.service import Service, finished, result_of, wait_until
from tests.support.workers import (
    TIMEOUT,
    extra_worker,
    have_ended,
    job_of,
    logged,
    patch_workers,
    rows_in_dbos,
    times_logged,
    under_way,
    workers_of,
)
from windram.store.database import SQLITE_LOG_BYTES

pytestmark = [
    pytest.mark.long,
    pytest.mark.skipif(not postgres_programs(), reason="Postgres is not installed"),
]

FANS = {"failures": [7200, 6480, 4320, 10080, 9360]}
TURBINE = [{"name": "T9"}]
# The first worker to get that far stops itself in the import's transaction, which holds the fleet's lock.
FREEZE_IN_AN_IMPORT = """
import os, signal
from windram.jobs.run import RunningJob
succeed = RunningJob.succeed
def freeze_once(job, connection, result):
    if not os.path.exists(marker := __file__ + ".frozen"):
        open(marker, "w").close()
        os.kill(os.getpid(), signal.SIGSTOP)
    succeed(job, connection, result)
RunningJob.succeed = freeze_once
"""
# SQLite then answers as it does on a full disk.
LITTLE_ROOM = """
import sqlalchemy
@sqlalchemy.event.listens_for(sqlalchemy.Engine, "connect")
def limit(connection, _record):
    pages = connection.execute("PRAGMA page_count").fetchone()[0]
    connection.execute(f"PRAGMA max_page_count = {pages + 200}")
"""


@pytest.fixture(scope="module")
def postgres():
    with ThrowawayPostgres() as server:
        yield server


@pytest.fixture
def postgres_url(postgres, tmp_path):
    with empty_database("postgres", tmp_path, postgres.url) as url:
        yield url


def execute(url, *statements):
    with psycopg.connect(url, autocommit=True) as connection:
        for statement in statements:
            connection.execute(statement)


def import_failures(client, fleet, rows=3, remark=""):
    client.put(f"/fleets/{fleet}", json={})
    lines = [f"T{row % 50},gearbox,2020-01-01 {row // 3000:02}:{row // 50 % 60:02},{remark}" for row in range(rows)]
    return client.post(
        f"/fleets/{fleet}/imports?kind=failures",
        content="\n".join(["turbine,component,occurred_at,description", *lines]),
        headers={"Content-Type": "text/csv"},
    )


def is_stopped(process):
    return psutil.Process(process.pid).status() == psutil.STATUS_STOPPED


def test_a_job_and_the_api_outlast_a_crash_of_postgres(tmp_path, undisturbed):
    with (
        ThrowawayPostgres() as postgres,
        Service(postgres.url, tmp_path, **TIMEOUT) as service,
        ThreadPoolExecutor() as pool,
    ):
        client, workers = service.client, workers_of(service)
        wait_until(lambda: times_logged("worker ready", service.log) == 2)
        waiting = pool.submit(client.post, "/maintenance/optimize", json=MEDIUM_JOB, headers={"Prefer": "wait=4"})
        wait_until(lambda: times_logged("job started", service.log))
        postgres.stop()
        # The sender learns of the job that was stored, and so does not send it again.
        started = waiting.result()
        assert (started.status_code, started.headers["Location"]) == (202, f"/jobs/{started.json()['id']}")
        for answer in (
            client.get("/health"),
            client.get("/jobs"),
            client.post("/maintenance/optimize", json=SHORT_JOB),
        ):
            assert (answer.status_code, answer.json()["code"]) == (503, "database_unavailable")
            assert answer.headers["Retry-After"] == "5"
        assert client.get("/health/live").status_code == client.post("/weibull/fit", json=FANS).status_code == 200
        assert "windram_database_up 0.0" in client.get("/metrics").text
        wait_until(lambda: times_logged("a worker's chore waits for the database", service.log))
        postgres.start()
        assert result_of(client, started) == undisturbed
        assert client.get("/health").status_code == 200
        assert workers_of(service) == workers
    assert times_logged("job succeeded", service.log) == 1


def test_a_read_only_postgres_refuses_writes_with_503_and_jobs_wait(postgres, postgres_url, tmp_path, undisturbed):
    def set_read_only(value):
        execute(postgres.url, f"ALTER SYSTEM SET default_transaction_read_only = {value}", "SELECT pg_reload_conf()")

    with Service(postgres_url, tmp_path, workers=1) as service:
        client = service.client
        started = under_way(client)
        set_read_only("on")
        try:
            wait_until(lambda: client.put("/fleets/north", json={}).is_error)
            for answer in (client.put("/fleets/north", json={}), client.post("/maintenance/optimize", json=SHORT_JOB)):
                assert (answer.status_code, answer.headers["Retry-After"]) == (503, "5")
                assert "read-only" in answer.json()["detail"]
            assert job_of(client, started)["status"] == "running"
            assert 'windram_database_errors_total{code="database_read_only"} 3.0' in client.get("/metrics").text
        finally:
            set_read_only("off")
        assert result_of(client, started) == undisturbed


@pytest.mark.parametrize("pooler", [nullcontext, pytest.param(pgbouncer, marks=needs("pgbouncer"))])
def test_an_import_whose_worker_froze_is_taken_over_and_starves_nobody(pooler, postgres_url, tmp_path):
    with pooler(postgres_url) as url, Service(url, tmp_path, workers=0) as service, ThreadPoolExecutor(40) as pool:
        client = service.client
        client.put("/fleets/south", json={})
        started = import_failures(client, "north")
        with extra_worker(url, tmp_path / "frozen.log", patch=FREEZE_IN_AN_IMPORT) as frozen:
            wait_until(lambda: is_stopped(frozen))
            writers = [pool.submit(client.post, "/fleets/north/turbines", json=TURBINE) for _ in range(40)]
            time.sleep(1)
            assert client.post("/fleets/south/turbines", json=TURBINE).status_code == 200
            assert not all(writer.done() for writer in writers)
            answers = {(writer.result().status_code, writer.result().headers["Retry-After"]) for writer in writers}
            assert answers == {(503, "5")}
            with extra_worker(url, tmp_path / "second.log"):
                assert result_of(client, started, 60)["rows_read"] == 3
                psutil.Process(frozen.pid).resume()
                wait_until(lambda: times_logged("job waits for the database", tmp_path / "frozen.log"))
                assert client.post("/fleets/north/turbines", json=TURBINE).status_code == 200
        assert client.get("/fleets/north").json()["failure_record_count"] == 3
        assert len(client.get("/fleets/north/imports").json()["items"]) == 1


def test_serve_replaces_a_worker_that_froze_with_sqlites_lock(sqlite_url, tmp_path):
    with patch_workers(Service(sqlite_url, tmp_path, workers=1, **TIMEOUT), tmp_path, FREEZE_IN_AN_IMPORT) as service:
        frozen = workers_of(service)
        assert result_of(service.client, import_failures(service.client, "north"))["rows_read"] == 3
        assert have_ended(frozen)
        assert times_logged("ending a frozen worker", service.log) == 1


@needs("pgbouncer")
def test_a_new_database_and_its_jobs_work_through_a_transaction_pooler(postgres_url, tmp_path, undisturbed):
    with pgbouncer(postgres_url) as url, Service(url, tmp_path) as service:
        started = service.client.post("/maintenance/optimize", json=MEDIUM_JOB)
        for attempt in range(8):
            assert result_of(service.client, import_failures(service.client, f"fleet-{attempt}"))["rows_read"] == 3
        assert result_of(service.client, started) == undisturbed
    assert '"level":"error"' not in service.log.read_text()


def stall_of(service, started, code):
    """Once it shows on the job, in the metrics and in the log."""
    stall = wait_until(lambda: job_of(service.client, started)["stall"])
    assert stall["code"] == code
    assert f'windram_jobs_stalled{{code="{code}"}} 1.0' in service.client.get("/metrics").text
    assert wait_until(lambda: logged("job is stalled", service.log))[0]["code"] == code
    return stall


def test_a_full_disk_shows_on_the_job_and_ends_it_in_time(sqlite_url, tmp_path):
    with Service(sqlite_url, tmp_path, workers=0, job_stall_seconds=5) as service:
        started = import_failures(service.client, "north", rows=2000, remark="0" * 1000)
        with extra_worker(sqlite_url, service.log, patch=LITTLE_ROOM, job_stall_seconds=5):
            stall = stall_of(service, started, "database_full")
            job = finished(service.client, started)
            assert (job["status"], job["error"]["code"], job["stall"]) == ("failed", "database_full", None)
            assert job["finished_at"] >= stall["fails_at"]
            assert service.client.get("/fleets/north").json()["failure_record_count"] == 0
            assert result_of(service.client, import_failures(service.client, "north"))["rows_read"] == 3


def obstruct(url, table, action):
    execute(
        url,
        f"CREATE OR REPLACE FUNCTION obstruct() RETURNS trigger AS $$ BEGIN {action}; RETURN NULL; END $$ "
        "LANGUAGE plpgsql",
        f"CREATE OR REPLACE TRIGGER obstruct BEFORE INSERT ON {table} EXECUTE FUNCTION obstruct()",
    )


def test_postgres_that_refuses_work_ends_the_job_unless_it_is_put_right(postgres_url, tmp_path):
    execute(postgres_url, f"ALTER DATABASE {postgres_url.rpartition('/')[2]} SET statement_timeout = '2s'")
    with Service(postgres_url, tmp_path, workers=1, job_stall_seconds=8) as service:
        client = service.client
        obstruct(postgres_url, "failure_records", "PERFORM pg_sleep(5)")
        started = import_failures(client, "north")
        stall_of(service, started, "database_timeout")
        assert finished(client, started)["error"]["code"] == "database_timeout"

        # DBOS drops a chunk whose outcome times out, and tries a full disk again without a word.
        for action in ("PERFORM pg_sleep(5)", "RAISE disk_full"):
            obstruct(postgres_url, "dbos.workflow_output", action)
            started = client.post("/maintenance/optimize", json=SHORT_JOB)
            wait_until(lambda: job_of(client, started)["stall"])  # noqa: B023
            execute(postgres_url, "DROP TRIGGER obstruct ON dbos.workflow_output")
            assert result_of(client, started)["best"]
        wait_until(lambda: rows_in_dbos(postgres_url) == 0)


def test_sqlites_log_shrinks_after_a_large_import(sqlite_url, tmp_path):
    log = tmp_path / "windram.db-wal"
    with Service(sqlite_url, tmp_path, workers=0) as service:
        started = import_failures(service.client, "north", rows=2500, remark="0" * 9000)
        assert log.stat().st_size > SQLITE_LOG_BYTES
        with extra_worker(sqlite_url, tmp_path / "worker.log"):
            assert result_of(service.client, started)["rows_read"] == 2500
            wait_until(lambda: log.stat().st_size <= SQLITE_LOG_BYTES)
