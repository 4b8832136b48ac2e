"""Messages to send. They commit with the work that they report, so none goes out before it or is lost."""

from collections.abc import AsyncIterator, Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import IntEnum
from typing import Any, Literal

from sqlalchemy import (
    Column,
    ColumnElement,
    Index,
    Integer,
    Select,
    Table,
    Text,
    and_,
    bindparam,
    case,
    func,
    literal,
    select,
    true,
    union_all,
)

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, Row, given
from bot.store.engine.schema import DROPPED_AT_ONCE, Instant, id_column, metadata, reference
from bot.store.tables.common.broadcasts import queues
from bot.store.tables.common.people import endpoints

TOPIC = "outbox"
COLLECTED = ("web",)  # the channels on which a message waits until its reader comes for it
_CHANGED_A_TURN = 5_000  # rows

Outcome = Literal["sent", "dropped", "blocked", "failed", "stopped"]


class Priority(IntEnum):
    REPLY = 0
    NOTICE = 1
    BROADCAST = 2


outbox = Table(
    "outbox",
    metadata,
    id_column(),
    reference("person_id", "people", nullable=True),  # a text or a mail has an address instead
    Column("channel", Text, nullable=False),
    Column("priority", Integer, nullable=False),
    Column("screen", Text),  # a reply, or an event once it is partly sent: one screen a line
    Column("event", Text),  # or something to word when it is sent, in the reader's language
    Column("origin", Text),  # the message whose button caused the reply
    reference("broadcast_id", "broadcasts", nullable=True),
    Column("state", Text, nullable=False, default="pending"),  # then an Outcome
    Column("parts_sent", Integer, nullable=False, default=0),
    Column("created_at", Instant, nullable=False),
    # Of texts and mails, whose `screen` is their content. See `tables/messaging`.
    Column("address", Text),
    Column("kind", Text),
    Column("holder_key", Text),
    Column("reason", Text),  # why it did not go
    reference("meeting_id", "meetings", nullable=True),
    Column("expires_at", Instant),  # while it is pending
    Column("sent_at", Instant),
    Index(None, "channel", "state", "priority", "id"),
    Index(None, "broadcast_id"),
    Index(None, "broadcast_id", "state"),
    sqlite_autoincrement=True,
)
for _first, *_rest in (["address"], ["meeting_id", "holder_key"], ["expires_at"], ["sent_at"]):
    _present = outbox.c[_first].is_not(None)
    Index(None, *outbox.c[_first, *_rest], sqlite_where=_present, postgresql_where=_present)


@dataclass(frozen=True, slots=True)
class Outgoing:
    id: int
    person_id: int
    priority: int
    screen: str | None = field(repr=False)
    event: str | None
    origin: str | None
    parts_sent: int
    address: str | None
    blocked: bool | None


_ADD_REPLY = Prepared(
    outbox.insert().values(
        priority=int(Priority.REPLY),
        state="pending",
        parts_sent=0,
        **given("person_id", "channel", "screen", "origin", "created_at"),
    )
)
_WAITING = Prepared(
    select(outbox.c.id, outbox.c.person_id, outbox.c.address)
    .filter_by(state="pending", **given("channel", "priority"))
    .where(outbox.c.id > bindparam("last_id"))
    .order_by(outbox.c.id)
    .limit(bindparam("most", type_=Integer))
)
_PENDING = Prepared(
    select(
        *outbox.c["id", "person_id", "priority", "screen", "event", "origin", "parts_sent"],
        *endpoints.c["address", "blocked"],
    )
    .outerjoin(
        endpoints, (endpoints.c.person_id == outbox.c.person_id) & (endpoints.c.channel == outbox.c.channel)
    )
    .where(outbox.c.id == bindparam("which"), outbox.c.state == "pending")
)
_FINISH = Prepared(
    outbox.update()
    .where(outbox.c.id == bindparam("which"))
    .values(state=bindparam("outcome"), screen=None, expires_at=None)
)


async def add_reply(
    tx: Transaction, person_id: int, channel: str, screen: str, origin: str | None, now: datetime
) -> None:
    values = {"person_id": person_id, "channel": channel, "screen": screen, "origin": origin}
    await tx.rows(_ADD_REPLY, {"created_at": now, **values})
    tx.wake_after_commit(TOPIC)


