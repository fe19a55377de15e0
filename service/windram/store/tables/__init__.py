"""Table definitions, one module for each family. Importing a module adds its tables to the metadata."""

from sqlalchemy import MetaData

from windram.store.tables import fleets, jobs, keys, plans, production, webhooks
from windram.store.tables.base import metadata

__all__ = ["all_tables", "fleets", "jobs", "keys", "plans", "production", "webhooks"]


def all_tables() -> MetaData:
    """The metadata with every family's tables in it."""
    return metadata
