"""Chunks become DBOS workflows; jobs note the crashes that they met, and a database that refuses their work."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    # A job that was running computes its chunks again.
    op.drop_table("job_chunks")
    op.add_column("jobs", sa.Column("stall_code", sa.String))
    op.add_column("jobs", sa.Column("stall_deadline", sa.DateTime(timezone=True)))
    op.create_table(
        "job_crashes",
        sa.Column("job_id", sa.String, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("worker_id", sa.String, primary_key=True),
        sa.Column("blamed", sa.Boolean, nullable=False),
    )
