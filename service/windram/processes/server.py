"""`windram serve`: the API and its local workers."""

import gc
import logging
import os
import signal
import socket
import threading
import time
from types import FrameType

import uvicorn
from fastapi import FastAPI

from windram.api.access import is_loopback
from windram.api.app import create_app
from windram.errors import ConflictError, ForbiddenError
from windram.processes.database import open_database
from windram.processes.http_protocol import HttpProtocol
from windram.processes.supervisor import Supervisor
from windram.settings import Settings
from windram.store import keys, workers
from windram.store.database import Database, is_outage
from windram.warm_up import warm_up

GRACE_SECONDS = 20

log = logging.getLogger(__name__)


class _Server(uvicorn.Server):
    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        # Lets the requests that wait for a job answer now.
        self.config.app.state.stopping = True  # type: ignore[union-attr]
        super().handle_exit(sig, frame)


def serve(settings: Settings, *, host: str, port: int, local_workers: int, demo: bool) -> None:
    database = open_database(settings)
    _require_key_beyond_loopback(settings, database, host)
    listener = _listen(host, port)
    app = create_app(settings)
    app.state.started = False
    config = uvicorn.Config(
        app,
        http=HttpProtocol,
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=GRACE_SECONDS,
    )
    server = _Server(config)
    # After a graceful stop uvicorn raises the signal again, which by default would end this process before its workers.
    for stop in (signal.SIGTERM, signal.SIGINT):
        signal.signal(stop, server.handle_exit)
    with Supervisor(database, local_workers, settings.worker_timeout_seconds) as supervisor:
        app.state.queue.on_submit = supervisor.tell_of_new_job
        url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}{settings.root_path}"
        threading.Thread(target=_finish_starting, args=(app, database, supervisor, url, demo), daemon=True).start()
        server.run([listener])


def _require_key_beyond_loopback(settings: Settings, database: Database, host: str) -> None:
    with database.read() as connection:
        if not (is_loopback(host) or settings.api_key or keys.keys_by_digest(connection)):
            raise ForbiddenError(
                "key_required",
                f"With no key, windram listens on loopback only, not on {host!r}. "
                "Set WINDRAM_API_KEY, or run `windram keys create NAME`.",
            )


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        detail = f"Cannot listen on {host}:{port}: {error.strerror}. Choose another with --host or --port."
        raise ConflictError("cannot_listen", detail) from None


def _finish_starting(app: FastAPI, database: Database, supervisor: Supervisor, url: str, demo: bool) -> None:
    """Runs beside the server, so that `/health/live` answers meanwhile."""
    print(f"windram is starting on {url}.", flush=True)
    try:
        if demo:
            from windram.analyses.demo import load_demo

            load_demo(database)
        while not _all_beating(database, supervisor.worker_ids()):
            time.sleep(0.1)
    except Exception:
        log.exception("windram could not start")
        os._exit(1)
    # What is loaded by now stays, and walking it would make each full collection a pause of many requests.
    gc.freeze()
    app.state.started = True
    print(f"windram is ready.\n  page:     {url}/\n  API docs: {url}/docs", flush=True)
    # Local workers compile at a lower priority, and without slowing the requests that this process answers.
    warm_up(after_others=bool(supervisor.worker_ids()))
    gc.freeze()


def _all_beating(database: Database, worker_ids: set[str]) -> bool:
    try:
        with database.read() as connection:
            return worker_ids <= workers.silent_seconds(connection).keys()
    except Exception as error:
        if not is_outage(error):
            raise
        return False
