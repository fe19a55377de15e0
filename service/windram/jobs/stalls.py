"""Shows on a job that the database refuses its work, and ends the job if that lasts."""

import logging
from datetime import UTC, datetime, timedelta

from dbos import DBOS

from windram.errors import UnavailableError
from windram.jobs.chunks import job_of
from windram.jobs.failures import fail_job
from windram.store import jobs as stored
from windram.store.database import Database
from windram.store.outages import Outage, outage_of

log = logging.getLogger(__name__)


class Stalls:
    """Hears of errors from the driver itself, since DBOS tries its own writes again without telling the job."""

    def __init__(self, database: Database, limit_seconds: float) -> None:
        self._database = database
        self._limit = timedelta(seconds=limit_seconds)
        # By job: the latest refusal, and when the first came that is not stored yet.
        self._unstored: dict[str, tuple[Outage, datetime]] = {}

    def note(self, error: BaseException) -> None:
        """Called in the thread that met the error, which tells whose work it was."""
        outage = outage_of(error)
        if outage and outage.is_refusal and DBOS.workflow_id:
            job_id = job_of(DBOS.workflow_id)
            _, since = self._unstored.get(job_id, (outage, datetime.now(UTC)))
            self._unstored[job_id] = outage, since

    def store(self) -> None:
        """A full disk may refuse this too. It is then stored, and the job ended, as soon as there is room."""
        for job_id, (outage, since) in list(self._unstored.items()):
            with self._database.write() as connection:
                deadline = stored.note_stall(connection, job_id, outage.code, since + self._limit)
            if deadline is not None:
                log.warning("job is stalled", extra={"job_id": job_id, "code": outage.code, "fails_at": deadline})
                if deadline <= datetime.now(UTC):
                    advice = f"It did so for {self._limit.total_seconds():g} s. Put that right, then resend the job."
                    fail_job(self._database, job_id, UnavailableError(outage.code, f"{outage.cause} {advice}"))
            del self._unstored[job_id]
