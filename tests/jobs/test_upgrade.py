"""Jobs that an earlier release left running finish under this one."""

import subprocess

import pytest

from tests.contract.kept import RELEASES, restore
from tests.support.service import WINDRAM, Service, environment, result_of, wait_until
from tests.support.workers import TIMEOUT, rows_in_dbos
from windram.store.database import Database

pytestmark = pytest.mark.long

# As the first release leaves them when its worker is killed in the middle.
CUT_OFF = [
    "INSERT INTO workers VALUES ('killed', 1700000000)",
    "UPDATE jobs SET status = 'running', started_at = created_at, progress = 0.5 WHERE status = 'queued'",
    "UPDATE {dbos}workflow_status SET status = 'PENDING', executor_id = 'killed', recovery_attempts = 5 "
    "WHERE status = 'ENQUEUED'",
    "INSERT INTO job_chunks SELECT id, 0, 'run_trials', '', 'running', 'killed', 1, NULL FROM jobs "
    "WHERE status = 'running'",
]


def test_jobs_that_the_first_release_left_running_finish(database_url, tmp_path):
    job_ids = restore(RELEASES[0], database_url)["queued"]
    database = Database(database_url)
    with database.write() as connection:
        for statement in CUT_OFF:
            assert connection.exec_driver_sql(statement.format(dbos="" if database.is_sqlite else "dbos.")).rowcount
    database.close()
    subprocess.run([*WINDRAM, "migrate"], env=environment(database_url), check=True)
    with Service(database_url, tmp_path, workers=1, api_key="first-key", **TIMEOUT) as service:
        for job_id in job_ids:
            assert result_of(service.client, service.client.get(f"/jobs/{job_id}"))
        wait_until(lambda: rows_in_dbos(database_url) == 0)