async def add_event(
    tx: Transaction,
    audience: Collection[int] | Select[Any],
    event: str,
    now: datetime,
    *,
    broadcast_id: int | None = None,
    channel: str | None = None,
) -> None:
    """One row for each channel of each person in `audience`, unless a channel is named."""
    values = {
        "priority": literal(int(Priority.NOTICE if broadcast_id is None else Priority.BROADCAST)),
        "event": literal(event),
        "broadcast_id": literal(broadcast_id, Integer),
        "created_at": literal(now, Instant),
    }
    rows = select(endpoints.c.person_id, endpoints.c.channel, *values.values())
    rows = rows.where(endpoints.c.person_id.in_(audience))
    if channel is not None:
        rows = rows.where(endpoints.c.channel == channel)
    await tx.run(outbox.insert().from_select(["person_id", "channel", *values], rows))
    tx.wake_after_commit(TOPIC)


async def add_broadcast(
    tx: Transaction,
    broadcast_id: int,
    audience: Collection[int] | Select[Any],
    events: Sequence[str],
    now: datetime,
) -> None:
    """Person by person, so that nobody's attachments wait for everyone else's text."""
    each = (
        select(literal(at).label("place"), literal(what).label("event")) for at, what in enumerate(events)
    )
    parts = union_all(*each).subquery()
    values = {
        "priority": literal(int(Priority.BROADCAST)),
        "event": parts.c.event,
        "broadcast_id": literal(broadcast_id),
        "created_at": literal(now, Instant),
    }
    rows = select(endpoints.c.person_id, endpoints.c.channel, *values.values())
    rows = rows.join_from(endpoints, parts, true()).where(endpoints.c.person_id.in_(audience))
    rows = rows.order_by(endpoints.c.person_id, parts.c.place)
    await tx.run(outbox.insert().from_select(["person_id", "channel", *values], rows))
    tx.wake_after_commit(TOPIC)


async def left_of(tx: Transaction, broadcast_ids: Collection[int]) -> dict[int, int]:
    """How many messages of each we have yet to send. One with none, and none to come, is left out."""
    unsent = select(outbox.c.broadcast_id, func.count().label("unsent")).where(
        outbox.c.broadcast_id.in_(broadcast_ids),
        outbox.c.state == "pending",
        outbox.c.channel.not_in(COLLECTED),
    )
    left = {row.broadcast_id: row.unsent for row in await tx.run(unsent.group_by(outbox.c.broadcast_id))}
    return dict.fromkeys(await _being_queued(tx, broadcast_ids), 0) | left


async def _being_queued(tx: Transaction, broadcast_ids: Collection[int]) -> list[int]:
    return await tx.scalars(select(queues.c.broadcast_id).where(queues.c.broadcast_id.in_(broadcast_ids)))


async def any_undelivered(tx: Transaction, broadcast_id: int) -> bool:
    unsent = select(outbox.c.id).filter_by(broadcast_id=broadcast_id, state="pending")
    return await tx.scalar(unsent.limit(1)) is not None or bool(await _being_queued(tx, [broadcast_id]))


async def are_many(tx: Transaction, among: ColumnElement[bool]) -> bool:
    return await tx.scalar(select(outbox.c.id).where(among).offset(_CHANGED_A_TURN).limit(1)) is not None


async def in_parts(
    tx: Transaction, among: ColumnElement[bool], *which: ColumnElement[bool]
) -> AsyncIterator[ColumnElement[bool]]:
    """Conditions that together select these rows. If a meeting or broadcast has many, it commits between."""
    if not await are_many(tx, among):
        yield and_(among, *which)
        return
    async with tx.aside() as reading:
        first = await reading.scalar(select(func.min(outbox.c.id)).where(among))
        last = await reading.scalar(select(func.max(outbox.c.id)).where(among))
    wanted = case((and_(among, *which), 1), else_=0) == 1  # so that the planner goes by the ids
    for start in range(first, last + 1, _CHANGED_A_TURN):
        yield outbox.c.id.between(start, start + _CHANGED_A_TURN - 1) & wanted
        await tx.commit()


async def stop(tx: Transaction, broadcast_id: int) -> None:
    """A message that is on its way at this moment still arrives, and is recorded as sent. It may commit."""
    async for unsent in in_parts(tx, outbox.c.broadcast_id == broadcast_id, outbox.c.state == "pending"):
        await tx.run(outbox.update().where(unsent).values(state="stopped", screen=None, expires_at=None))


