"""The meetings whose trustee has agreed to pay for texts, and the addresses that want no more messages."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Column, Table, Text, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import FEW, Instant, batches, metadata, reference

text_agreements = Table(
    "text_agreements",
    metadata,
    reference("meeting_id", "meetings", primary_key=True),
    Column("name", Text, nullable=False),
    Column("at", Instant, nullable=False),
)

opt_outs = Table(
    "opt_outs",
    metadata,
    Column("address", Text, primary_key=True),  # in lower case
    Column("at", Instant, nullable=False),
)


@dataclass(frozen=True, slots=True)
class Agreement:
    name: str
    at: datetime


_AGREEMENT = Prepared(select(*text_agreements.c["name", "at"]).filter_by(**given("meeting_id")))


async def agreement_for(tx: Transaction, meeting_id: int) -> Agreement | None:
    return await tx.first(Agreement, _AGREEMENT, {"meeting_id": meeting_id})


async def add_agreement(tx: Transaction, meeting_id: int, name: str, now: datetime) -> bool:
    """False if there was one."""
    insert = tx.insert(text_agreements).values(meeting_id=meeting_id, name=name, at=now)
    return bool((await tx.run(insert.on_conflict_do_nothing())).rowcount)


async def remove_agreement(tx: Transaction, meeting_id: int) -> bool:
    return bool((await tx.run(text_agreements.delete().filter_by(meeting_id=meeting_id))).rowcount)


async def opted_out(tx: Transaction, addresses: Iterable[str]) -> set[str]:
    """Those of `addresses` that have."""
    found: set[str] = set()
    for some in batches(addresses):
        if len(some) <= FEW:
            found.update([each for each in some if await has_opted_out(tx, each)])
            continue
        query = select(opt_outs.c.address).where(opt_outs.c.address.in_([each.lower() for each in some]))
        listed = set(await tx.scalars(query))
        found.update(each for each in some if each.lower() in listed)
    return found


async def opt_out(tx: Transaction, address: str, now: datetime) -> None:
    await tx.run(tx.insert(opt_outs).values(address=address.lower(), at=now).on_conflict_do_nothing())


async def opt_in(tx: Transaction, address: str) -> None:
    await tx.run(opt_outs.delete().filter_by(address=address.lower()))


_OPT_OUT = Prepared(select(opt_outs.c.at).filter_by(**given("address")))


async def has_opted_out(tx: Transaction, address: str) -> bool:
    return bool(await tx.rows(_OPT_OUT, {"address": address.lower()}))
