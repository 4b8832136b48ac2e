"""When the service last worked, the spans in which it did not, and the votes that came late for it."""

from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import JSON, Column, Table, Text, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import Instant, id_column, metadata, reference

Pulse = Literal["service", "telegram"]
Cause = Literal["down", "database", "telegram", "restored"]

# Every process writes the same rows, so a gap means that none of them was working.
pulses = Table(
    "pulses", metadata, Column("name", Text, primary_key=True), Column("at", Instant, nullable=False)
)

outages = Table(
    "outages",
    metadata,
    id_column(),
    Column("cause", Text, nullable=False),
    Column("since", Instant, nullable=False),
    Column("until", Instant, nullable=False),
)

late_votes = Table(
    "late_votes",
    metadata,
    reference("meeting_id", "meetings", primary_key=True),
    reference("person_id", "people", primary_key=True),
    Column("sent_at", Instant, primary_key=True, autoincrement=False),
    Column("received_at", Instant, nullable=False),
    Column("name", Text, nullable=False),
    Column("accounts", JSON, nullable=False),
)


@dataclass(frozen=True, slots=True)
class Outage:
    cause: Cause
    since: datetime
    until: datetime


@dataclass(frozen=True, slots=True)
class LateVote:
    meeting_id: int
    person_id: int
    sent_at: datetime  # by the channel's clock
    received_at: datetime
    name: str
    accounts: list[str]  # of the holders whom the sender could vote for


_PULSES = Prepared(select(pulses))
_SET_PULSE = Prepared(
    lambda insert: (
        insert(pulses)
        .values(given("name", "at"))
        .on_conflict_do_update(index_elements=["name"], set_=given("at"))
    )
)


async def last_pulses(tx: Transaction) -> dict[Pulse, datetime]:
    return {row[0]: row[1] for row in await tx.rows(_PULSES)}


async def set_pulse(tx: Transaction, name: Pulse, now: datetime) -> None:
    await tx.rows(_SET_PULSE, {"name": name, "at": now})


async def drop_pulses(tx: Transaction) -> None:
    await tx.run(pulses.delete())


async def add_outage(tx: Transaction, outage: Outage) -> None:
    await tx.add(outages, **asdict(outage))


async def overlapping_outages(tx: Transaction, since: datetime, until: datetime) -> list[Outage]:
    query = select(*outages.c["cause", "since", "until"]).order_by(outages.c.since, outages.c.id)
    return await tx.all(Outage, query.where(outages.c.since < until, outages.c.until > since))


async def add_late(tx: Transaction, vote: LateVote) -> None:
    await tx.run(tx.insert(late_votes).values(asdict(vote)).on_conflict_do_nothing())


async def late_at(tx: Transaction, meeting_id: int) -> list[LateVote]:
    query = select(late_votes).filter_by(meeting_id=meeting_id)
    return await tx.all(LateVote, query.order_by(late_votes.c.sent_at, late_votes.c.person_id))
