"""A fleet's price of energy, and whether it plans again by itself."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("fleets", sa.Column("price_per_mwh", sa.Float))
    op.add_column("fleets", sa.Column("replan_automatically", sa.Boolean, nullable=False, server_default=sa.false()))
