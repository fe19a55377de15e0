"""Opens the database for a command."""

from windram.jobs.workflows import migrate_queue
from windram.logs import configure_logs
from windram.settings import Settings
from windram.store import migrate
from windram.store.database import Database


def open_database(settings: Settings, *, upgrade: bool = False) -> Database:
    database = Database(settings.database_url.get_secret_value())
    configure_logs(settings, database.url.password)
    prepare(database, upgrade=upgrade)
    return database


def prepare(database: Database, *, upgrade: bool = False) -> None:
    """A new or embedded database is migrated. A shared one waits for `upgrade`: other processes may still use it."""
    upgrade = upgrade or database.is_sqlite or migrate.is_new(database)
    if upgrade:
        migrate.upgrade(database)
    migrate.require_current(database)
    # Not at each start: DBOS does this on connections of its own, whose session settings a pooler would hand on.
    if upgrade or not migrate.has_queue_tables(database):
        migrate_queue(database)
