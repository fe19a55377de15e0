"""What a worker's process turns into when it stops cleanly: `python -m windram.processes.sign_off WORKER_ID`."""

import sys
import threading
from contextlib import suppress

from windram.processes.worker import SIGN_OFF_SECONDS
from windram.settings import Settings
from windram.store import workers
from windram.store.database import Database


def sign_off(worker_id: str) -> None:
    """Others then take over its work at once, and blame no job."""
    # Failing that, its heartbeat runs out.
    with suppress(Exception), Database(Settings().database_url.get_secret_value()).write() as connection:
        workers.forget_workers(connection, [worker_id])


if __name__ == "__main__":
    signing_off = threading.Thread(target=sign_off, args=(sys.argv[1],), daemon=True)
    signing_off.start()
    signing_off.join(SIGN_OFF_SECONDS)