async def is_pending(tx: Transaction, person_id: int, channel: str, event: str) -> bool:
    waiting = select(outbox.c.id).where(
        outbox.c.channel == channel,
        outbox.c.state == "pending",
        outbox.c.priority == Priority.NOTICE,
        outbox.c.person_id == person_id,
        outbox.c.event == event,
    )
    return await tx.scalar(waiting.limit(1)) is not None


@dataclass(frozen=True, slots=True)
class Waiting:
    id: int
    recipient: int | str = field(repr=False)  # a person's id, or an address
    priority: int


async def waiting(tx: Transaction, channel: str, priority: int, last_id: int, most: int) -> list[Waiting]:
    """In the order queued."""
    rows = await tx.rows(
        _WAITING, {"channel": channel, "priority": priority, "last_id": last_id, "most": most}
    )
    return [Waiting(row[0], row[1] or row[2], priority) for row in rows]


async def pending(tx: Transaction, outgoing_id: int) -> Outgoing | None:
    """The address is None if the person has left the channel since."""
    return await tx.first(Outgoing, _PENDING, {"which": outgoing_id})


async def save_progress(tx: Transaction, outgoing_id: int, parts_sent: int, screen: str) -> None:
    await tx.run(outbox.update().filter_by(id=outgoing_id).values(parts_sent=parts_sent, screen=screen))


async def finish(tx: Transaction, outgoing_id: int, outcome: Outcome) -> None:
    """The screen goes, as it may hold choices or invitation codes."""
    await tx.rows(_FINISH, {"which": outgoing_id, "outcome": outcome})


# The inbox and outbox one person at a time, for a channel whose people come to fetch their messages.

Index(None, outbox.c.person_id, outbox.c.channel, outbox.c.state)


@dataclass(frozen=True, slots=True)
class QueuedMessage:
    id: int
    screen: str | None = field(repr=False)
    event: str | None


_THEIRS = select(*outbox.c["id", "screen", "event"]).filter_by(
    state="pending", **given("person_id", "channel")
)
_QUEUED_FOR = Prepared(_THEIRS.order_by(outbox.c.id).limit(bindparam("most", type_=Integer)))
_FINISH_QUEUED = Prepared(
    outbox.update()
    .where(outbox.c.id == bindparam("which"), outbox.c.state == "pending")
    .values(state=bindparam("outcome"), screen=None)
    .returning(outbox.c.id)
)
_AWAITS = (outbox.c.channel == bindparam("channel")) & (outbox.c.state == "pending")
_ADDED_AFTER = Prepared(
    select(outbox.c.id, case((_AWAITS, outbox.c.person_id), else_=0).label("person_id"))
    .where(outbox.c.id > bindparam("last_id"))
    .order_by(outbox.c.id)
    .limit(bindparam("most", type_=Integer))
)


async def last_id(tx: Transaction) -> int:
    return await tx.scalar(select(func.max(outbox.c.id))) or 0


async def added_after(tx: Transaction, channel: str, after: int, most: int) -> list[Row]:
    """Each row's id, and the person for whom it waits on this channel, or 0."""
    return await tx.rows(_ADDED_AFTER, {"channel": channel, "last_id": after, "most": most})


async def queued_for(tx: Transaction, channel: str, person_id: int, most: int) -> list[QueuedMessage]:
    return await tx.all(
        QueuedMessage, _QUEUED_FOR, {"channel": channel, "person_id": person_id, "most": most}
    )


async def finish_queued(tx: Transaction, message_id: int, outcome: Outcome) -> bool:
    """False if another of the person's browsers has fetched it meanwhile."""
    return bool(await tx.rows(_FINISH_QUEUED, {"which": message_id, "outcome": outcome}))


async def drop_finished(tx: Transaction, before: datetime) -> bool:
    """Those that no report needs. True if there may be more."""
    # Only the oldest are looked at, as no index orders the outbox by age.
    unneeded = select(outbox.c.id).where(
        outbox.c.broadcast_id.is_(None), outbox.c.meeting_id.is_(None), outbox.c.state != "pending"
    )
    oldest = unneeded.order_by(outbox.c.id).limit(DROPPED_AT_ONCE)
    dropped = await tx.run(outbox.delete().where(outbox.c.id.in_(oldest), outbox.c.created_at < before))
    return dropped.rowcount == DROPPED_AT_ONCE
