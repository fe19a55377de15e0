"""A fleet's production."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "production_blocks",
        sa.Column("fleet", sa.String, sa.ForeignKey("fleets.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("turbine_id", sa.BigInteger, primary_key=True),
        sa.Column("year", sa.Integer, primary_key=True),
        sa.Column("row_count", sa.Integer, nullable=False),
        sa.Column("minutes", sa.Integer, nullable=False),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("ended_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("parquet", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "production_versions",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), primary_key=True),
        sa.Column("fleet", sa.String, sa.ForeignKey("fleets.id", ondelete="CASCADE"), nullable=False),
        sa.Column("turbine_id", sa.BigInteger, nullable=False),
        sa.Column("year", sa.Integer, nullable=False),
        sa.Column("import_id", sa.BigInteger),
        sa.Column("parquet", sa.LargeBinary),
    )
    op.create_index(
        "ix_production_versions_fleet_turbine_id_year", "production_versions", ["fleet", "turbine_id", "year"]
    )
