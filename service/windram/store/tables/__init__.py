"""Table definitions, one module per family."""

from sqlalchemy import MetaData

from windram.discovery import modules_of
from windram.store.tables.base import metadata


def all_tables() -> MetaData:
    """The metadata with every family's tables in it."""
    modules_of(__name__)
    return metadata
