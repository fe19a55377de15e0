"""Brings a database to the schema of this release, and refuses one from a later release."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, inspect

from windram.errors import ConflictError
from windram.store.database import Database, take_turn

_PACKAGE = Path(__file__).resolve().parents[1]
# Inside the package in a wheel, at the root of the project in a checkout.
MIGRATIONS = next(path for path in (_PACKAGE / "migrations", _PACKAGE.parents[1] / "migrations") if path.is_dir())
_MIGRATION_LOCK = 0x77696E64


def upgrade(database: Database) -> None:
    """Apply what is missing, in one transaction. Processes that start together take turns."""
    with database.write() as connection:
        take_turn(connection, _MIGRATION_LOCK)
        _known_revision(connection)
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        command.upgrade(config, "head")


def is_new(database: Database) -> bool:
    with database.read() as connection:
        return _known_revision(connection) is None


def has_queue_tables(database: Database) -> bool:
    with database.read() as connection:
        return inspect(connection).has_table("workflow_status", schema=None if database.is_sqlite else "dbos")


def require_current(database: Database) -> None:
    with database.read() as connection:
        revision = _known_revision(connection)
    head = ScriptDirectory(MIGRATIONS).get_current_head()
    if revision != head:
        raise ConflictError(
            "database_outdated",
            f"The database is at schema revision {revision or 'none'} and this windram needs {head}. "
            "Back it up, then run `windram migrate`.",
        )


def _known_revision(connection: Connection) -> str | None:
    revision = MigrationContext.configure(connection).get_current_revision()
    known = {script.revision for script in ScriptDirectory(MIGRATIONS).walk_revisions()}
    if revision is not None and revision not in known:
        raise ConflictError(
            "database_too_new",
            f"The database is at schema revision {revision}, which is newer than this windram. "
            "Upgrade windram, or restore a backup made with this release.",
        )
    return revision
