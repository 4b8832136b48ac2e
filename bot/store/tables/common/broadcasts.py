"""Messages to everyone concerned with a meeting. The unique key sends each of them once."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import JSON, Column, Integer, Table, Text, UniqueConstraint, select

from bot.store.engine.database import Transaction
from bot.store.engine.schema import Instant, id_column, metadata, reference

broadcasts = Table(
    "broadcasts",
    metadata,
    id_column(),
    reference("meeting_id", "meetings"),
    Column("event", Text, nullable=False),  # then `@` and the occasion, if it can have several
    Column("created_at", Instant, nullable=False),
    UniqueConstraint("meeting_id", "event"),
)


async def begin(tx: Transaction, meeting_id: int, event: str, now: datetime) -> int | None:
    """None if it has been sent before."""
    insert = tx.insert(broadcasts).values(meeting_id=meeting_id, event=event, created_at=now)
    started: int | None = await tx.scalar(insert.on_conflict_do_nothing().returning(broadcasts.c.id))
    return started


async def id_of(tx: Transaction, meeting_id: int, event: str) -> int | None:
    found: int | None = await tx.scalar(select(broadcasts.c.id).filter_by(meeting_id=meeting_id, event=event))
    return found


async def begun(tx: Transaction, meeting_ids: Collection[int]) -> dict[tuple[int, str], datetime]:
    """When, by meeting and event."""
    rows = await tx.run(select(broadcasts).where(broadcasts.c.meeting_id.in_(meeting_ids)))
    return {(row.meeting_id, row.event): row.created_at for row in rows}


# Broadcasts for too many people to queue in one turn to write, and how far each has got.

queues = Table(
    "broadcast_queues",
    metadata,
    reference("broadcast_id", "broadcasts", primary_key=True),
    Column("events", JSON, nullable=False),
    Column("last_person_id", Integer, nullable=False),
)


@dataclass(frozen=True, slots=True)
class Queue:
    broadcast_id: int
    events: list[str]
    last_person_id: int


async def add_queue(tx: Transaction, broadcast_id: int, events: Sequence[str]) -> None:
    await tx.run(queues.insert().values(broadcast_id=broadcast_id, events=list(events), last_person_id=0))


async def keep_queued(tx: Transaction, meeting_id: int, event: str) -> None:
    """For the sake of its texts and mails, though its chats may all be queued already."""
    insert = tx.insert(queues).values(broadcast_id=await id_of(tx, meeting_id, event), last_person_id=0)
    await tx.run(insert.values(events=[]).on_conflict_do_nothing())


async def unfinished_queues(tx: Transaction) -> list[Queue]:
    return await tx.all(Queue, select(queues).order_by(queues.c.broadcast_id))


async def advance_queue(tx: Transaction, broadcast_id: int, last_person_id: int, to: int) -> bool:
    """False if another process has moved it meanwhile."""
    unmoved = queues.update().filter_by(broadcast_id=broadcast_id, last_person_id=last_person_id)
    return bool((await tx.run(unmoved.values(last_person_id=to))).rowcount)


async def remove_queue(tx: Transaction, broadcast_id: int) -> None:
    await tx.run(queues.delete().filter_by(broadcast_id=broadcast_id))
