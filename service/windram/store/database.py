"""Connections and transactions, alike on SQLite and Postgres."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

import psycopg
from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, func, make_url, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from windram.errors import InvalidInputError

__all__ = ["Connection", "Database", "driver_message", "is_outage", "take_turn", "upsert_into"]

SQLITE_LOCK_WAIT_SECONDS = 60
POSTGRES_CONNECT_SECONDS = 3
POSTGRES_SILENCE_SECONDS = 20
_SQLITE_OUTAGES = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
# SQLSTATE classes: connection, deadlock or serialisation, resources, shutdown, system.
_POSTGRES_OUTAGES = ("08", "40", "53", "57", "58")


class Database:
    def __init__(self, url: str) -> None:
        self.url = _with_driver(url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.engine = _sqlite_engine(self.url) if self.is_sqlite else _postgres_engine(self.url)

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
            yield connection

    def ping(self) -> None:
        with self.read() as connection:
            connection.execute(select(1))

    def close(self) -> None:
        self.engine.dispose()


def upsert_into(connection: Connection, table: Table) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that has `on_conflict_do_update` and `on_conflict_do_nothing`."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def take_turn(connection: Connection, lock: int) -> None:
    """Wait for other write transactions that took the same lock. On SQLite all writers take turns already."""
    if connection.dialect.name != "sqlite":
        connection.execute(select(func.pg_advisory_xact_lock(lock)))


def is_outage(error: BaseException) -> bool:
    """Whether the database is away, full or busy, so that the same call may work later."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    if isinstance(cause, sqlite3.OperationalError):
        return cause.sqlite_errorcode & 0xFF in _SQLITE_OUTAGES
    if isinstance(cause, psycopg.OperationalError):
        return cause.sqlstate is None or cause.sqlstate[:2] in _POSTGRES_OUTAGES
    return isinstance(error, PoolTimeoutError) or (isinstance(error, DBAPIError) and error.connection_invalidated)


def driver_message(error: BaseException) -> str | None:
    """What the database or its driver said, without the statement; None for any other error."""
    return str(error.orig).strip() if isinstance(error, DBAPIError) else None


def _with_driver(text: str) -> URL:
    try:
        url = make_url(text)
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


def _sqlite_engine(url: URL) -> Engine:
    engine = create_engine(
        url, connect_args={"timeout": SQLITE_LOCK_WAIT_SECONDS}, pool_size=8, max_overflow=-1, hide_parameters=True
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA foreign_keys = ON")

    return engine


def _postgres_engine(url: URL) -> Engine:
    return create_engine(
        url,
        # Without these, a call to a server that vanished from the network waits for a quarter of an hour or more.
        connect_args={
            "connect_timeout": POSTGRES_CONNECT_SECONDS,
            "keepalives_idle": POSTGRES_SILENCE_SECONDS // 2,
            "keepalives_interval": POSTGRES_SILENCE_SECONDS // 4,
            "tcp_user_timeout": POSTGRES_SILENCE_SECONDS * 1000,
        },
        pool_pre_ping=True,
        pool_size=5,
        max_overflow=10,
        hide_parameters=True,
    )
