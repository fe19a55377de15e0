"""Worker processes, and what a test can see of their work."""

import json
import subprocess
from contextlib import contextmanager

import psutil
from sqlalchemy import text

from tests.support.farms import MEDIUM_JOB
from tests.support.service import WINDRAM, environment, wait_until
from windram.store.database import Database

TIMEOUT = {"worker_timeout_seconds": 4}


@contextmanager
def extra_worker(database_url, log, *, patch=None, **settings):
    variables = environment(database_url, **TIMEOUT | settings)
    with log.open("ab") as output:
        worker = subprocess.Popen(
            [*WINDRAM, "worker"], env=_patched(variables, log.parent, patch) if patch else variables, stderr=output
        )
    try:
        wait_until(lambda: "worker ready" in log.read_text() or worker.poll() is not None, 300)
        assert worker.poll() is None, log.read_text()
        yield worker
    finally:
        worker.kill()
        worker.wait()


def under_way(client, body=MEDIUM_JOB, progress=0.05):
    started = client.post("/maintenance/optimize", json=body)
    wait_until(lambda: job_of(client, started)["progress"] > progress, 120)
    return started


def job_of(client, started):
    return client.get(f"/jobs/{started.json()['id']}").json()


def logged(message, *logs):
    lines = [line for log in logs for line in log.read_text().split("\n")[:-1] if line.startswith("{")]
    return [line for line in map(json.loads, lines) if line["message"] == message]


def times_logged(message, *logs):
    return len(logged(message, *logs))


def workers_of(service):
    return psutil.Process(service.process.pid).children()


def have_ended(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))


def rows_of(database_url, query):
    """`{dbos}` in the query stands for the prefix of DBOS's tables."""
    database = Database(database_url)
    with database.read() as connection:
        rows = connection.execute(text(query.format(dbos="" if database.is_sqlite else "dbos."))).all()
    database.close()
    return rows


def rows_in_dbos(database_url):
    tables = ("workflow_status", "workflow_input", "workflow_output", "operation_outputs")
    counts = " + ".join(f"(SELECT count(*) FROM {{dbos}}{table})" for table in tables)
    return rows_of(database_url, f"SELECT {counts}")[0][0]


def patch_workers(service, folder, code):
    service.environment = _patched(service.environment, folder, code)
    return service


def _patched(variables, folder, code):
    """The environment in which a worker runs `code` first, as Python runs any `sitecustomize`."""
    indented = code.replace("\n", "\n    ")
    (folder / "sitecustomize.py").write_text(f"import sys\nif 'worker' in sys.orig_argv:\n    {indented}\n")
    return variables | {"PYTHONPATH": f"{folder}:{variables.get('PYTHONPATH', '')}".rstrip(":")}
