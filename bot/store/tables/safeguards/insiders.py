"""Who is or was on a body's staff, and which other accounts have been used on their devices."""

import secrets
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import BindParameter, Column, Index, Integer, Table, Text, bindparam, exists, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, given
from bot.store.engine.schema import Instant, id_column, metadata, reference
from bot.store.tables.common.people import people
from bot.store.tables.common.staff import staff

former_staff = Table(
    "former_staff",
    metadata,
    id_column(),
    reference("body_id", "bodies"),
    reference("person_id", "people"),
    Column("removed_by", Integer, nullable=False),
    Column("removed_at", Instant, nullable=False),
    Index(None, "person_id"),
)

# Two people with one mark have used the same browser or messenger account. A mark outlives a session.
device_marks = Table(
    "device_marks",
    metadata,
    reference("person_id", "people", primary_key=True),
    Column("mark", Text, primary_key=True),
    Index(None, "mark"),
    sqlite_with_rowid=False,
)


@dataclass(frozen=True, slots=True)
class Removal:
    id: int
    body_id: int
    person_id: int
    removed_by: int
    removed_at: datetime


@dataclass(frozen=True, slots=True)
class Insider:
    id: int
    name: str


async def add_removal(tx: Transaction, body_id: int, person_id: int, by: int, now: datetime) -> None:
    await tx.add(former_staff, body_id=body_id, person_id=person_id, removed_by=by, removed_at=now)


async def removals(tx: Transaction, body_id: int) -> list[Removal]:
    return await tx.all(Removal, select(former_staff).filter_by(body_id=body_id).order_by(former_staff.c.id))


_ADD_MARK = Prepared(
    lambda insert: insert(device_marks).values(given("person_id", "mark")).on_conflict_do_nothing()
)


async def add_mark(tx: Transaction, person_id: int, mark: str) -> None:
    await tx.rows(_ADD_MARK, {"person_id": person_id, "mark": mark})


async def pass_device(tx: Transaction, from_id: int, to_id: int) -> None:
    """Earlier marks go with it, or passing through an empty account would hide where it came from."""
    await add_mark(tx, from_id, secrets.token_hex(16))
    for mark in await tx.scalars(select(device_marks.c.mark).filter_by(person_id=from_id)):
        await add_mark(tx, to_id, mark)


def _behind() -> Prepared:
    person_id: BindParameter[int] = bindparam("person_id")
    body_id: BindParameter[int] = bindparam("body_id")
    own, other = device_marks.alias("own"), device_marks.alias("other")
    sharing = select(other.c.person_id).join_from(own, other, own.c.mark == other.c.mark)
    near = (people.c.id == person_id) | people.c.id.in_(sharing.where(own.c.person_id == person_id))
    now, once = (
        exists().where(each.c.person_id == people.c.id, each.c.body_id == body_id)
        for each in (staff, former_staff)
    )
    return Prepared(select(people.c.id, people.c.name).where(near, now | once).order_by(people.c.id))


_BEHIND = _behind()


async def behind(tx: Transaction, body_id: int, person_id: int) -> list[Insider]:
    """The body's present or former staff who are this person, or have used one of their devices."""
    return await tx.all(Insider, _BEHIND, {"body_id": body_id, "person_id": person_id})
