"""The questions that imports leave open, and the digest of each imported file."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("imports", sa.Column("file_digest", sa.String))
    op.create_table(
        "import_questions",
        sa.Column("fleet", sa.String, sa.ForeignKey("fleets.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("import_id", sa.BigInteger, primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("question", sa.Text, nullable=False),
        sa.Column("record_ids", sa.LargeBinary),
        sa.Column("is_open", sa.Boolean, nullable=False),
    )
