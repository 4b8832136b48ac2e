"""The course of each broadcast to holders: when it is due, when it went, and how fast it is going."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import Boolean, Column, Integer, Table, Text, bindparam, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared
from bot.store.engine.schema import Instant, metadata, reference
from bot.store.tables.common.broadcasts import broadcasts
from bot.store.tables.messaging.ways import WAYS, Way
from rules import basics

State = Literal["scheduled", "sending", "finished", "stopped", "cancelled", "lapsed"]
Target = Literal["all", "unvoted"]

INVITATION = "invitation"  # the one kind that goes by SMS or e-mail alone

mailings = Table(
    "broadcast_mailings",
    metadata,
    reference("id", "broadcasts", primary_key=True),
    Column("state", Text, nullable=False, index=True),
    Column("target", Text, nullable=False),
    Column("due_at", Instant, nullable=False),
    # Of a message that someone wrote.
    Column("author_id", Integer),
    Column("author_name", Text),
    Column("zh", Text),
    Column("en", Text),
    # As things stood when it went.
    Column("sent_at", Instant),
    reference("register_id", "registers", nullable=True),
    Column("only_named", Boolean, nullable=False, default=False),
    Column("unlinked", Integer, nullable=False, default=0),
    # The last measure of the queue.
    Column("checked_at", Instant),
    Column("queued", Integer, nullable=False, default=0),
    Column("per_minute", Integer, nullable=False, default=0),
    Column("sent_by", Text, nullable=False, server_default=""),  # its ways besides chat, with spaces between
)


@dataclass(frozen=True, slots=True)
class Mailing:
    id: int
    meeting_id: int
    event: str
    state: State
    target: Target
    due_at: datetime
    author_id: int | None
    author_name: str | None
    zh: str | None
    en: str | None
    sent_at: datetime | None
    register_id: int | None
    only_named: bool
    unlinked: int
    checked_at: datetime | None
    queued: int
    per_minute: int
    sent_by: str

    @property
    def ways(self) -> list[Way]:
        return [way for way in WAYS if way in self.sent_by.split()]

    @property
    def text(self) -> basics.Text | None:
        """None unless the trustee wrote it."""
        return basics.Text(zh=self.zh, en=self.en) if self.zh or self.en else None

    @property
    def is_automatic(self) -> bool:
        return self.text is None and self.kind != INVITATION

    @property
    def kind(self) -> str:
        return self.event.partition("@")[0].partition(":")[0]


_ALL = select(mailings, broadcasts.c.meeting_id, broadcasts.c.event).join_from(mailings, broadcasts)
_OF_MEETING = Prepared(
    _ALL.where(broadcasts.c.meeting_id == bindparam("meeting_id")).order_by(mailings.c.id.desc())
)


async def add(tx: Transaction, broadcast_id: int, target: Target, due_at: datetime, **more: object) -> None:
    await tx.add(mailings, id=broadcast_id, state="scheduled", target=target, due_at=due_at, **more)


async def update(tx: Transaction, broadcast_id: int, **changes: object) -> None:
    await tx.run(mailings.update().filter_by(id=broadcast_id).values(changes))


async def find(tx: Transaction, broadcast_id: int) -> Mailing | None:
    return await tx.first(Mailing, _ALL.where(mailings.c.id == broadcast_id))


async def get(tx: Transaction, broadcast_id: int) -> Mailing:
    return await tx.one(Mailing, _ALL.where(mailings.c.id == broadcast_id))


async def of_meeting(tx: Transaction, meeting_id: int) -> list[Mailing]:
    """Newest first."""
    return await tx.all(Mailing, _OF_MEETING, {"meeting_id": meeting_id})


async def active(tx: Transaction, now: datetime) -> list[Mailing]:
    """Those that are due or on their way."""
    live = mailings.c.state.in_(["scheduled", "sending"]) & (mailings.c.due_at <= now)
    return await tx.all(Mailing, _ALL.where(live).order_by(mailings.c.due_at, mailings.c.id))
