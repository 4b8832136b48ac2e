"""Demands for a meeting, added proposals, triggering events and requests to delay, with their signatures."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import JSON, BigInteger, Boolean, Column, Date, Index, Integer, Table, Text, select

from bot.store.engine.database import Transaction
from bot.store.engine.schema import Instant, id_column, metadata, reference
from bot.store.tables.registers.registers import remembered_in
from rules.register import Entry, Holder, Register
from rules.rulebook import Party

Kind = Literal["meeting", "proposal", "trigger", "delay"]
# A trigger is `submitted` once staff have recorded it, and a delay once it has its consent.
Status = Literal["reported", "gathering", "submitted", "tabled", "closed"]

demands = Table(
    "demands",
    metadata,
    id_column(),
    reference("body_id", "bodies"),
    Column("kind", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("title", Text, nullable=False),
    Column("text", Text, nullable=False, default=""),
    Column("started_by", Integer, nullable=False),  # the operator is not among `people`
    Column("started_at", Instant, nullable=False),
    Column("code", Text),
    Column("in_writing", Boolean, nullable=False, default=False),
    Column("party", Text),
    Column("party_name", Text, nullable=False, default=""),
    Column("day", Date),
    Column("outstanding", BigInteger),
    reference("meeting_id", "meetings", nullable=True),
    Column("self_convened", Boolean, nullable=False, default=False),
    reference("parent_id", "demands", nullable=True),
    Column("until", Date),
    Column("agreed", Boolean),
    Column("reply", Text, nullable=False, default=""),
    Column("replied_on", Date),
    Column("closing_reason", Text, nullable=False, default=""),
    Column("appealed_on", Date),
    Column("held_since", Date),
    Column("holding_evidence", Text),
    Column("told", JSON, nullable=False, default=[]),
    Column("check_at", Instant),
    Index(None, "body_id"),
    Index(None, "check_at"),
    sqlite_autoincrement=True,
)

signatures = Table(
    "demand_signatures",
    metadata,
    reference("demand_id", "demands", primary_key=True),
    Column("account", Text, primary_key=True),
    Column("holder_number", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("in_writing", Boolean, nullable=False),
    Column("signed_by", Integer, nullable=False),
    Column("signed_at", Instant, nullable=False),
    Column("votes", BigInteger, nullable=False, default=0),  # as measured at submission
)


@dataclass(frozen=True, slots=True)
class Demand:
    id: int
    body_id: int
    kind: Kind
    status: Status
    title: str
    text: str
    started_by: int
    started_at: datetime
    code: str | None  # to share; it lets nobody in who could not find the demand in the list
    in_writing: bool  # staff vouch for it: they received it, or recorded the event
    party: Party | None  # with none, it is the holders'
    party_name: str
    day: date | None  # of submission, or of the event
    outstanding: int | None  # at submission
    meeting_id: int | None  # that a proposal is for, or that answers a demand or an event
    self_convened: bool
    parent_id: int | None  # whose meeting a delay puts off
    until: date | None
    agreed: bool | None
    reply: str
    replied_on: date | None  # for a proposal, the day on which it went on the agenda
    closing_reason: str
    appealed_on: date | None  # when the signers turned to the supervisors
    held_since: date | None  # as they state it: no register shows how long a holding has lasted
    holding_evidence: str | None  # what staff checked that statement against
    told: list[str]  # the reminders and news that time has brought so far
    check_at: datetime | None


@dataclass(frozen=True, slots=True)
class Signature:
    demand_id: int
    account: str
    holder_number: str
    name: str
    in_writing: bool
    signed_by: int
    signed_at: datetime
    votes: int

    @property
    def as_signed(self) -> Holder:
        return Holder((Entry(self.account, self.name, self.votes, self.holder_number),))

    def holder_in(self, register: Register) -> Holder | None:
        return remembered_in(self.as_signed.entries[0], register)


async def add(tx: Transaction, **values: object) -> Demand:
    return await tx.one(Demand, demands.insert().values(values).returning(demands))


async def find(tx: Transaction, demand_id: int) -> Demand | None:
    return await tx.first(Demand, select(demands).where(demands.c.id == demand_id))


async def get(tx: Transaction, demand_id: int) -> Demand:
    return await tx.one(Demand, select(demands).where(demands.c.id == demand_id))


async def of_bodies(tx: Transaction, body_ids: Iterable[int], kind: Kind | None = None) -> list[Demand]:
    """Newest first."""
    query = select(demands).where(demands.c.body_id.in_(list(body_ids))).order_by(demands.c.id.desc())
    return await tx.all(Demand, query.where(demands.c.kind == kind) if kind else query)


async def delays_of(tx: Transaction, parent_id: int) -> list[Demand]:
    return await tx.all(Demand, select(demands).where(demands.c.parent_id == parent_id))


async def check_times(tx: Transaction) -> list[datetime]:
    return await tx.scalars(select(demands.c.check_at).where(demands.c.check_at.is_not(None)).distinct())


async def due(tx: Transaction, now: datetime) -> list[Demand]:
    return await tx.all(Demand, select(demands).where(demands.c.check_at <= now))


async def update(tx: Transaction, demand_id: int, **changes: object) -> Demand:
    change = demands.update().where(demands.c.id == demand_id).values(changes)
    return await tx.one(Demand, change.returning(demands))


async def signatures_of(tx: Transaction, demand_id: int) -> list[Signature]:
    query = select(signatures).where(signatures.c.demand_id == demand_id)
    return await tx.all(Signature, query.order_by(signatures.c.signed_at, signatures.c.account))


async def sign(tx: Transaction, demand_id: int, holder: Holder, **how: object) -> None:
    who = {"account": holder.account, "holder_number": holder.number, "name": holder.name}
    await tx.run(signatures.insert().values(demand_id=demand_id, **who, **how))


async def replace_signatures(tx: Transaction, signed: Iterable[Signature]) -> None:
    """All of those of the demands that these are to."""
    rows: dict[tuple[int, str], dict[str, Any]] = {}
    for each in signed:
        rows.setdefault((each.demand_id, each.account), asdict(each) | {"votes": 0})["votes"] += each.votes
    await tx.run(signatures.delete().where(signatures.c.demand_id.in_({each for each, _ in rows})))
    await tx.run(signatures.insert(), list(rows.values()))


async def unsign(tx: Transaction, signature: Signature) -> None:
    await tx.run(signatures.delete().filter_by(demand_id=signature.demand_id, account=signature.account))


async def set_votes(tx: Transaction, signature: Signature, votes: int) -> None:
    one = signatures.update().filter_by(demand_id=signature.demand_id, account=signature.account)
    await tx.run(one.values(votes=votes))
