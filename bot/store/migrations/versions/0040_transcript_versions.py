"""Finds the transcripts that have changed last."""

from alembic import op

revision = "0040"
down_revision = "0039"


def upgrade() -> None:
    op.create_index(op.f("ix_transcripts_version"), "transcripts", ["version"])
