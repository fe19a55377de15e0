"""A fleet's production, by column, with one turbine's calendar year (UTC) in each row."""

from sqlalchemy import BigInteger, Column, ForeignKey, Index, Integer, LargeBinary, Table

from windram.store.tables.base import RowId, UtcTime, metadata
from windram.store.tables.fleets import fleets

production_blocks = Table(
    "production_blocks",
    metadata,
    Column("fleet", ForeignKey(fleets.c.id, ondelete="CASCADE"), primary_key=True),
    Column("turbine_id", BigInteger, primary_key=True),
    Column("year", Integer, primary_key=True),
    Column("row_count", Integer, nullable=False),
    # The length of all its rows together.
    Column("minutes", Integer, nullable=False),
    Column("started_at", UtcTime, nullable=False),
    Column("ended_at", UtcTime, nullable=False),
    Column("parquet", LargeBinary, nullable=False),
)

# What each import said of a block, so that any one of them can be taken back.
production_versions = Table(
    "production_versions",
    metadata,
    Column("number", RowId, primary_key=True),
    Column("fleet", ForeignKey(fleets.c.id, ondelete="CASCADE"), nullable=False),
    Column("turbine_id", BigInteger, nullable=False),
    Column("year", Integer, nullable=False),
    # Null: rows that a caller wrote directly.
    Column("import_id", BigInteger),
    # Null while this is the block's only version, and so equal to it.
    Column("parquet", LargeBinary),
    Index(None, "fleet", "turbine_id", "year"),
)
