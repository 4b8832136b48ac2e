"""A large meeting's running totals, kept for the next start."""

import sqlalchemy as sa
from alembic import op

revision = "0039"
down_revision = "0038"


def upgrade() -> None:
    op.create_table(
        "running_totals",
        sa.Column("meeting_id", sa.Integer(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.Column("seal", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["meeting_id"], ["meetings.id"], name=op.f("fk_running_totals_meeting_id")),
        sa.PrimaryKeyConstraint("meeting_id", name=op.f("pk_running_totals")),
    )
