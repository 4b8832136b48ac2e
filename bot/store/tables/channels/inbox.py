"""Input as it arrived, stored before it is acknowledged and finished with the work that it caused."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from sqlalchemy import Column, Index, Integer, Table, Text, UniqueConstraint, bindparam, func, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import DROPPED_AT_ONCE, Instant, id_column, metadata

TOPIC = "inbox"

inbox = Table(
    "inbox",
    metadata,
    id_column(),
    Column("channel", Text, nullable=False),
    Column("key", Text, nullable=False),  # the same for a repeat of the same input
    Column("sender", Text),  # where any process may handle it, and must keep each sender's in order
    Column("payload", Text),  # emptied when finished, as it may hold a choice or an ID number
    Column("received_at", Instant, nullable=False),
    Column("finished_at", Instant),
    UniqueConstraint("channel", "key"),
    Index(None, "finished_at"),
    sqlite_autoincrement=True,
)


@dataclass(frozen=True, slots=True)
class Received:
    id: int
    payload: str = field(repr=False)
    received_at: datetime


_NEW = given("channel", "key", "sender", "payload", "received_at")
_ADD = Prepared(lambda insert: insert(inbox).values(_NEW).on_conflict_do_nothing().returning(inbox.c.key))
_UNFINISHED = inbox.c.finished_at.is_(None)
_FINISH = Prepared(
    inbox.update()
    .where(inbox.c.id == bindparam("which"), _UNFINISHED)
    .values(payload=None, finished_at=bindparam("now"))
    .returning(inbox.c.id)
)
# Adding nothing to the channel keeps SQLite off the index that starts with it, which holds every input.
_WAITING = (
    select(*inbox.c["id", "payload", "received_at"])
    .where(_UNFINISHED, inbox.c.channel + "" == bindparam("channel"))
    .order_by(inbox.c.id)
)
_AFTER = Prepared(_WAITING.where(inbox.c.id > bindparam("last_id")).limit(bindparam("most", type_=Integer)))
_FROM = Prepared(_WAITING.add_columns(inbox.c.key).filter_by(**given("sender")))
_STILL_WAITS = Prepared(select(inbox.c.id).filter_by(**given("id")).where(_UNFINISHED))


async def add(
    tx: Transaction, channel: str, payloads: Mapping[str, str], now: datetime, sender: str | None = None
) -> list[str]:
    """`payloads` are by key, in the order received. Returns the keys of those not stored before."""
    added: list[str] = []
    for key, payload in payloads.items():
        row = {"channel": channel, "key": key, "payload": payload, "received_at": now, "sender": sender}
        added += await tx.scalars(_ADD, row)
    tx.wake_after_commit(TOPIC)
    return added


async def unfinished_after(tx: Transaction, channel: str, last_id: int, limit: int) -> list[Received]:
    return await tx.all(Received, _AFTER, {"channel": channel, "last_id": last_id, "most": limit})


async def unfinished_from(tx: Transaction, channel: str, sender: str) -> dict[str, Received]:
    """By key, in the order received."""
    rows = await tx.rows(_FROM, {"channel": channel, "sender": sender})
    return {row[-1]: Received(*row[:-1]) for row in rows}


async def known(tx: Transaction, channel: str, keys: list[str]) -> list[str]:
    return await tx.scalars(select(inbox.c.key).where(inbox.c.channel == channel, inbox.c.key.in_(keys)))


async def is_finished(tx: Transaction, received_id: int) -> bool:
    return not await tx.rows(_STILL_WAITS, {"id": received_id})


async def finish(tx: Transaction, received_id: int, now: datetime) -> bool:
    """False if it was finished before."""
    return bool(await tx.rows(_FINISH, {"which": received_id, "now": now}))


async def unfinished_by(tx: Transaction, moment: datetime) -> int:
    waiting = inbox.c.finished_at.is_(None) & (inbox.c.received_at <= moment)
    return int(await tx.scalar(select(func.count()).where(waiting)))


async def drop_finished(tx: Transaction, before: datetime) -> bool:
    """True if there may be more."""
    handled = select(inbox.c.id).where(inbox.c.finished_at < before).limit(DROPPED_AT_ONCE)
    return (await tx.run(inbox.delete().where(inbox.c.id.in_(handled)))).rowcount == DROPPED_AT_ONCE
