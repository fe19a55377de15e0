from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from windram.errors import ConflictError, InvalidInputError
from windram.jobs.workflows import migrate_queue
from windram.store import migrate
from windram.store.database import Database
from windram.store.tables import all_tables


def test_migrations_give_the_tables_that_the_code_declares(database):
    with database.read() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": True, "compare_server_default": True})
        assert compare_metadata(context, all_tables()) == []


def test_the_queues_tables_share_no_name_with_ours(database_url):
    database = Database(database_url)
    migrate_queue(database)
    migrate.upgrade(database)
    migrate.require_current(database)
    assert not migrate.is_new(database)


def test_processes_that_start_together_take_turns(database_url):
    databases = [Database(database_url) for _ in range(3)]
    databases[0].ping()
    with ThreadPoolExecutor() as pool:
        list(pool.map(migrate.upgrade, databases))
    assert not migrate.is_new(databases[0])


@pytest.mark.parametrize("call", [migrate.upgrade, migrate.require_current, migrate.is_new])
def test_a_database_of_a_later_release_is_refused(database, call):
    with database.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(ConflictError, match="newer than this windram"):
        call(database)


def test_an_older_database_says_what_to_run(database):
    with database.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '0001'")
    with pytest.raises(ConflictError, match="windram migrate"):
        migrate.require_current(database)


@pytest.mark.parametrize("url", ["mysql://user:hunter2@host/db", "hunter2", "sqlite://", "postgresql://h:hunter2/db"])
def test_a_bad_url_is_refused_without_repeating_it(url):
    with pytest.raises(InvalidInputError) as refusal:
        Database(url)
    assert "hunter2" not in refusal.value.detail
