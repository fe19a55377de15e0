"""Connections and transactions, alike on SQLite and Postgres."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, func, make_url, select, text
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import ArgumentError

from windram.errors import InvalidInputError
from windram.store.outages import READ_ONLY, is_outage, outage_of

__all__ = ["Connection", "Database", "is_outage", "take_turn", "upsert_into"]

SQLITE_LOCK_WAIT_SECONDS = 60
SQLITE_LOG_BYTES = 16 * 2**20
POSTGRES_CONNECT_SECONDS = 3
POSTGRES_SILENCE_SECONDS = 20
REQUEST_LOCK_WAIT_SECONDS = 5
REQUEST_IDLE_SECONDS = 60

# `requests`: someone waits for the answer. `jobs`: a worker's jobs. `queues`: DBOS and the heartbeat.
Use = Literal["commands", "requests", "jobs", "queues"]

# For the transaction only, which a pooler allows, and only where the server's owner has set no limit.
_BOUND_WAITS = text(
    "SELECT set_config(name, seconds || 's', true) FROM (VALUES "
    f"('lock_timeout', {REQUEST_LOCK_WAIT_SECONDS}), ('idle_in_transaction_session_timeout', {REQUEST_IDLE_SECONDS})"
    ") AS limits (name, seconds) WHERE current_setting(name) = '0'"
)
_END_TRANSACTIONS = text(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() "
    "AND usename = session_user AND xact_start IS NOT NULL AND right(application_name, length(:ending)) = :ending"
)


class Database:
    """A pool of connections. The last 12 characters of `session_tag` end their `application_name` on Postgres."""

    def __init__(self, url: str, use: Use = "commands", *, session_tag: str = "") -> None:
        self.url = _with_driver(url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.engine = _sqlite_engine(self.url, use) if self.is_sqlite else _postgres_engine(self.url, use, session_tag)
        self._use = use
        self._error_listener: Callable[[BaseException], None] = lambda _: None

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One snapshot for all the queries inside."""
        with self.engine.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """A transaction that commits whole or not at all."""
        with self.engine.begin() as connection:
            if self.is_sqlite:
                # A reader that turns writer fails at once if another wrote meanwhile; this waits its turn.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif self._use == "requests":
                connection.execute(_BOUND_WAITS)
            try:
                yield connection
            except Exception as error:
                # SQLAlchemy does not see the errors of a bulk copy.
                self._error_listener(error)
                raise

    def ping(self) -> None:
        with self.read() as connection:
            connection.execute(select(1))

    def on_error(self, listener: Callable[[BaseException], None]) -> None:
        """Call `listener` with each error of the driver, in the thread that meets it, even if a library retries."""
        self._error_listener = listener
        event.listen(self.engine, "handle_error", lambda context: listener(context.original_exception))

    def end_transactions_of(self, session_tag: str) -> None:
        """Roll back what another process has under way, which frees its locks. SQLite has no way to do so."""
        if not self.is_sqlite:
            with self.engine.begin() as connection:
                connection.execute(_END_TRANSACTIONS, {"ending": _name_ending(session_tag)})

    def shrink_log(self) -> None:
        """Let the next write cut SQLite's log down, also after a large transaction that was rolled back."""
        log = Path(f"{self.url.database}-wal")
        if self.is_sqlite and log.exists() and log.stat().st_size > SQLITE_LOG_BYTES:
            with self.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").all()

    def close(self) -> None:
        self.engine.dispose()


def upsert_into(connection: Connection, table: Table) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that has `on_conflict_do_update` and `on_conflict_do_nothing`."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def take_turn(connection: Connection, lock: int) -> None:
    """Wait for other write transactions that took the same lock. On SQLite all writers take turns already."""
    if connection.dialect.name != "sqlite":
        connection.execute(select(func.pg_advisory_xact_lock(lock)))


def _with_driver(given: str) -> URL:
    try:
        url = make_url(given)
    except (ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url and url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    # The text may hold a password, so it is not repeated.
    raise InvalidInputError(
        "invalid_database_url", "The database URL must be postgresql://user:password@host/name or sqlite:///file.db."
    )


def _name_ending(session_tag: str) -> str:
    return f" {session_tag[-12:]}"


def _sqlite_engine(url: URL, use: Use) -> Engine:
    defaults = {} if "timeout" in url.query else {"timeout": SQLITE_LOCK_WAIT_SECONDS}
    engine = create_engine(url, connect_args=defaults, pool_size=8, max_overflow=-1, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute(f"PRAGMA journal_size_limit = {SQLITE_LOG_BYTES}")
        connection.execute("PRAGMA foreign_keys = ON")
        if use == "queues":
            # A power cut may then lose the last chunks, which are computed again. It cannot corrupt the file.
            connection.execute("PRAGMA synchronous = NORMAL")

    return engine


def _postgres_engine(url: URL, use: Use, session_tag: str) -> Engine:
    # Without these, a call to a server that vanished from the network waits for a quarter of an hour or more.
    defaults = {
        "connect_timeout": os.environ.get("PGCONNECT_TIMEOUT") or POSTGRES_CONNECT_SECONDS,
        "keepalives_idle": POSTGRES_SILENCE_SECONDS // 2,
        "keepalives_interval": POSTGRES_SILENCE_SECONDS // 4,
        "tcp_user_timeout": POSTGRES_SILENCE_SECONDS * 1000,
    }
    name = url.query.get("application_name") or os.environ.get("PGAPPNAME") or "windram"
    engine = create_engine(
        url,
        connect_args={
            **{option: value for option, value in defaults.items() if option not in url.query},
            # Postgres keeps 63 bytes of it.
            "application_name": f"{name:.40}{_name_ending(session_tag)}" if session_tag else name,
            # A pooler may give each transaction another session, which knows no prepared statement.
            "prepare_threshold": None,
        },
        # A worker tries again anyway, and a ping would double its transactions.
        pool_pre_ping=use in ("commands", "requests"),
        pool_size=6 if use == "queues" else 5,
        max_overflow=0 if use == "queues" else 10,
        hide_parameters=True,
    )

    @event.listens_for(engine, "handle_error")
    def reconnect_if_read_only(context: ExceptionContext) -> None:
        # After a failover the pool still leads to the old primary, and a new connection to the new one.
        if outage_of(context.original_exception) is READ_ONLY:
            context.is_disconnect = True

    return engine
