"""Alembic's entry point. `windram migrate` passes in a connection whose transaction it owns."""

from alembic import context

from windram.store.tables import all_tables

context.configure(connection=context.config.attributes["connection"], target_metadata=all_tables())
context.run_migrations()
