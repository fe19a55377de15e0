"""Opens the database for a command."""

from windram.jobs.queue import migrate_queue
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
    if upgrade or database.is_sqlite or migrate.is_new(database):
        migrate.upgrade(database)
    migrate.require_current(database)
    migrate_queue(database)
