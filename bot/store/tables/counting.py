"""Tallies that keep themselves up to date, and the running totals behind them."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Column, LargeBinary, Table, Text, cast, select

from bot.store.engine.database import Transaction
from bot.store.engine.schema import Instant, metadata, reference

watches = Table(
    "watches",
    metadata,
    reference("meeting_id", "meetings", primary_key=True),
    reference("person_id", "people", primary_key=True),
    Column("channel", Text, primary_key=True),
    Column("shown", Text, nullable=False),  # tells the state last shown from any other
    Column("shown_at", Instant, nullable=False),
)


@dataclass(frozen=True, slots=True)
class LiveTally:
    meeting_id: int
    person_id: int
    channel: str
    shown: str
    shown_at: datetime


async def save_live_tally(tx: Transaction, watch: LiveTally) -> None:
    key = {"meeting_id": watch.meeting_id, "person_id": watch.person_id, "channel": watch.channel}
    state = {"shown": watch.shown, "shown_at": watch.shown_at}
    await tx.run(
        tx.insert(watches).values(**key, **state).on_conflict_do_update(index_elements=key, set_=state)
    )


async def has_live_tally(tx: Transaction, meeting_id: int, person_id: int, channel: str) -> bool:
    query = select(watches.c.shown).filter_by(meeting_id=meeting_id, person_id=person_id, channel=channel)
    return await tx.scalar(query) is not None


async def remove_live_tally(tx: Transaction, meeting_id: int, person_id: int, channel: str) -> None:
    await tx.run(watches.delete().filter_by(meeting_id=meeting_id, person_id=person_id, channel=channel))


async def live_tallies(tx: Transaction) -> list[LiveTally]:
    return await tx.all(LiveTally, select(watches))


# Only a cache: deleting a row loses nothing.
running_totals = Table(
    "running_totals",
    metadata,
    reference("meeting_id", "meetings", primary_key=True),
    Column("content", LargeBinary, nullable=False),
    Column("seal", LargeBinary, nullable=False),
)


@dataclass(frozen=True, slots=True)
class SavedTotals:
    content: bytes
    seal: bytes


async def find_totals(tx: Transaction, meeting_id: int) -> SavedTotals | None:
    # In SQLite a damaged cell may be of any type.
    columns = (cast(each, LargeBinary).label(each.name) for each in running_totals.c["content", "seal"])
    return await tx.first(SavedTotals, select(*columns).where(running_totals.c.meeting_id == meeting_id))


async def save_totals(tx: Transaction, meeting_id: int, saved: SavedTotals) -> None:
    values = {"content": saved.content, "seal": saved.seal}
    insert = tx.insert(running_totals).values(meeting_id=meeting_id, **values)
    await tx.run(insert.on_conflict_do_update(index_elements=["meeting_id"], set_=values))


async def meetings_with_totals(tx: Transaction) -> list[int]:
    return await tx.scalars(select(running_totals.c.meeting_id))


async def drop_totals(tx: Transaction, meeting_ids: Collection[int]) -> None:
    await tx.run(running_totals.delete().where(running_totals.c.meeting_id.in_(meeting_ids)))
