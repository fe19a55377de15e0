"""Jobs, their uploads, and the workers that run them."""

from sqlalchemy import Boolean, Column, Float, ForeignKey, Integer, LargeBinary, String, Table, Text, UniqueConstraint

from windram.store.tables.base import RowId, UtcTime, metadata

jobs = Table(
    "jobs",
    metadata,
    Column("number", RowId, primary_key=True),
    Column("id", String, nullable=False, unique=True),
    Column("kind", String, nullable=False),
    Column("status", String, nullable=False, index=True),
    Column("fleet", String, index=True),
    # The id of the key that sent it; empty while the service has no keys.
    Column("owner", String, nullable=False),
    Column("idempotency_key", String),
    Column("fingerprint", String, nullable=False),
    Column("service_version", String, nullable=False),
    Column("progress", Float, nullable=False),
    # JSON, kept as text so that it comes back to the digit.
    Column("request", Text, nullable=False),
    Column("result", Text),
    Column("error", Text),
    Column("created_at", UtcTime, nullable=False),
    Column("started_at", UtcTime),
    Column("finished_at", UtcTime),
    # While the database refuses its work: why, and when the job gives up.
    Column("stall_code", String),
    Column("stall_deadline", UtcTime),
    UniqueConstraint("owner", "idempotency_key"),
)

job_uploads = Table(
    "job_uploads",
    metadata,
    Column("job_id", ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("piece", Integer, primary_key=True),
    Column("content", LargeBinary, nullable=False),
)

# The workers that crashed while they worked on a job.
job_crashes = Table(
    "job_crashes",
    metadata,
    Column("job_id", ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("worker_id", String, primary_key=True),
    # Whether the job is the likely cause.
    Column("blamed", Boolean, nullable=False),
)

workers = Table(
    "workers",
    metadata,
    Column("id", String, primary_key=True),
    # Seconds since 1970 on the database's clock, since machines' clocks differ.
    Column("seen_at_seconds", Float, nullable=False),
)
