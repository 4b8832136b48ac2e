"""Whoever talks to the bot, and the address of each channel on which they do."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cache

from sqlalchemy import Boolean, Column, Table, Text, UniqueConstraint, bindparam, false, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import Instant, id_column, metadata, reference

people = Table(
    "people",
    metadata,
    id_column(),
    Column("name", Text, nullable=False),
    Column("client_language", Text, nullable=False),
    Column("chosen_language", Text),
    Column("may_add_bodies", Boolean, nullable=False, default=False),
    Column("awaiting", Text),
    Column("body_kind", Text),
    Column("shown", Text),
    Column("shown_by_event", Text),
    Column("created_at", Instant, nullable=False),
    sqlite_autoincrement=True,
)

endpoints = Table(
    "endpoints",
    metadata,
    reference("person_id", "people", primary_key=True),
    Column("channel", Text, primary_key=True),
    Column("address", Text, nullable=False),
    Column("blocked", Boolean, nullable=False, default=False),
    UniqueConstraint("channel", "address"),
)


@dataclass(frozen=True, slots=True)
class Person:
    id: int
    name: str
    client_language: str
    chosen_language: str | None = None
    may_add_bodies: bool = False
    awaiting: str | None = None  # the action that takes their next text or file
    created_at: datetime | None = None
    body_kind: str | None = None  # of the body that they last dealt with
    # JSON, which only the dialogues read. An event is worded at any moment, so it has a column of its own.
    shown: str | None = field(default=None, repr=False)
    shown_by_event: str | None = field(default=None, repr=False)

    @property
    def language(self) -> str:
        return self.chosen_language or self.client_language


_HERE = (endpoints.c.channel == bindparam("on")) & (endpoints.c.address == bindparam("at"))
_BY_ID = Prepared(select(people).filter_by(**given("id")))
_AT = Prepared(select(people).join(endpoints).where(_HERE))
_UNBLOCKED_AT = Prepared(select(people).join(endpoints).where(_HERE, ~endpoints.c.blocked))
_ADD = Prepared(
    people.insert()
    .values(may_add_bodies=false(), **given("name", "client_language", "created_at"))
    .returning(people.c.id)
)
_ADD_ENDPOINT = Prepared(
    endpoints.insert().values(blocked=false(), **given("person_id", "channel", "address"))
)
_SET_BLOCKED = Prepared(
    endpoints.update().where(_HERE, endpoints.c.blocked != bindparam("to")).values(blocked=bindparam("to"))
)


async def get(tx: Transaction, person_id: int) -> Person:
    return await tx.one(Person, _BY_ID, {"id": person_id})


async def at(tx: Transaction, channel: str, address: str) -> Person | None:
    return await tx.first(Person, _AT, {"on": channel, "at": address})


async def unblocked_at(tx: Transaction, channel: str, address: str) -> Person | None:
    return await tx.first(Person, _UNBLOCKED_AT, {"on": channel, "at": address})


async def add(tx: Transaction, name: str, language: str, now: datetime) -> Person:
    person_id = await tx.scalar(_ADD, {"name": name, "client_language": language, "created_at": now})
    return Person(person_id, name, language, created_at=now)


async def add_endpoint(tx: Transaction, person_id: int, channel: str, address: str) -> None:
    await tx.rows(_ADD_ENDPOINT, {"person_id": person_id, "channel": channel, "address": address})


async def update(tx: Transaction, person_id: int, **changes: object) -> None:
    await tx.rows(_update(*changes), {"which": person_id, **changes})


@cache
def _update(*columns: str) -> Prepared:
    return Prepared(people.update().where(people.c.id == bindparam("which")).values(given(*columns)))


async def set_blocked(tx: Transaction, channel: str, address: str, blocked: bool) -> None:
    await tx.rows(_SET_BLOCKED, {"on": channel, "at": address, "to": blocked})
