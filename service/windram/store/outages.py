"""Tells a database that cannot serve just now from a fault of our own, and says why it cannot."""

import sqlite3
from dataclasses import dataclass

import psycopg
from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError


@dataclass(frozen=True)
class Outage:
    """A reason why the same call may work later."""

    code: str
    cause: str
    # The database is there and turns this work down, so waiting may never help.
    is_refusal: bool = False


UNREACHABLE = Outage("database_unreachable", "The database is unreachable or busy.")
READ_ONLY = Outage("database_read_only", "The database is read-only, as during a failover.")
LOCKED = Outage("database_locked", "Another writer holds a lock that this needs.", is_refusal=True)
FULL = Outage("database_full", "The database's disk is full.", is_refusal=True)
TIMED_OUT = Outage(
    "database_timeout", "The database cancelled the work, as its statement_timeout does.", is_refusal=True
)
FAILING = Outage("database_failing", "The database has run out of memory, or cannot use its files.", is_refusal=True)
OUTAGES = (UNREACHABLE, READ_ONLY, LOCKED, FULL, TIMED_OUT, FAILING)

_SQLITE = {
    # SQLite has one writer at a time, so a wait for it is a matter of course.
    sqlite3.SQLITE_BUSY: UNREACHABLE,
    sqlite3.SQLITE_CANTOPEN: UNREACHABLE,
    sqlite3.SQLITE_READONLY: READ_ONLY,
    sqlite3.SQLITE_FULL: FULL,
    sqlite3.SQLITE_IOERR: FAILING,
}
# By SQLSTATE, or else by its class: connection, deadlock or serialisation, resources, shutdown, system.
_POSTGRES = {
    "25006": READ_ONLY,
    "25P03": TIMED_OUT,
    "25P04": TIMED_OUT,
    "53100": FULL,
    "53300": UNREACHABLE,
    "55P03": LOCKED,
    "57014": TIMED_OUT,
    "08": UNREACHABLE,
    "40": UNREACHABLE,
    "53": FAILING,
    "57": UNREACHABLE,
    "58": FAILING,
}


def outage_of(error: BaseException) -> Outage | None:
    cause = error.orig if isinstance(error, DBAPIError) else error
    if isinstance(cause, sqlite3.OperationalError):
        return _SQLITE.get(cause.sqlite_errorcode & 0xFF)
    if isinstance(cause, psycopg.Error) and (state := cause.sqlstate):
        if outage := _POSTGRES.get(state) or _POSTGRES.get(state[:2]):
            return outage
    elif isinstance(cause, psycopg.OperationalError | PoolTimeoutError):
        return UNREACHABLE
    return UNREACHABLE if isinstance(error, DBAPIError) and error.connection_invalidated else None


def is_outage(error: BaseException) -> bool:
    """Whether the database is away, full or busy, so that the same call may work later."""
    return outage_of(error) is not None


def driver_message(error: BaseException) -> str | None:
    """What the database or its driver said, without the statement; None for any other error."""
    if isinstance(error, DBAPIError):
        return str(error.orig).strip()
    return str(error).strip() if isinstance(error, sqlite3.Error | psycopg.Error) else None
